"""The Python package: what goes in, and what comes out."""

import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import floqscan
import program
from program import DATA, ROOT

pytestmark = pytest.mark.filterwarnings("error::floqscan.FloqscanWarning")

SEIR = "seir-seasonal"

# Outputs in the parameters alone need no kernel.
SIR = {
    "about": "Épidémie",
    "time_unit": "day",
    "parameters": {"β": {"value": 3, "unit": "m²/day", "min": 0, "about": "côntact"}, "b": 2},
    "states": {"S": 0.99, "I": 0.01},
    "infected": ["I"],
    "flows": ["S -> I: β*S*I", {"I ->": "b*I"}],
}
FACTORS = {"β": {"uniform": (1, 3)}, "b": {"uniform": np.array([1, 2])}}


def bits(values):
    return np.asarray(values, float).tobytes()


def test_a_scan_is_that_of_the_command():
    axes = {"e": np.linspace(0, 1, 7), "c": [10, 50, 365]}
    result = floqscan.scan(SEIR, vary=axes, compute=["R0", "multipliers"], set={"a": 120}, tol=1e-6)
    other = program.Scan(SEIR, ["R0", "multipliers"], axes, {"a": 120}, 1e-6)
    assert result.R0.dims == ("e", "c")
    assert bits(result.R0) == bits(other["R0"])
    assert result.multipliers.dims == ("e", "c", "multipliers_index")
    assert np.array_equal(result.multipliers, other["multipliers"])
    assert bits(result.multipliers_log_abs) == bits(other.log_abs["multipliers"])
    assert result.attrs["tolerance"] == 1e-6


AXES = {
    "long": np.random.default_rng(1).lognormal(0, 100, 70_000),  # more than a file may hold
    "extremes": [5e-324, -2.2250738585072014e-308, 1.7976931348623157e308, 0.1 + 0.2, np.inf],
    "range": range(10, 0, -3),
    "tuple": (0, 1, 50),
    "float32": np.float32([0.1, 0.7]),
    "scalars": [np.float32(0.1), np.int8(3), Fraction(1, 3), True, np.array(2.5)],
    "strided": np.arange(10.0)[::-3],
    "series": pd.Series([0.3, 0.1], index=[7, 2]),
    "xarray": xr.DataArray([0.3, 0.1]),
    "one": np.float64(1 / 3),
}


@pytest.mark.parametrize("values", AXES.values(), ids=AXES)
def test_an_axis_keeps_every_bit(values):
    result = floqscan.scan(SIR, vary={"b": values}, compute="β", path="kept.h5")
    assert bits(result.b) == bits(values)
    assert bits(floqscan.scan("kept.h5").b) == bits(values)


def test_an_axis_may_be_text():
    result = floqscan.scan(SIR, vary={"b": "1:100:3:log", "β": iter(["1/4", 2])}, compute="b*β")
    assert result.b_β.values.tolist() == [[0.25, 2], [2.5, 20], [25, 200]]


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        (np.geomspace(10, 365, 64), "log"),
        (np.logspace(3, -300, 5), "log"),
        (np.geomspace(1, 50, 9, dtype=np.float32), "log"),
        (np.linspace(1, 2, 64), "linear"),
        (np.linspace(1, 1 + 1e-7, 9), "linear"),
        ([1, 2, 4], "linear"),
        ([0, 1, 10, 100], "linear"),
        ([1, -10, 100, 1000], "linear"),
        ([1, 10, 100, np.inf], "linear"),
    ],
)
def test_log_spaced_values_get_a_log_scale(values, scale):
    assert floqscan.scan(SIR, vary={"b": values}, compute="β").b.attrs["scale"] == scale


def test_statuses_units_and_names_are_readable():
    with pytest.warns(floqscan.FloqscanWarning, match="^some points are invalid: β") as caught:
        result = floqscan.scan(SIR, vary={"β": [-1, 1]}, compute={"ρ": "β/b"})
    assert caught[0].filename == __file__
    assert result["ρ_status"].values.tolist() == ["invalid", "ok"]
    np.testing.assert_equal(result["ρ"].values, [np.nan, 0.5])
    assert result["β"].attrs["units"] == "m²/day"
    assert result["β"].attrs["long_name"] == "côntact"
    assert result["ρ"].attrs["long_name"] == "β/b"
    assert result.attrs["title"] == "Épidémie"


def test_a_unit_of_time_stays_a_label():
    model = SIR | {"parameters": {"β": 1, "b": {"value": 1, "unit": "days since 2020-01-01"}}}
    assert floqscan.scan(model, vary={"b": [1.5]}, compute="β").b.item() == 1.5


