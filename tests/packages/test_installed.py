"""The .deb and `cmake --install` give a command and a library that work on their own."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import xarray

from installation import run
from manual import first_block
from program import ROOT

PROJECT = """
cmake_minimum_required(VERSION 3.16)
project(example C)
find_package(floqscan REQUIRED)
add_executable(example example.c)
target_link_libraries(example floqscan::floqscan)
"""
# The reason why each of these complaints of lintian stands.
ACCEPTED = {
    "malformed-contact": "the project has no e-mail address; CPACK_PACKAGE_CONTACT gives one",
    "no-changelog": "the history is in git",
    "maintscript-calls-ldconfig": "CPack writes those scripts",
    "lacks-ldconfig-trigger": "and they do a trigger's work",
    "package-name-doesnt-match-sonames": "the command and the library are one package",
    "link-to-shared-library-in-wrong-package": "and so are the development files",
}


def library(prefix):
    (path,) = prefix.glob("lib*/**/libfloqscan.so")
    return path


def test_resonance_scan_runs_from_the_deb(usr):
    run(usr / "bin" / "floqscan", "run", "resonance")
    data = xarray.load_dataset("resonance.h5", engine="h5netcdf")
    assert not data.gain_status.any()
    np.testing.assert_allclose(data.R0.sel(e=0).isel(L=1), data.a / 3.5, rtol=1e-8)
    assert data.gain.min() < 0 < data.gain.max()
    assert Path("resonance_gain.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture
def example(prefix):
    """Writes the C program of the manual, and gives the numbers that it must print."""
    Path("example.c").write_text(first_block("docs/c-api.md", "c"))
    printed = run(prefix / "bin/floqscan", "eval", "seir-seasonal", "--set=e=0.8", "--compute=R0")
    return f"R0 = {float(printed.split()[1]):g}\n"


def test_c_program_builds_through_find_package(prefix, example):
    Path("CMakeLists.txt").write_text(PROJECT)
    run("cmake", "-S", ".", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "build")
    assert run("build/example") == example


def test_c_program_builds_through_pkg_config(prefix, example):
    folder = library(prefix).parent
    search = {"PKG_CONFIG_PATH": f"{folder}/pkgconfig", "LD_LIBRARY_PATH": str(folder)}
    flags = shlex.split(run("pkg-config", "--cflags", "--libs", "floqscan", env=search))
    run("cc", "example.c", *flags, "-std=c99", "-Wall", "-Wextra", "-Werror", "-o", "example")
    assert run("./example", env=search) == example
    version = run("pkg-config", "--modversion", "floqscan", env=search)
    assert f"floqscan {version}" == run(prefix / "bin" / "floqscan", "--version")


def test_library_exports_the_calls_of_the_header_and_nothing_else(prefix):
    code = run("cc", "-E", "-P", prefix / "include" / "floqscan.h")
    exported = run("nm", "--dynamic", "--defined-only", "--format=just-symbols", library(prefix))
    assert set(exported.split()) == set(re.findall(r"\b(floqscan_\w+)\(", code))
    assert "soname: [libfloqscan.so.0]" in run("readelf", "--dynamic", library(prefix))


def test_data_and_licences_are_installed(prefix):
    for folder in ("models", "scans", "schemas"):
        installed = {path.name for path in (prefix / "share/floqscan" / folder).iterdir()}
        assert installed == {path.name for path in (ROOT / folder).iterdir()}
    licences = (prefix / "share/doc/floqscan/copyright").read_text()
    assert (ROOT / "LICENSE").read_text() in licences
    assert "Frances Y. Kuo and Stephen Joe" in licences
    assert licences.rstrip().endswith("SUCH DAMAGE.")


def test_deb_declares_what_is_linked_and_what_is_loaded(deb):
    depends, suggests = (run("dpkg-deb", "--field", deb, key) for key in ("Depends", "Suggests"))
    for name in ("libhdf5", "libyaml", "libcairo", "libopencl1", "pocl-opencl-icd", "fonts-"):
        assert name in depends
    assert suggests == "libclblast1, openmpi-bin\n"


def test_lintian_finds_nothing_new(deb):
    found = run("lintian", "--fail-on=none", deb)
    assert set(re.findall(r"^[EW]: floqscan: (\S+)", found, re.MULTILINE)) <= set(ACCEPTED)
