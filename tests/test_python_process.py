"""The Python package among the other things in a process: signals, threads and libraries."""

import contextlib
import fcntl
import os
import pty
import shutil
import signal
import struct
import subprocess
import sys
import termios
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import floqscan

PACKAGE = Path(floqscan.__file__).parent

# Hours of work, so that it ends only if it is stopped.
ENDLESS = "floqscan.scan('seir-seasonal', vary={'e': '0:1:4000', 'c': '1e3:2e3:4000'}, %s)"
ENDLESS %= "compute='final_size', **keywords"


@contextlib.contextmanager
def python(script, env=None, **how):
    """A running script, in a process group of its own as under a terminal or Jupyter."""
    Path("tmp").mkdir(exist_ok=True)
    env = {"PYTHONPATH": str(PACKAGE.parent), "TMPDIR": os.path.abspath("tmp")} | (env or {})
    with subprocess.Popen(
        [sys.executable, "-c", textwrap.dedent(script)],
        env=os.environ | env,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | how,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def finish(process, status=0):
    out, err = process.communicate(timeout=600)  # only so that a hang cannot stall the suite
    assert process.returncode == status, err
    return out, err


def output(script, status=0, env=None):
    with python(script, env) as process:
        return "".join(finish(process, status))


def interrupt_when(process, is_ready):
    while not is_ready():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGINT)


def has_points(pattern):
    return lambda: any(path.stat().st_size > 20_000 for path in Path().glob(pattern))


def interrupted_script(keywords, afterwards=""):
    return f"""
        import floqscan
        keywords = dict({keywords})
        try:
            {ENDLESS}
        except KeyboardInterrupt:
            print("stopped", f"{{floqscan.evaluate('seir-seasonal', set={{'e': 0}}).R0:.6f}}")
            {afterwards}
        """


def test_ctrl_c_leaves_nothing_behind_and_the_next_call_works():
    with python(interrupted_script("")) as process:
        interrupt_when(process, has_points("tmp/*/result.h5.journal"))
        assert finish(process) == ("stopped 1.500000\n", "")
    assert not list(Path("tmp").iterdir())


def test_ctrl_c_while_a_kernel_is_compiled_spoils_no_cache():
    fresh = {"FLOQSCAN_CACHE": os.path.abspath("cache"), "POCL_CACHE_DIR": os.path.abspath("pocl")}
    script = """
        import floqscan
        request = dict(model="seir-seasonal", set={"e": 0}, compute="final_size")
        try:
            floqscan.evaluate(**request)
        except KeyboardInterrupt:
            print("stopped", f"{floqscan.evaluate(**request).final_size:.6f}")
        """
    Path("sources").mkdir()
    with python(script, fresh | {"FLOQSCAN_SOURCES": "sources"}) as process:
        interrupt_when(process, lambda: any(Path("sources").glob("*.cl")))
        assert finish(process)[0] == "stopped 0.582923\n"


def test_a_stopped_run_goes_on_from_its_path():
    again = f"import warnings; warnings.simplefilter('error'); {ENDLESS}"
    with python(interrupted_script("path='big.h5'", again)) as process:
        interrupt_when(process, has_points("big.h5.journal"))
        assert "FloqscanWarning: going on from" in finish(process, 1)[1]
    assert sorted(path.name for path in Path().iterdir()) == ["big.h5.journal", "tmp"]
    with (
        pytest.warns(floqscan.FloqscanWarning, match="unfinished"),
        pytest.raises(floqscan.InputError, match="not finished"),
    ):
        floqscan.open("big.h5")


def test_a_terminal_gets_a_bar_and_ctrl_c_ends_the_script():
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with python(f"import floqscan; keywords = {{}}; {ENDLESS}", stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"k/16.0M" not in shown:
            shown += os.read(ours, 4096)
        os.killpg(process.pid, signal.SIGINT)
        finish(process, -signal.SIGINT)
    os.close(ours)
    assert not list(Path("tmp").iterdir())


def test_threads_get_their_own_results():
    def twice(value):
        request = {"vary": {"a": [1, 2]}, "set": {"b": value}, "compute": f"x{value}=a*b"}
        return floqscan.scan("sir", **request)[f"x{value}"].values.tolist()

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(twice, range(1, 25))) == [[k, 2 * k] for k in range(1, 25)]


def test_a_forked_child_works_or_says_why_not():
    said = output("""
        import multiprocessing, floqscan

        def r0(a):
            return round(float(floqscan.evaluate("seir-seasonal", set={"a": a, "e": 0}).R0), 6)

        for _ in range(2):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                try:
                    print(pool.map(r0, [200]))
                except floqscan.Error as error:
                    print(error)
            print(r0(300))
        """)
    assert said.startswith("[2.0]\n3.0\nfloqscan cannot work in a process forked")


@pytest.mark.parametrize("imports", ["floqscan, h5py, netCDF4", "netCDF4, h5py, floqscan"])
def test_other_copies_of_hdf5_do_no_harm(imports):
    assert (
        output(f"""
        import {imports}

        with h5py.File("own.h5", "w") as own:
            floqscan.scan("sir", vary={{"a": [1, 2]}}, compute="x=2*a", path="x.h5")
            with h5py.File("x.h5") as first, netCDF4.Dataset("x.h5") as second:
                floqscan.plot("x.h5")
                floqscan.scan("sir", vary={{"a": [5]}}, compute="x=a", path="x.h5", force=True)
                own["n"] = 7
                print(first["x"][:].tolist(), second["x"][:].tolist(), own["n"][()])
        """)
        == "[2.0, 4.0] [2.0, 4.0] 7\n"
    )


def test_no_driver_is_an_error_that_names_the_package():
    Path("none").mkdir()
    script = "import floqscan; floqscan.evaluate('sir', compute='final_size')"
    said = output(script, 1, {"OCL_ICD_VENDORS": os.path.abspath("none")})
    assert "floqscan.Error: no OpenCL device" in said
    assert "apt install pocl-opencl-icd" in said


def test_a_missing_system_library_names_the_packages():
    shutil.copytree(PACKAGE, "floqscan")
    library = Path("floqscan/libfloqscan.so")
    library.write_bytes(library.read_bytes().replace(b"libyaml-0.so", b"libgone-0.so"))
    said = output("import floqscan", 1)
    assert "ImportError: floqscan cannot load its library: libgone-0.so" in said
    assert "libyaml-0-2" in said
    library.unlink()
    assert "pip install ." in output("import floqscan", 1)
