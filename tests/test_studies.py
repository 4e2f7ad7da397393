"""Sensitivity studies, against analytic indices, SALib and the definitions."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray
from SALib.analyze import morris, sobol
from scipy import stats

from program import ROOT, floqscan, values
from studies import (
    G_FUNCTION,
    ISHIGAMI,
    ISHIGAMI_FACTORS,
    covered,
    g_indices,
    ishigami_indices,
    partial_rank_correlations,
    run_file,
    run_study,
    samples_of,
    unit_factors,
    write_study,
)

KNOWN = {
    "Ishigami": (ISHIGAMI, ISHIGAMI_FACTORS, ishigami_indices()),
    "g": (G_FUNCTION, unit_factors(6), g_indices()),
}
METHODS = {"sobol": "ST", "morris": "mu_star", "prcc": "prcc"}


def problem_of(data):
    names = data.factors.split()
    return {"num_vars": len(names), "names": names, "bounds": [[0, 1]] * len(names)}


@pytest.mark.parametrize("name", KNOWN)
def test_sobol_finds_the_analytic_indices(name):
    formula, factors, truth = KNOWN[name]
    data = run_study({"method": "sobol", "samples": 65536, "second_order": True}, factors, formula)
    for index, expected in truth.items():
        np.testing.assert_allclose(data[f"y_{index}"], expected, atol=2e-3)
        assert (data[f"y_{index}_high"] - data[f"y_{index}_low"]).max() < 0.01


@pytest.mark.parametrize("name", KNOWN)
def test_sobol_intervals_cover_at_their_nominal_rate(name):
    formula, factors, truth = KNOWN[name]
    path = write_study(
        {"method": "sobol", "samples": 1024, "second_order": True}, factors, {"y": formula}
    )
    runs = [run_file(path, "--seed", seed) for seed in range(100)]
    for index, expected in truth.items():
        assert 0.9 < np.mean([covered(data, index, expected) for data in runs]) < 0.985, index


def test_morris_and_prcc_intervals_cover_at_about_their_nominal_rate():
    factors, formula = unit_factors(4), "4*x1 + 3*x2*x3 + sin(9*x4) + x4"
    for method, indices, size in (("morris", ["mu_star", "sigma"], 64), ("prcc", ["prcc"], 256)):
        path = write_study({"method": method, "samples": size}, factors, {"y": formula})
        limit = run_file(path, "--samples", 200000, "--seed", 1000)
        runs = [run_file(path, "--seed", seed) for seed in range(60)]
        for index in indices:
            # The effect of x1 is always the same, so its interval is a matter of rounding.
            rate = np.mean([covered(data, index, limit[f"y_{index}"].values)[1:3] for data in runs])
            assert 0.87 < rate < 1, index


@pytest.mark.parametrize("second_order", [False, True])
def test_sobol_matches_salib_on_the_same_samples(second_order):
    study = {"method": "sobol", "samples": 1024, "second_order": second_order}
    data = run_study(study, unit_factors(6), G_FUNCTION)
    peer = sobol.analyze(problem_of(data), data.y.values, second_order, num_resamples=2)
    np.testing.assert_allclose(data.y_S1, peer["S1"], atol=1e-12)
    np.testing.assert_allclose(data.y_ST, peer["ST"], atol=1e-12)
    if second_order:
        upper = np.triu_indices(6, 1)
        np.testing.assert_allclose(data.y_S2.values[upper], peer["S2"][upper], atol=1e-12)
        np.testing.assert_array_equal(data.y_S2, data.y_S2.values.T)


@pytest.mark.parametrize("levels", [4, 8])
def test_morris_matches_salib_on_the_same_samples(levels):
    data = run_study(
        {"method": "morris", "samples": 50, "levels": levels}, ISHIGAMI_FACTORS, ISHIGAMI
    )
    peer = morris.analyze(problem_of(data), samples_of(data), data.y.values, num_levels=levels)
    for index in ("mu", "mu_star", "sigma"):
        np.testing.assert_allclose(data[f"y_{index}"], peer[index], atol=1e-10)
    assert len(np.unique(data.x1)) == levels


def test_morris_gives_a_linear_effect_no_spread():
    factors = {"x1": {"uniform": [2, 7]}, "x2": {"normal": [0, 1]}}
    data = run_study("morris", factors, "x2 - 3*x1")
    assert data.y_mu[0] == pytest.approx(-15)
    assert data.y_sigma[0] < 1e-13
    np.testing.assert_allclose(np.unique(data.x2), stats.norm.ppf([1 / 8, 3 / 8, 5 / 8, 7 / 8]))


@pytest.mark.parametrize(
    ("formula", "samples", "tolerance"),
    [
        ("exp(3*x1) - x2^2 + x3*x4", 500, 1e-11),
        ("floor(3*x1 + x2)", 500, 1e-11),
        ("log(x1 - 0.04) + x2 + x3*x4", 500, 1e-11),
        ("log(x1 - 0.04) + x2 + x3*x4", 600000, 1e-7),
    ],
)
def test_prcc_follows_its_definition(formula, samples, tolerance):
    data = run_study({"method": "prcc", "samples": samples}, unit_factors(4), formula)
    points, kept = samples_of(data), data.y_status.values == 0
    assert (np.arange(samples) == np.sort(np.floor(points * samples), 0).T).all()
    expected = partial_rank_correlations(points[kept], data.y.values[kept])
    np.testing.assert_allclose(data.y_prcc, expected, atol=tolerance)


def test_prcc_is_undefined_where_the_other_factors_explain_everything():
    data = run_study("prcc", unit_factors(2), "-x1^3")
    np.testing.assert_allclose(data.y_prcc, [-1, np.nan])
    assert list(data.y_prcc_status) == [0, 1]


def cut(law, low, high):
    """The distribution function of what lies between the bounds."""
    return lambda x: (law.sf(low) - law.sf(x)) / (law.sf(low) - law.sf(high))


LAWS = [
    ({"uniform": [-2, 5], "max": 1}, stats.uniform(-2, 3).cdf),
    ({"loguniform": ["1e-6", 10]}, stats.loguniform(1e-6, 10).cdf),
    ({"normal": [3, 2]}, stats.norm(3, 2).cdf),
    ({"normal": [3, 2], "min": 0, "max": 4}, cut(stats.norm(3, 2), 0, 4)),
    ({"normal": [0, 1], "min": 30}, cut(stats.norm, 30, np.inf)),
    ({"lognormal": ["log(5)", 0.7], "min": 2}, cut(stats.lognorm(0.7, scale=5), 2, np.inf)),
    ({"triangular": [1, 2, 5]}, stats.triang(0.25, 1, 4).cdf),
    ({"triangular": [1, 1, 5], "min": 4}, cut(stats.triang(0, 1, 4), 4, 5)),
    ({"triangular": [1, 5, 5], "max": 2}, cut(stats.triang(1, 1, 4), 1, 2)),
]


def test_factors_follow_their_distributions():
    factors = {f"x{i}": law for i, (law, _) in enumerate(LAWS, 1)}
    data = run_study("prcc", factors, "x1")
    shares = run_study("prcc", unit_factors(len(LAWS)), "x1")
    for name, (law, function) in zip(factors, LAWS, strict=True):
        np.testing.assert_allclose(function(data[name]), shares[name], atol=1e-11, err_msg=str(law))


def test_each_replicate_is_a_scrambled_sobol_sequence():
    """Scrambling keeps how many leading digits any two points share, in every dimension."""
    data = run_study({"method": "sobol", "samples": 8 * 64}, unit_factors(256), "x1")
    points = (
        samples_of(data).reshape(64, 8, 258, 256)[:, 3, [0, -1]].transpose(0, 2, 1).reshape(64, -1)
    )
    gray = np.arange(64) ^ np.arange(64) >> 1
    plain = stats.qmc.Sobol(512, scramble=False).random(64)[np.argsort(gray)]

    def shared_digits(shares):
        digits = (shares * 64).astype(int)
        return np.frexp(digits[:, None] ^ digits[None])[1]

    np.testing.assert_array_equal(shared_digits(points), shared_digits(plain))


@pytest.mark.parametrize("method", METHODS)
def test_a_hundred_and_twenty_factors_are_ranked(method):
    weights = np.ones(120)
    weights[[3, 70, 119]] = 40, 30, 20
    formula = "+".join(f"{weight}*x{i}" for i, weight in enumerate(weights, 1)) + " + x2*x3"
    data = run_study({"method": method, "samples": 1024}, unit_factors(120), formula)
    ranked = [line.split()[0] for line in data.stdout.split("  factor ")[1].splitlines()[1:4]]
    assert ranked == ["x4", "x71", "x120"]


SEASONAL = {
    "a": {"uniform": [120, 200]},
    "e": {"uniform": [0, 0.8]},
    "t0": {"uniform": [0, 1]},
    "c": {"lognormal": [4.5, 0.3]},
}


@pytest.mark.parametrize("method", METHODS)
def test_no_result_depends_on_the_tile(method):
    study = {"method": method, "samples": 300, "seed": 7, "second_order": method == "sobol"}
    path = write_study(study, SEASONAL, ["R0", "final_size"], "seir-seasonal")
    whole = run_file(path)
    for tile in ("7", "256"):
        xarray.testing.assert_equal(run_file(path, env={"FLOQSCAN_TILE": tile}), whole)
    assert not (run_file(path, "--seed", 8).a == whole.a).all()
    Path("study.h5").replace("first.h5")
    xarray.testing.assert_equal(run_file("first.h5", "--seed", 7), whole)


def test_points_that_share_a_solve_get_their_own_values():
    """R0 ignores t0, so those steps of a sample are copied."""
    study = {"method": "sobol", "samples": 64, "second_order": True}
    data = run_study(study, SEASONAL, "R0", model="seir-seasonal")
    assert data.y_ST.sel(factor="t0") == 0
    for point in range(20, 30):
        parameters = {name: float(data[name][point]) for name in SEASONAL}
        assert values("seir-seasonal", ["R0"], parameters) == [data.y[point]]


@pytest.mark.parametrize("method", ["sobol", "morris"])
def test_the_record_holds_the_smaller_studies(method):
    path = write_study({"method": method, "samples": 512}, ISHIGAMI_FACTORS, {"y": ISHIGAMI})
    data, half = run_file(path), run_file(path, "--samples", 256)
    assert list(data.sample_size) == [16, 32, 64, 128, 256, 512]
    for ending in ("", "_low", "_high"):
        record, name = data[f"y_{METHODS[method]}_record{ending}"], f"y_{METHODS[method]}{ending}"
        np.testing.assert_allclose(record.sel(sample_size=256), half[name], atol=1e-12)
        np.testing.assert_array_equal(record[-1], data[name])


@pytest.mark.parametrize("change", ["1e9 + ({})", "1e200*({})", "1e-200*({})"])
def test_sobol_ignores_offset_and_scale(change):
    plain = run_study("sobol", ISHIGAMI_FACTORS, ISHIGAMI)
    changed = run_study("sobol", ISHIGAMI_FACTORS, change.format(ISHIGAMI))
    np.testing.assert_allclose(changed.y_S1_high, plain.y_S1_high, atol=1e-7)


def test_a_sample_with_a_failed_point_is_left_out_whole():
    data = run_study("sobol", unit_factors(3), "sqrt(x2 - 0.01) + x1*x3")
    rows = data.y.values.reshape(-1, 5)
    kept = rows[~np.isnan(rows).any(1)]
    peer = sobol.analyze(problem_of(data), kept.ravel(), False, num_resamples=2)
    np.testing.assert_allclose(data.y_ST, peer["ST"], atol=1e-12)
    assert data.y.samples_used == len(kept) < len(rows)
    for text in (data.stderr, data.y.note, floqscan("info", "study.h5").stdout):
        assert f"{len(rows) - len(kept)} of 4096 samples" in text
        assert "tend to have low x2" in text


@pytest.mark.parametrize("method", METHODS)
def test_too_many_failures_leave_the_indices_undefined(method):
    name = f"y_{METHODS[method]}"
    data = run_study(method, unit_factors(2), "sqrt(x1 - 0.2) + x2")
    assert data[name].isnull().all()
    assert data[f"{name}_low"].isnull().all()
    assert (data[f"{name}_status"] == 1).all()
    assert "max_failed" in data.stderr
    assert "undefined" in data.stdout
    allowed = run_study(
        {"method": method, "max_failed": 0.9}, unit_factors(2), "sqrt(x1 - 0.2) + x2"
    )
    assert allowed[name].notnull().all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("0", "constant"),
        ("R0/a", "constant"),
        ("with(growth_rate, b=a, e=0)", "constant"),
        ("with(R0, a=150, psi=t0) - 1.4506221", "constant"),
        ("sin(a)^2 + cos(a)^2", "constant"),
        ("log(-a)", "left out"),
    ],
)
def test_an_output_without_variation_gets_a_message_and_pictures(method, formula, words):
    factors = {name: SEASONAL[name] for name in ("a", "t0")}
    data = run_study({"method": method, "samples": 64}, factors, formula, model="seir-seasonal")
    assert data[f"y_{METHODS[method]}"].isnull().all()
    assert words in data.stderr
    floqscan("plot", "study.h5")
    for view in ("indices", "factors", "convergence"):
        floqscan("plot", "study.h5", "--show", view)


def test_each_element_of_a_vector_has_indices():
    outputs = {"y": "abs(multipliers)", "top": "abs(multipliers[1])", "z": "multipliers"}
    data = run_file(
        write_study({"method": "sobol", "samples": 64}, SEASONAL, outputs, "seir-seasonal")
    )
    assert data.y_S1.dims == ("y_index", "factor")
    np.testing.assert_allclose(data.y_S1_low[0], data.top_S1_low, atol=1e-12)
    assert "z gets no indices" in data.stderr
    floqscan("plot", "study.h5", "y[2]")
    floqscan("plot", "study.h5", "z")


def test_set_fixes_a_factor_and_vary_is_refused():
    path = write_study("sobol", ISHIGAMI_FACTORS, {"y": ISHIGAMI})
    assert list(run_file(path, "--set", "x1=0").factor) == ["x2", "x3"]
    assert "cannot have axes" in floqscan("run", path, "--vary", "x1=0,1", status=2).stderr
    assert "x1 is varied" in floqscan("eval", path, status=2).stderr
    assert "with a 'study'" in floqscan("run", "sir", "--seed", 1, status=2).stderr
    assert "median 0," in floqscan("check", path).stdout


def test_a_study_opens_as_netcdf_and_exports_its_samples():
    data = run_study(
        {"method": "sobol", "samples": 32, "second_order": True}, ISHIGAMI_FACTORS, ISHIGAMI
    )
    xarray.testing.assert_equal(xarray.load_dataset("study.h5", engine="netcdf4"), data)
    lines = floqscan("export", "study.h5").stdout.splitlines()
    assert lines[0] == "point,x1,x2,x3,y,y_status"
    table = np.loadtxt(lines[1:], delimiter=",", usecols=range(5))
    np.testing.assert_array_equal(table, np.column_stack([data.point, samples_of(data), data.y]))


@pytest.mark.parametrize(
    ("method", "views"),
    [("sobol", "indices pairs convergence histogram factors x2"), ("morris", "plane indices")],
)
def test_every_view_is_drawn(method, views):
    study = {"method": method, "samples": 64, "second_order": method == "sobol"}
    floqscan("run", write_study(study, ISHIGAMI_FACTORS, {"y": ISHIGAMI}))
    pictures = set()
    for view in views.split():
        floqscan("plot", "study.h5", "--show", view)
        pictures.add(Path(f"study-{view}.png").read_bytes())
    assert len(pictures) == len(views.split())
    assert Path("study_y.png").read_bytes() == Path(f"study-{views.split()[0]}.png").read_bytes()
    assert Path("study_y-factors.png").exists()
    assert "choose from" in floqscan("plot", "study.h5", "--show", "x9", status=2).stderr
    assert "for a grid" in floqscan("plot", "study.h5", "--at", "x1=0", status=2).stderr


def test_the_shipped_dengue_study_follows_the_closed_form():
    d = run_file(ROOT / "scans" / "dengue-sensitivity.yaml", "--samples", 512)
    offspring = d.k * d.delta * d.gamma_m / (d.mu_m * (d.gamma_m + d.mu_a))
    per_person = d.gamma_m / d.mu_m * 0.5 * np.maximum(1 - 1 / offspring, 0)
    in_mosquito = d.theta_m / (d.theta_m + d.mu_m) / d.mu_m
    in_person = d.theta_h / (d.theta_h + d.mu_h) / (d.alpha_h + d.mu_h)
    expected = 0.75 * d.b * np.sqrt(per_person * in_mosquito * in_person)
    np.testing.assert_allclose(d.R0, expected, rtol=1e-7, atol=1e-9)


def test_elasticities_are_ranked_for_every_parameter():
    """R0 = a/b without seasons, and neither the period nor the latency matters."""
    words = ["eval", "seir-seasonal", "--set", "e=0", "--compute", "R0", "--compute", "x=R0*c^3"]
    found = json.loads(floqscan(*words, "--elasticities", "--json", "--plot", "tornado.svg").stdout)
    for output, expected in (("R0", {}), ("x", {"c": 3})):
        elasticities = {name: one["value"] for name, one in found[output]["elasticities"].items()}
        expected = {"a": 1, "b": -1, "c": 0, "T": 0, "i": 0} | expected
        assert elasticities == pytest.approx(expected, abs=1e-6)
    assert next(iter(found["x"]["elasticities"])) == "c"
    assert Path("tornado.svg").stat().st_size > 1000
    assert "####|" in floqscan(*words, "--elasticities").stdout
    assert "add --elasticities" in floqscan(*words, "--plot", "x.png", status=2).stderr
