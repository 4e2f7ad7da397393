"""Every test runs in an empty folder of its own, and leaves the user's caches alone."""

import os

import pytest

pytest.register_assert_rewrite("program")

from program import PROGRAM  # noqa: E402


def pytest_configure():
    # Kept between runs: compiling kernels takes most of the time.
    cache = os.environ.setdefault("FLOQSCAN_CACHE", str(PROGRAM.parent / "test-cache"))
    os.environ.setdefault("POCL_CACHE_DIR", f"{cache}-pocl")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