@pytest.mark.parametrize(
    "compute",
    [["x=2*b", "β"], {"x": "2*b", "β_": "β"}, ({"x": "2*b"}, "β"), iter(["x = 2*b", "β"])],
)
def test_outputs_can_be_named(compute):
    result = floqscan.evaluate(SIR, compute=compute)
    assert [value.item() for value in result.values()] == [4, "ok", 3, "ok"]
    assert next(iter(result)) == "x"


def test_settings_take_numpy_xarray_and_expressions():
    third = floqscan.evaluate(SIR, compute="x=1/3").x
    for value in (third, np.float64(1 / 3), Fraction(1, 3), "1/β"):
        assert float(floqscan.evaluate(SIR, set={"b": value}, compute="x=b").x) == 1 / 3


def test_settings_do_not_outlive_a_call():
    floqscan.evaluate(SIR, set={"b": 7}, compute="x=b", tol=1e-3)
    result = floqscan.scan(SIR, compute="y=b")
    assert (list(result), result.y, result.tolerance) == (["y", "y_status"], 2, 1e-8)


def test_every_form_of_a_model_is_the_same_model(monkeypatch):
    text = floqscan.models(SEIR)
    assert text == (ROOT / "models" / f"{SEIR}.yaml").read_text(encoding="utf-8")
    Path("mine.yaml").write_text(text, encoding="utf-8")
    monkeypatch.setenv("HOME", str(Path.cwd()))
    indented = "\n" + "".join(f"    {line}\r\n" for line in text.splitlines())
    forms = [Path("mine.yaml"), "~/mine.yaml", indented, program.read_model(SEIR)]
    forms += [{"model": SEIR}, "model: mine.yaml\n"]
    expected = floqscan.evaluate(SEIR, compute="R0").R0
    assert [floqscan.evaluate(form, compute="R0").R0 for form in forms] == [expected] * len(forms)


def test_every_shipped_model_survives_as_a_dict():
    names = floqscan.models()
    assert sorted(names) == sorted(path.stem for path in (ROOT / "models").glob("*.yaml"))
    for name in names:
        model = program.read_model(name)
        assert names[name] == model["about"]
        values = {f"x{i}": one for i, one in enumerate(model["parameters"]) if one != "R0"}
        assert floqscan.evaluate(model, compute=values).identical(
            floqscan.evaluate(name, compute=values)
        )


def test_a_dict_holds_arrays_and_names_tables_from_the_current_folder():
    Path("data").mkdir()
    Path("data/rain.csv").write_text("day,mm\n0,1.5\n10,2.5\n")
    tables = {
        "rain": {"file": Path("data/rain.csv")},
        "heat": {"times": np.arange(2), "values": np.float32([0.5, 1.5]), "interpolation": None},
    }
    model = SIR | {"tables": tables, "flows": ["S -> I: rain(t)*heat(t)*S*I", "I ->: b*I"]}
    result = floqscan.scan(model, compute="x=b")
    assert result.attrs["table_1_file"] == "data/rain.csv"
    assert result.attrs["table_1_text"].endswith("10,2.5\n")
    assert "values:\n    - 0.5\n    - 1.5\n" in result.attrs["model"]


def test_a_flow_in_one_string_may_have_its_long_form():
    in_text = ["S->I:β*S*I", "I ->: {after: 1/b, name: ends}"]
    in_parts = [{"S -> I": "β*S*I"}, {"I ->": {"after": "1/b", "name": "ends"}}]
    assert floqscan.check(SIR | {"flows": in_text}) == floqscan.check(SIR | {"flows": in_parts})


def test_a_shipped_scan_can_be_overridden():
    assert "resonance" in floqscan.scans()
    assert "model: seir-seasonal" in floqscan.scans("seir-r0")
    result = floqscan.scan("seir-r0", vary={"e": [0, 1]}, set={"c": 50, "a": 150}, compute="R0")
    assert result.R0.dims == ("e",)
    assert result.R0[0] == pytest.approx(1.5, 1e-8)


@pytest.mark.parametrize("table", [dict, pd.DataFrame, lambda one: pd.DataFrame(one).to_xarray()])
def test_a_list_of_points(table):
    columns = {"b": np.random.default_rng(2).normal(size=50), "β": np.arange(50)}
    result = floqscan.scan(SIR, points=table(columns), compute="x=b*β", path="points.h5")
    assert set(result.x.coords) == {"point", "b", "β"}
    assert np.array_equal(result.x, columns["b"] * columns["β"])
    assert floqscan.scan("points.h5").equals(result)


def test_a_study_finds_the_shares_of_a_sum():
    result = floqscan.study(SIR, factors=FACTORS, compute="x=β + b", second_order=True, seed=3)
    assert result.x_S1.to_series().to_dict() == pytest.approx({"β": 0.8, "b": 0.2}, abs=1e-3)
    assert result.x_S2.sel(factor="β", other_factor="b") == pytest.approx(0, abs=1e-3)
    assert np.array_equal(result.x, result["β"] + result.b)
    assert (result.attrs["seed"], result.attrs["samples"]) == (3, 4096)


