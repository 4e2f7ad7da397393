"""Packages built from a copy of the checkout, which is gone before any of them is used."""

import shutil

import pytest

from installation import run
from program import ROOT


@pytest.fixture(scope="session")
def packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("packages")
    checkout = folder / "my checkout"
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    build = checkout / "build" / "package"
    run(checkout / "scripts" / "package", env={"FLOQSCAN_BUILD": "build"})
    (made,) = build.glob("*.deb")
    made.rename(folder / "floqscan.deb")
    run("cmake", "--install", build, "--prefix", folder / "first place")
    (folder / "first place").rename(folder / "moved")
    shutil.rmtree(checkout)
    run("dpkg-deb", "--extract", folder / "floqscan.deb", folder / "extracted")
    return folder


@pytest.fixture(scope="session")
def deb(packages):
    return packages / "floqscan.deb"


@pytest.fixture(scope="session")
def usr(packages):
    """The files of the .deb."""
    return packages / "extracted" / "usr"


@pytest.fixture(params=["extracted/usr", "moved"], ids=["deb", "cmake-install"])
def prefix(request, packages):
    return packages / request.param
