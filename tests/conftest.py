"""Every test runs in an empty folder of its own, and leaves the user's caches alone."""

import os
import sys

import pytest

pytest.register_assert_rewrite("program")

from program import PROGRAM  # noqa: E402

# The Python package with the library of this build.
sys.path.insert(0, str(PROGRAM.parent / "python"))

# Python cannot load a library that was built with the sanitizers; tests/c tries its calls there.
collect_ignore_glob = ["test_python*.py"] if "ASAN_OPTIONS" in os.environ else []


def pytest_configure():
    # Kept between runs: compiling kernels takes most of the time.
    cache = os.environ.setdefault("FLOQSCAN_CACHE", str(PROGRAM.parent / "test-cache"))
    os.environ.setdefault("POCL_CACHE_DIR", f"{cache}-pocl")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
