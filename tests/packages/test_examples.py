"""Every command, file and program of the manual runs, with the installed command."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray

from installation import run, with_command
from manual import PAGES, blocks, first_block
from program import ROOT
from schemas import complaints, kind_of

# Pages that need more than the command have tests of their own.
OTHER_PAGES = {"python.md", "c-api.md"}
LEFT_OUT = {
    "scripts/demo": "scripts/test-fresh runs it",
    "scripts/test ": "so does it, and CI",
    "scripts/package": "conftest.py runs it",
    "sudo apt install": "it changes the system; scripts/test-fresh does so in a root of its own",
    "cmake ": "conftest.py builds and installs into a folder of its own",
}
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}
INTERPRETERS = {"python": [sys.executable, "-c"], "r": ["Rscript", "-e"]}
NOT_CODE = {"text", "json"}
RUN_PAGES = [page for page in PAGES if page.name not in OTHER_PAGES and blocks(page)]


def command_lines(block):
    return block.text.replace("\\\n", "").splitlines() if block.language == "sh" else []


def commands(page):
    return [line for block in blocks(page) for line in command_lines(block)]


def run_command(line, usr):
    """It must succeed without a warning, or the note that explains a missing value."""
    if line.startswith(tuple(LEFT_OUT)):
        return
    shell = ["bash", "-c", f"exec 2>&1; {line}"]
    printed = run(*shell, env=with_command(usr) | OPEN_MPI)
    assert not re.search(r"^floqscan: (warning|undefined|not_|ill_|step_|invalid)", printed, re.M)


def write_file(block):
    assert block.file_name, f"this file has no name:\n{block.text}"
    Path(block.file_name).write_text(block.text, encoding="utf-8")
    if block.language == "yaml":
        assert complaints(kind_of(block.text), block.text) == []


@pytest.mark.parametrize("page", RUN_PAGES, ids=lambda page: page.name)
def test_page_runs_from_top_to_bottom(page, usr):
    Path("build").symlink_to(usr / "bin")  # as the README calls it
    for block in blocks(page):
        if block.language == "sh":
            for line in command_lines(block):
                run_command(line, usr)
        elif block.language in ("yaml", "csv"):
            write_file(block)
        elif block.language not in NOT_CODE:
            run(*INTERPRETERS[block.language], block.text)
        if block.language == "yaml" and block.file_name not in " ".join(commands(page)):
            command = "run" if kind_of(block.text) == "scan" else "eval"
            run_command(f"floqscan {command} {block.file_name}", usr)


def test_all_that_is_left_out_is_in_the_manual():
    lines = [line for page in RUN_PAGES for line in commands(page)]
    assert [start for start in LEFT_OUT if not any(line.startswith(start) for line in lines)] == []


def test_r_reads_what_python_reads(usr):
    grid = "--vary e=0,0.5,2 --vary c=10:365:4 --compute R0"
    run(usr / "bin/floqscan", "run", "seir-seasonal", *grid.split(), "-o", "map.h5")
    data = xarray.load_dataset("map.h5", engine="h5netcdf")
    assert data.R0.isnull().sum() == 4
    tail = "write.table(cbind(e, R0, failed), row.names=FALSE, col.names=FALSE, na='nan')"
    printed = run("Rscript", "-e", first_block("docs/results.md", "r") + tail)
    expected = np.column_stack([data.e, data.R0, data.R0_status != 0])
    np.testing.assert_allclose(np.loadtxt(printed.splitlines()), expected, rtol=1e-14)


def test_slurm_job_array_gives_shards_that_merge(usr):
    """There is no Slurm here, so this plays its part. mpi.sbatch, one call of srun, is not run."""
    Path("SCAN.yaml").write_text("model: sir\naxes: {a: {from: 1, to: 2, points: 64}}")
    script = ROOT / "docs/slurm/shards.sbatch"
    text = script.read_text()
    for task in range(int(re.search(r"--array=0-(\d+)", text)[1]) + 1):
        run("bash", script, "SCAN.yaml", env=with_command(usr) | {"SLURM_ARRAY_TASK_ID": str(task)})
    run_command(re.search(r"--wrap '(.*)'", text)[1], usr)
    assert list(xarray.load_dataset("SCAN.h5", engine="h5netcdf").R0_status) == [0] * 64
