"""Result files open in other tools, and hold all that is needed to repeat them."""

import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

from program import DATA, floqscan, read_model, write_model
from studies import ISHIGAMI, ISHIGAMI_FACTORS, run_study


@pytest.fixture
def result():
    model = write_model(read_model("seir-seasonal"))
    axes = ["--vary", "e=0:1.5:4", "--vary", "c=10:1000:3:log", "--set", "a=130"]
    outputs = ["--compute", "R0", "--compute", "multipliers", "--compute", "z=final_size"]
    floqscan("run", model, *axes, *outputs, "-o", "result.h5", "--no-plot")
    Path(model).unlink()
    return "result.h5"


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_sees_named_coordinates(result, engine):
    data = xarray.load_dataset(result, engine=engine)
    assert data.attrs["floqscan_format"] == 1
    assert data.R0.dims == data.z_status.dims == data.multipliers_re.dims[:2] == ("e", "c")
    assert data.multipliers_log_abs.shape == (4, 3, 2)
    assert data.c.values == pytest.approx([10, 100, 1000])
    assert data.c.attrs["units"] == "1/year"
    assert data.R0.sel(e=0).values == pytest.approx(1.3)
    # An amplitude above 1 is out of range.
    assert data.z.sel(e=1.5).isnull().all()
    meanings = data.z_status.attrs["flag_meanings"].split()
    assert [meanings[code] for code in data.z_status.values[:, 0]] == ["ok", "ok", "ok", "invalid"]


def test_ncdump_reads_it(result):
    dump = subprocess.run(["ncdump", result], capture_output=True, text=True, check=True).stdout
    assert "double R0(e, c)" in dump
    assert "ubyte z_status(e, c)" in dump
    assert "e = 0, 0.5, 1, 1.5 ;" in dump


def test_a_result_repeats_itself_without_its_model_file(result):
    floqscan("run", result, "-o", "again.h5", "--no-plot")
    first, again = (xarray.load_dataset(name, engine="h5netcdf") for name in (result, "again.h5"))
    xarray.testing.assert_equal(first, again)


@pytest.mark.parametrize(
    "path", sorted((DATA / "results").glob("*.h5")), ids=lambda path: path.stem
)
def test_every_format_version_is_read_whole(path):
    assert floqscan("export", path).stdout == path.with_suffix(".csv").read_text(encoding="utf-8")
    assert "seir-seasonal" in floqscan("info", path).stdout
    floqscan("plot", path, "R0", "-o", "R0.svg")
    floqscan("run", path, "-o", "again.h5", "--no-plot")
    kept, again = (xarray.load_dataset(name, engine="h5netcdf") for name in (path, "again.h5"))
    indices = [name for name in kept.data_vars if "factor" in kept[name].dims]
    xarray.testing.assert_allclose(
        kept.drop_vars(indices), again.drop_vars(indices), rtol=1e-7, atol=0
    )
    xarray.testing.assert_allclose(kept[indices], again[indices], rtol=0, atol=1e-6)


@pytest.mark.parametrize("kind", ["link", "external", "virtual", "unwritten"])
def test_values_come_from_the_file_itself(kind):
    for name in ("r.h5", "other.h5"):
        floqscan("run", "sir", "--vary", "a=1,2", "--compute", "x=a", "-o", name, "--no-plot")
    with h5py.File("r.h5", "r+") as file:
        del file["x"]
        if kind == "link":
            file["x"] = h5py.ExternalLink("other.h5", "x")
        elif kind == "virtual":
            layout = h5py.VirtualLayout((2,), "f8")
            layout[:] = h5py.VirtualSource("other.h5", "x", (2,))
            file.create_virtual_dataset("x", layout)
        else:
            file.create_dataset(
                "x", (2,), "f8", external="other.h5" if kind == "external" else None
            )
    assert "is damaged: cannot read 'x'" in floqscan("export", "r.h5", status=2).stderr


def test_numbers_of_an_absurd_width_are_damage():
    floqscan("run", "sir", "--compute", "x=a", "-o", "r.h5")
    wide = h5py.h5t.STD_I64LE.copy()
    wide.set_precision(256)
    with h5py.File("r.h5", "r+") as file:
        del file["x"]
        scalar = h5py.h5s.create(h5py.h5s.SCALAR)
        h5py.h5d.create(file.id, b"x", wide, scalar).write(scalar, scalar, np.array(1))
    assert "is damaged: cannot read 'x'" in floqscan("export", "r.h5", status=2).stderr


@pytest.mark.parametrize("rows", [[1, 2], [0, 0, 1, 2]], ids=["shorter", "longer"])
def test_a_record_of_another_shape_is_damage(rows):
    run_study({"method": "sobol", "samples": 64}, ISHIGAMI_FACTORS, ISHIGAMI)
    with h5py.File("study.h5", "r+") as file:
        record = file.pop("y_S1_record")[...]
        file["y_S1_record"] = record[rows]
    for command in ("info", "plot"):
        assert "cannot read the indices of 'y'" in floqscan(command, "study.h5", status=2).stderr
