"""Tables from CSV files, through the real program. The temperatures are stand-ins."""

import shutil
import subprocess
from pathlib import Path

import h5py
import pytest
import xarray

from program import floqscan, values

MODEL = """\
time_unit: month
period: 12
parameters: {x: 2.5}
tables:
  temp: {file: data/temp.csv, time: month, value: mean, interpolation: linear}
states: {I: 1}
equations: {I: -temp(t)*I}
outputs: {heat: temp(x)}
"""

CLEAN = "month,mean\n0,-1.5\n2,4\n3,10.25\n"
SPREADSHEET = "Média, °C;;\r\n;;\r\nMonth;MEAN ;\r\nabr;10,25;\r\njan;-1,5;\r\nmarço;4;\r\n"

SAVED = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "spreadsheet": SPREADSHEET.encode("cp1252"),
    "dates": '"mean","month"\n10.25,2021-04-01\n4,2021-03-01\n−1.5,2021-01-01\n'.encode(),
}


@pytest.fixture
def table():
    Path("project/data").mkdir(parents=True)
    Path("project/model.yaml").write_text(MODEL)
    path = Path("project/data/temp.csv")
    path.write_text(CLEAN)
    return path


@pytest.mark.parametrize("name", SAVED)
def test_a_saved_file_gives_the_clean_result(table, name):
    table.write_bytes(SAVED[name])
    assert values("project/model.yaml", ["temp(0)", "temp(2.5)"]) == pytest.approx([-1.5, 7.125])


def test_check_says_how_the_file_was_read(table):
    table.write_bytes(SAVED["dates"])
    report = floqscan("check", "project/model.yaml").stdout
    assert "data/temp.csv, columns month and mean; 2021-01-01 is t = 0" in report


@pytest.mark.parametrize("path", ["data\\temp.csv", "{}/project/data/temp.csv"])
def test_windows_and_absolute_paths(table, path):
    Path("project/model.yaml").write_text(MODEL.replace("data/temp.csv", path.format(Path.cwd())))
    Path("scan.yaml").write_text("model: project/model.yaml")
    assert values("scan.yaml", ["heat"]) == pytest.approx([7.125])


def test_a_fault_is_shown_in_its_own_file(table):
    table.write_text(CLEAN.replace("4", "NA"))
    message = floqscan("check", "project/model.yaml", status=2).stderr
    assert f"{table}:3:3: 'NA' is a missing value" in message
    assert "\n    2,NA\n      ^" in message
    table.unlink()
    message = floqscan("check", "project/model.yaml", status=2).stderr
    assert f"project/model.yaml:5:16: cannot read {table}" in message


def test_a_result_repeats_itself_from_its_own_copy(table):
    table.write_bytes(SAVED["spreadsheet"])
    words = ["--vary", "x=0,2.5", "--compute", "heat", "--no-plot"]
    floqscan("run", "project/model.yaml", *words, "-o", "project/first.h5")
    table.write_text("month,mean\n0,99\n")
    floqscan("run", "project/first.h5", "-o", "second.h5", "--no-plot")
    shutil.rmtree("project")
    floqscan("run", "second.h5", "-o", "third.h5", "--no-plot")
    data = xarray.load_dataset("third.h5", engine="h5netcdf")
    assert data.heat.values == pytest.approx([-1.5, 7.125])
    assert data.attrs["table_1_file"] == "data/temp.csv"
    assert data.attrs["table_1_text"].startswith("Média, °C;;\n")


def test_a_result_without_its_copy_does_not_read_the_disk(table):
    Path("project/model.yaml").write_text(MODEL.replace("data/temp.csv", str(table.resolve())))
    floqscan("run", "project/model.yaml", "--compute", "heat", "-o", "r.h5")
    with h5py.File("r.h5", "r+") as file:
        del file.attrs["table_1_file"]
    assert "holds no copy" in floqscan("run", "r.h5", "-o", "again.h5", status=2).stderr


def test_the_longest_table_goes_through_a_result(table):
    text = "month,mean\n" + "".join(f"{k / 10000},{k / 8}\n" for k in range(100000))
    table.write_text(text)
    floqscan("run", "project/model.yaml", "--compute", "heat", "-o", "r.h5")
    shutil.rmtree("project")
    assert values("r.h5", ["temp(9.99985)"]) == pytest.approx([99998.5 / 8], rel=1e-12)
    for engine in ("netcdf4", "h5netcdf"):
        assert xarray.load_dataset("r.h5", engine=engine).attrs["table_1_text"] == text
    assert "table_1_file" in subprocess.check_output(["ncdump", "-h", "r.h5"], text=True)