def test_a_study_of_a_file_keeps_what_is_not_overridden():
    floqscan.study(SIR, factors=FACTORS, compute="x=3*β", samples=32, seed=7, path="study.h5")
    more = floqscan.study("study.h5", samples=64, set={"b": 1})
    assert (more.design, more.samples, more.seed, more.factors) == ("sobol", 64, 7, "β")
    screened = floqscan.study("study.h5", method="morris", levels=6)
    assert screened.x_mu_star.values == pytest.approx([6, 0])
    assert screened.levels == 6


def test_one_point_is_that_of_the_command():
    outputs = ["R0", "growth_rate", "multipliers"]
    result = floqscan.evaluate(SEIR, compute=outputs, set={"e": 0.8}, device="cpu")
    r0, rate, multipliers = program.values(SEIR, outputs, {"e": 0.8})
    assert (float(result.R0), float(result.growth_rate)) == (r0, rate)
    assert result.multipliers.values.tolist() == [m["re"] + 1j * m["im"] for m in multipliers]
    assert result.multipliers_log_abs.sel(multipliers_index=2) == multipliers[1]["log_abs"]
    assert result.growth_rate.units == "1/year"


def test_a_point_without_a_value_has_a_status():
    with pytest.warns(floqscan.FloqscanWarning, match="below its minimum"):
        result = floqscan.evaluate(SIR, set={"β": -1}, compute="x=β")
    assert result.x_status == "invalid"
    assert np.isnan(result.x)


def test_elasticities_line_up_across_outputs():
    result = floqscan.evaluate(SIR, compute={"x": "β^3/b", "y": "β*b^2"}, elasticities=True)
    assert result.x_elasticity.to_series().to_dict() == pytest.approx({"β": 3, "b": -1})
    assert result.y_elasticity.to_series().to_dict() == pytest.approx({"β": 1, "b": 2})


def test_a_trajectory():
    result = floqscan.simulate(SIR, until="4/b", every=np.float32(0.25), set={"β": 0})
    assert result.t.values.tolist() == [k / 4 for k in range(9)]
    assert result.t.units == "day"
    assert list(result) == ["S", "I"]
    assert result.I.values == pytest.approx(0.01 * np.exp(-2 * result.t.values), rel=1e-7)


def test_check_says_what_the_command_says():
    assert floqscan.check(SEIR, set={"e": 0.1}) == (
        program.floqscan("check", SEIR, "--set", "e=0.1").stdout
    )
    assert floqscan.__version__ in program.floqscan("--version").stdout.split()


def test_a_file_is_kept_only_if_asked_and_never_lost(monkeypatch):
    Path("tmp").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(Path("tmp").resolve()))
    request = {"vary": {"b": [1, 2]}, "compute": "x=2*b"}
    result = floqscan.scan(SIR, **request)
    assert [path.name for path in Path().rglob("*")] == ["tmp"]
    kept = Path("kept.h5")
    assert floqscan.scan(SIR, **request, path=kept).identical(result)
    assert floqscan.open(kept).identical(result)
    before = kept.stat().st_ino
    assert floqscan.scan(SIR, **request, path=kept, resume=True).identical(result)
    for resume in (False, True):
        with pytest.raises(floqscan.InputError, match="use force=True to replace it, or path="):
            floqscan.scan(SIR, compute="x=b", path=kept, resume=resume)
    assert kept.stat().st_ino == before
    assert floqscan.scan(SIR, compute="x=b", path=kept, force=True).x == 2


@pytest.mark.parametrize("path", sorted(DATA.glob("results/*.h5")), ids=lambda path: path.stem)
def test_released_results_open(path):
    table = pd.read_csv(path.with_suffix(".csv"), dtype=str)
    result = floqscan.open(path)
    name = result.attrs["outputs"].split()[0]
    np.testing.assert_equal(result[name].values.ravel(), [float(cell) for cell in table[name]])
    assert result[f"{name}_status"].values.ravel().tolist() == table[f"{name}_status"].tolist()


def test_a_dataset_can_be_saved_by_xarray():
    result = floqscan.scan(SEIR, vary={"e": [0, 1]}, compute=["R0", "multipliers"])
    result.to_netcdf("copy.nc", engine="h5netcdf")
    assert xr.load_dataset("copy.nc", engine="h5netcdf").equals(result)
    with pytest.raises(floqscan.InputError, match="not a floqscan result"):
        floqscan.open("copy.nc")


