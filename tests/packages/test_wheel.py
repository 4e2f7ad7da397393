"""What pip installs, from a wheel and from a Git repository, with the checkout moved away."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest

from installation import run
from program import ROOT

VERSION = re.search(r"project\(floqscan\s+VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]

# The command's result and Python's must be one, and hold the resonance that Bacaër et al. give.
RESONANCE = """
import floqscan
result = floqscan.scan("resonance")
assert result.equals(floqscan.open("resonance.h5"))
floqscan.plot(result, path="python.png")
print(floqscan.__version__, f"{result.gain.sel(a=4.2, e=1).sel(L=0.83, method='nearest'):.2f}")
"""


def refusal(*command, env=None):
    """The exit status and the output of a command that may fail."""
    done = subprocess.run(command, env=os.environ | (env or {}), capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a venv, and a repository of the working tree as it is now."""
    folder = tmp_path_factory.mktemp("pip")
    run(sys.executable, "-m", "venv", folder / "venv")
    shutil.copytree(ROOT, folder / "away", ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    shutil.copy(ROOT / ".gitignore", folder / "away")
    git = ["git", "-C", folder / "away", "-c", "user.name=test", "-c", "user.email="]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message", "All")
    return folder


def pip(folder, *arguments, by=run, env=None):
    """The checkout is at its place only while pip runs."""
    (folder / "away").rename(folder / "checkout")
    try:
        return by(folder / "venv/bin/pip", *arguments, env=env)
    finally:
        (folder / "checkout").rename(folder / "away")


@pytest.fixture(scope="module")
def wheel(folder):
    pip(folder, "wheel", "--no-deps", "--wheel-dir", folder, folder / "checkout")
    (made,) = folder.glob("*.whl")
    return made


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, folder):
    """The venv's bin. Both ways share the venv, so that the dependencies are installed once."""
    is_wheel = request.param == "wheel"
    source = request.getfixturevalue("wheel") if is_wheel else f"git+file://{folder}/checkout"
    pip(folder, "install", "--no-compile", source)
    yield folder / "venv/bin"
    pip(folder, "uninstall", "--yes", "floqscan")
    assert not (folder / "venv/bin/floqscan").exists()


def test_the_wheel_holds_the_package_and_the_command_alone(wheel):
    assert wheel.name.startswith(f"floqscan-{VERSION}-py3-none-linux_")
    with zipfile.ZipFile(wheel) as archive:
        files = {one.filename for one in archive.infolist() if not one.is_dir()}
    assert {Path(name).name for name in files} >= {"LICENSE", "sobol-directions.txt"}
    sources = {f"floqscan/{path.name}" for path in (ROOT / "python/floqscan").glob("*.py")}
    assert {name for name in files if ".dist-info/" not in name} == sources | {
        "floqscan/py.typed",
        "floqscan/libfloqscan.so",
        f"floqscan-{VERSION}.data/scripts/floqscan",
    }


def test_the_resonance_scan_runs_by_the_command_and_from_python(installed):
    run(installed / "floqscan", "run", "resonance")
    assert run(installed / "python", "-I", "-W", "error", "-c", RESONANCE) == f"{VERSION} 0.26\n"
    assert Path("python.png").read_bytes() == Path("resonance_gain.png").read_bytes()


def test_the_command_keeps_its_exit_status(installed):
    assert refusal(installed / "floqscan", "run", "no-such-scan")[0] == 2
    endless = [installed / "floqscan", "run", "resonance", "--vary", "L=0:3:500000", "--set", "a=4"]
    with subprocess.Popen(
        endless, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while process.poll() is None and not Path("resonance.h5.journal").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130


def test_a_build_without_the_system_libraries_names_their_packages(folder):
    nowhere = {"PKG_CONFIG_LIBDIR": "/nonexistent", "PKG_CONFIG_PATH": ""}
    status, said = pip(folder, "install", folder / "checkout", by=refusal, env=nowhere)
    assert status == 1
    advice = said[said.index("apt install") :].split()
    needed = re.search(r"need (gcc .*\n.*)", (ROOT / "scripts/common.sh").read_text())[1].split()
    assert {name for name in needed if name.endswith("-dev")} <= set(advice)