REFUSED = [
    (lambda: floqscan.scan("seir-seasonl"), "did you mean 'seir-seasonal'"),
    (lambda: floqscan.scan(SIR | {"flows": ["S -> I: bb*S"]}), r"model:\d+:\d+.*\n.*bb\*S\n *\^"),
    (lambda: floqscan.scan(SIR | {"infected": {"I"}}), "'infected' takes .* not set"),
    (lambda: floqscan.scan(SIR, vary={"B": [1]}), "^vary: 'B' is not a parameter"),
    (lambda: floqscan.scan(SIR, vary={"b": []}), "the axis is empty"),
    (lambda: floqscan.scan(SIR, vary={"b": [1, np.nan]}), "not NaN"),
    (lambda: floqscan.scan(SIR, vary={"b": np.ma.masked_equal([1, 2], 2)}), "not NaN"),
    (lambda: floqscan.scan(SIR, vary={"b": np.ones((2, 2))}), "real number .* not list"),
    (lambda: floqscan.scan(SIR, vary={"b": [1j]}), "not complex"),
    (lambda: floqscan.scan(SIR, vary={"b": np.array([1], "M8[ns]")}), "real number"),
    (lambda: floqscan.scan(SIR, vary={"b": b"12"}), "not bytes"),
    (lambda: floqscan.scan(SIR, vary={"b": {"from": 0}}), "in an array or list, not dict"),
    (lambda: floqscan.scan(SIR, vary={"b": {1, 2}}), "in an array or list, not set"),
    (lambda: floqscan.scan(SIR, points="draws.csv"), "read_csv"),
    (lambda: floqscan.scan(xr.Dataset()), "no model"),
    (lambda: floqscan.scan(SIR | {"flows": ["S -> I: {rate: b"]}), "{rate: b"),
    (lambda: floqscan.scan(SIR, vary=["b"]), "vary takes a dict"),
    (lambda: floqscan.scan(SIR, vary={"b": [1]}, set={"b": 2}), "both set and vary"),
    (lambda: floqscan.scan(SIR, vary={"b": [1]}, points={"β": [1]}), "not both"),
    (lambda: floqscan.scan(SIR, points={"b": [1], "β": [1, 2]}), "b has 1, β has 2"),
    (lambda: floqscan.scan(SIR, points={"b": [1, np.nan]}), "point 1 has no value of 'b'"),
    (lambda: floqscan.scan(SIR, points={"b": ["x"]}), "real numbers"),
    (lambda: floqscan.scan(SIR, points={}), "empty"),
    (lambda: floqscan.scan(SIR, set={"b": [1, 2]}), r"set\['b'\] takes a real number"),
    (lambda: floqscan.scan(SIR, compute="b\0 + 1"), "null character"),
    (lambda: floqscan.scan(SIR, compute="b --set"), "\n    b --set\n"),
    (lambda: floqscan.scan(SIR, tol=1), "^tol: the tolerance"),
    (lambda: floqscan.scan(SIR, device=99, compute="R0"), "no device 99"),
    (lambda: floqscan.scan(SIR, resume=True), "needs the path"),
    (lambda: floqscan.scan(SIR, compute="x=b", path="nowhere/x.h5"), "nowhere"),
    (lambda: floqscan.study(SIR), "needs factors"),
    (lambda: floqscan.study(SIR, factors={"b": (1, 2)}), "needs a distribution"),
    (lambda: floqscan.study(SIR, factors=FACTORS, levels=4), "only the method 'morris'"),
    (lambda: floqscan.evaluate("resonance"), r"with set=, or use scan\(\)"),
    (lambda: floqscan.simulate(SIR, until=-1), "^until: this must be"),
    (lambda: floqscan.open("absent.h5"), "cannot read absent.h5"),
    (lambda: floqscan.open(DATA / "results/journal-1.csv"), "not HDF5"),
    (lambda: floqscan.models("sri"), "no shipped model 'sri'"),
]


@pytest.mark.parametrize(("call", "message"), REFUSED, ids=[one[1] for one in REFUSED])
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call()
    assert isinstance(caught.value, floqscan.InputError)
    assert not list(Path().iterdir())


def test_a_warning_that_is_an_error_leaves_the_package_usable():
    with pytest.raises(floqscan.FloqscanWarning):
        floqscan.scan(SIR, vary={"β": [-1, 1]}, compute="x=β")
    assert floqscan.evaluate(SIR, compute="x=β").x == 3


def test_the_manual_runs(capsys):
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    assert "new infections" in capsys.readouterr().out.lower()
    assert Path("map.pdf").read_bytes().startswith(b"%PDF")
    assert names["again"].R0[0] == pytest.approx(1.5, 1e-8)
    assert all(f"`{name}" in page for name in floqscan.__all__)
