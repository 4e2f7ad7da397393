"""Models with groups: the same answers as without them, on every route."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose

from oracle_groups import Groups
from program import Scan, evaluate, floqscan, read_model, values, write_model

ROUTES = ["registers", "vectors", "matrices"]


def by(route, **more):
    return {"env": {"FLOQSCAN_ROUTE": route, **more}}


def close(expected, rel=1e-7):
    return pytest.approx(expected, rel=rel)


def uniform(size, **changes):
    """Identical groups that mix evenly."""
    return {
        "period": 1,
        "groups": {"g": size},
        "parameters": {"a": 14, "e": 0.5, "c": 20, "b": 10, "seed": 1e-3},
        "define": {"n": "size(g)", "force": "a*(1 + e*cos(2*pi*t))*I/N", "N": "S + E + I + R"},
        "states": {"S[g]": "(1 - seed)/n", "E[g]": 0, "I[g]": "seed/n", "R[g]": 0},
        "infected": ["E", "I"],
        "flows": [
            {"S[i] -> E[i]": "force*S[i]"},
            {"E[i] -> I[i]": "c*E[i]"},
            {"I[i] -> R[i]": "b*I[i]"},
        ],
    } | changes


def ungrouped(model):
    text = json.dumps({key: value for key, value in model.items() if key != "groups"})
    return json.loads(text.replace("[g]", "").replace("[i]", "").replace("size(g)", "1"))


def vector(model, output, parameters=None, **how):
    return np.array(values(model, [output], parameters, **how)[0])


@pytest.mark.parametrize("size", [2, 16, 100])
def test_identical_groups_are_one_group(size):
    outputs = ["R0", "type_R(E)", "growth_rate", "abs(multipliers[1])", "final_size", "peak(I)"]
    outputs += ["peak_time(I)", "at(S, 0.7)", "frozen(R0)", "root(growth_rate, a, 5, 20)"]
    chances = ["survival(I[2])", "survival(E[1], horizon=0.4)"]
    alone = [chance.replace("[2]", "").replace("[1]", "") for chance in chances]
    expected = values(ungrouped(uniform(1)), outputs + alone)
    assert values(uniform(size), outputs + chances) == close(expected)


def test_separable_contacts_have_a_closed_form():
    rng = np.random.default_rng(1)
    u, v, b = rng.uniform(0.1, 1, (3, 70))
    model = {
        "groups": {"g": 70},
        "arrays": {"C": np.outer(u, v).tolist(), "b": b.tolist()},
        "states": {"S[g]": 1, "I[g]": 0},
        "infected": ["I"],
        "flows": [{"S[i] -> I[i]": "S[i]*sum(j, C[i, j]*I[j])"}, {"I[i] ->": "b[i]*I[i]"}],
    }
    r0, growth = values(model, ["R0", "growth_rate"])
    assert r0 == close(sum(u * v / b), 1e-8)
    assert sum(u * v / (b + growth)) == close(1, 1e-8)


@pytest.mark.parametrize("kind", ["dense", "ring", "reducible", "nearly-decoupled"])
@pytest.mark.parametrize(
    "size", [4, pytest.param(18, marks=pytest.mark.slow), pytest.param(64, marks=pytest.mark.slow)]
)
def test_random_thresholds_agree_with_scipy(size, kind):
    groups = Groups.random(size, size, kind)
    found = values(
        groups.model(), ["R0", "growth_rate", "re(multipliers)", "im(multipliers)"], **by("vectors")
    )
    assert found[:2] == close([groups.reproduction(), groups.growth_rate()])
    assert_allclose(
        np.array(found[2]) + 1j * np.array(found[3]), groups.multipliers()[:8], rtol=1e-7
    )


@pytest.mark.parametrize("kind", ["dense", "ring", "reducible", "nearly-decoupled"])
@pytest.mark.parametrize("size", [4, pytest.param(40, marks=pytest.mark.slow)])
def test_random_outbreaks_agree_with_scipy(size, kind):
    groups = Groups.random(size, size, kind)
    s, _, i = groups.outbreak([1.5, 150])
    outputs = ["at(I[g], 1.5)", "final_size(S[g])", "survival(I[g], horizon=2)", "survival(I[g])"]
    expected = [i[:, 0], 1 - s[:, 1], groups.survival(0, 2), groups.survival(0, 100)]
    for found, wanted in zip(
        values(groups.model(), outputs, **by("vectors")), expected, strict=True
    ):
        assert_allclose(found, wanted, rtol=1e-7, atol=1e-12)


def test_type_r_of_some_groups():
    groups = Groups.random(3, 4, "dense")
    groups.contacts[2:] *= 0.3
    groups.contacts[:2] *= 1.5
    expected = groups.reproduction(np.arange(4) < 2)
    for route in ROUTES:
        assert values(groups.model(), ["type_R(E[1], E[2])"], **by(route)) == close([expected])


@pytest.mark.slow
@pytest.mark.parametrize("size", [3, 6, 11])
def test_routes_agree_near_the_crossover(size):
    model = Groups.random(size, size, "ring").model()
    outputs = ["R0", "growth_rate", "final_size", "peak(I)", "survival(E[2])"]
    axes = {"a": [0.3, 1, 3], "e": [0, 0.5, 1]}
    first, *others = (Scan(model, outputs, axes, **by(route)) for route in ROUTES)
    for other in others:
        for output in outputs:
            assert_allclose(other[output], first[output], rtol=3e-8, err_msg=output)


@pytest.mark.slow
def test_clblast_gives_the_same_and_is_announced():
    model = write_model(Groups.random(2, 6, "reducible").model())
    words = ["eval", model, "--json", "--compute", "R0", "--compute", "abs(multipliers)"]
    own, library = (
        floqscan(*words, **by("matrices", FLOQSCAN_PRODUCTS=which)) for which in ("own", "clblast")
    )
    assert ["CLBlast" in done.stderr for done in (own, library)] == [False, True]
    for name, one in json.loads(own.stdout).items():
        assert json.loads(library.stdout)[name]["value"] == close(one["value"], 1e-9)


def test_a_small_model_never_loads_clblast():
    done = floqscan(
        "eval", write_model(uniform(2)), env={"FLOQSCAN_PRODUCTS": "clblast", "LD_DEBUG": "libs"}
    )
    assert "libOpenCL" in done.stderr
    assert "clblast" not in done.stderr


@pytest.mark.parametrize(
    ("size", "route"), [(2, "R0: in registers"), (16, "R0: large, by vectors")]
)
def test_dry_run_names_the_route(size, route):
    words = ["--vary", "e=0:1:8", "--compute", "R0", "--dry-run"]
    assert route in floqscan("run", write_model(uniform(size)), *words).stdout


def test_the_kernel_does_not_grow_with_the_groups():
    sizes = []
    for size in (20, 150):
        cache = Path(f"cache{size}").resolve()
        values(Groups.random(1, size, "dense").model(), ["R0"], env={"FLOQSCAN_CACHE": str(cache)})
        sizes.append(max(path.stat().st_size for path in cache.iterdir() if path.is_file()))
    assert sizes[1] < 1.2 * sizes[0]


SEASONS = {
    "table": {
        "tables": {
            "f": {"times": [0.1, 0.35, 0.8], "values": [1, 2, 0.4], "interpolation": "spline"}
        }
    },
    "narrow pulse": {"define": {"f(t)": "1 + 300*exp(-((mod(t, 1) - 0.3)/1e-4)^2)"}},
    "kinks": {"define": {"f(t)": "if(mod(t, 1) < 0.4, 1.5, 0.5) + max(0, cos(2*pi*t))^1.5"}},
    "policy": {"define": {"f(t)": "exp(0.3*sin(2*pi*t))*if(R > 0.1, 0.8, 1)/(1 + sqrt(1 + I))*2"}},
    "vaccination": {
        "define": {"f(t)": 1.3},
        "events": [
            {"at": 0.4, "set": {"S[i]": "0.7*S[i]", "R[i]": "R[i] + 0.3*S[i]", "I[i]": "0.9*I[i]"}}
        ],
        "flows": [{"R[i] -> S[i]": "2*R[i]"}],
        "disease_free": None,
    },
    "births": {
        "define": {"f(t)": 1.3},
        "flows": [{"-> S[i]": "(1 + 0.5*sin(2*pi*t))/n"}, {"S[i] ->": "0.9*S[i]"}],
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("name", SEASONS)
def test_real_seasons_in_a_large_model(name):
    season, model = SEASONS[name], uniform(20)
    factor = season.get("define", {}).get("f(t)", "f(t)")
    model["define"]["force"] = f"a*({factor})*I"
    model["flows"] += season.get("flows", [])
    model |= {key: season[key] for key in ("tables", "events") if key in season}
    outputs = ["R0", "growth_rate", "abs(multipliers[1])", "at(I, 1.6)", "peak(I, until=2)"]
    assert values(model, outputs) == close(values(ungrouped(model), outputs))


def ageing(size):
    return {
        "period": 1,
        "groups": {"age": size},
        "parameters": {"mu": 0.02, "v": 0.5, "e": 0.2},
        "define": {
            "leave[i]": "size(age)/70",
            "force[i]": "(1 + e*cos(2*pi*t))*sum(j, 90*I[j]/(1 + abs(i - j)))",
        },
        "states": {"S[age]": "disease_free(S[age])", "I[age]": 1e-6, "V[age]": 0},
        "infected": ["I"],
        "flows": [
            {"-> S[1]": "mu"},
            {"S[2] -> V[2]": "v*S[2]"},
            {"S[i] -> S[i + 1]": "leave[i]*S[i]"},
            {"I[i] -> I[i + 1]": "leave[i]*I[i]"},
            {"S[i] -> I[i]": "force[i]*S[i]"},
            {"S[i] ->": "mu*S[i]"},
            {"I[i] ->": "20*I[i]"},
        ],
    }


def test_a_computed_disease_free_state_with_ageing():
    leave, exits = 30 / 70, np.full(30, 0.02 + 30 / 70)
    exits[1] += 0.5
    exits[-1] = 0.02
    free = 0.02 / leave * np.cumprod(leave / exits)
    model = ageing(30)
    assert_allclose(vector(model, "at(S[age], 0)"), free, rtol=1e-8)
    given = model | {"disease_free": {"S[age]": free.tolist()}}
    assert values(model, ["R0", "survival(I[1])"]) == close(values(given, ["R0", "survival(I[1])"]))


def test_two_kinds_of_group_multiply():
    by_age, by_patch = (
        np.random.default_rng(2).uniform(0, 1, (5, 5)),
        np.array([[2, 1, 0], [1, 2, 1], [0, 3, 1]]),
    )
    model = {
        "groups": {"age": 5, "patch": ["north", "middle", "south"]},
        "arrays": {"C": by_age.tolist(), "M": by_patch.tolist()},
        "states": {"S[age, patch]": 1, "I[age, patch]": 0, "I[2, north]": 0.01},
        "infected": ["I"],
        "flows": [
            {"S[a, p] -> I[a, p]": "S[a, p]*sum(b, q, C[a, b]*M[p, q]*I[b, q])"},
            {"I[a, p] ->": "4*I[a, p]"},
        ],
        "disease_free": {"S[age, patch]": 1},
        "outputs": {"by_patch[p]": "sum(a, final_size(S[a, p]))"},
    }
    outputs = ["R0", "final_size", "by_patch", "by_patch[south]", "sum(patch, by_patch[patch])"]
    r0, total, parts, south, again = values(model, outputs)
    assert r0 == close(
        max(np.linalg.eigvals(by_age).real) * max(np.linalg.eigvals(by_patch).real) / 4
    )
    assert [sum(parts), again, south] == close([total, total, parts[2]])


@pytest.mark.parametrize("route", ["registers", "vectors"])
def test_travel_between_patches_is_the_two_patch_model(route):
    rates = {"a1": 3, "a2": 0.5, "b1": 1, "b2": 2, "c1": 0.4, "c2": 0.7}
    model = {
        "groups": {"p": 2},
        "parameters": {"a[p]": [3, 0.5], "b[p]": [1, 2], "c[p, p]": [[0, 0.4], [0.7, 0]]},
        "states": {"I[p]": 0, "I[1]": 2},
        "infected": ["I"],
        "flows": [
            {"-> I[i]": "a[i]*I[i]"},
            {"I[i] ->": "b[i]*I[i]"},
            {"I[i] -> I[j]": "c[i, j]*I[i]"},
        ],
    }
    plain = {
        "parameters": rates,
        "states": {"I1": 2, "I2": 0},
        "infected": ["I1", "I2"],
        "flows": [
            {"-> I1": "a1*I1"},
            {"-> I2": "a2*I2"},
            {"I1 ->": "b1*I1"},
            {"I2 ->": "b2*I2"},
            {"I1 -> I2": "c1*I1"},
            {"I2 -> I1": "c2*I2"},
        ],
    }
    outputs = ["R0", "growth_rate", "extinction", "extinction(horizon=1)"]
    assert values(model, outputs, {"c[2, 1]": 0.1}, **by(route)) == close(
        values(plain, outputs, {"c2": 0.1})
    )


def test_equations_with_groups():
    model = uniform(20)
    del model["flows"]
    model["equations"] = {
        "S[i]": "-force*S[i]",
        "E[i]": "force*S[i] - c*E[i]",
        "I[i]": "c*E[i] - b*I[i]",
        "R[i]": "b*I[i]",
    }
    model["new_infections"] = {"E[i]": "force*S[i]"}
    outputs = ["R0", "final_size", "final_size(S[3])"]
    assert values(model, outputs) == close(values(uniform(20), outputs))


def test_stays_in_a_few_groups():
    model = uniform(2)
    model["flows"][1] = {"E[i] -> I[i]": {"after": 0.05, "name": "onsets"}}
    outputs = ["R0", "integral(onsets, 0, 1)"]
    assert values(model, outputs) == close(values(ungrouped(model), outputs))


def test_an_entry_of_an_array_is_a_parameter():
    groups = Groups.random(4, 4, "dense")
    model = groups.model()
    scan = Scan(
        model, ["R0", "with(R0, C[2, 3]=0)"], {"C[2,3]": [0, 5]}, {"b[ 1 ]": 3}, **by("vectors")
    )
    groups.contacts[1, 2], groups.recovery[0] = 5, 3
    assert scan["R0"][1] == close(groups.reproduction())
    assert scan["with(R0, C[2, 3]=0)"] == close([scan["R0"][0]] * 2)
    assert xarray.load_dataset("scan.h5", engine="netcdf4")["out0"].dims == ("C[2,3]",)
    floqscan("run", "scan.h5", "-o", "again.h5", **by("vectors"))
    assert_allclose(xarray.load_dataset("again.h5", engine="h5netcdf")["out0"], scan["R0"])
    shares = values(
        model,
        [f"elasticity(R0, C[{i}, {j}])" for i in range(1, 5) for j in range(1, 5)],
        **by("vectors"),
    )
    assert sum(shares) == close(1, 1e-6)


def test_simulate_gives_every_group():
    groups = Groups.random(5, 25, "ring")
    floqscan("simulate", write_model(groups.model()), "--until", 2, "--every", 0.5, "-o", "run.csv")
    assert Path("run.csv").read_text().startswith("t,S[1],S[2],")
    found = np.loadtxt("run.csv", delimiter=",", skiprows=1)
    assert_allclose(
        found[:, 1:].T, groups.outbreak(found[:, 0]).reshape(75, -1), rtol=1e-7, atol=1e-15
    )


@pytest.mark.parametrize(
    ("settings", "output", "expected"),
    [
        ({"e": 1.6}, "R0", "invalid"),
        ({"C[3,4]": -0.01}, "R0", "invalid"),
        ({"c[2]": -1}, "growth_rate", "invalid"),
        ({"e": 1.6}, "survival(I[1], horizon=1)", "invalid"),
        ({"a": 50}, "type_R(E[1])", "undefined"),
        ({"c[2]": 1e9}, "R0", "step_limit"),
        ({"a": 0}, "R0", 0),
        ({"a": 0.1}, "survival(I[1])", 0),
    ],
)
def test_hard_points_get_a_status(settings, output, expected):
    found = evaluate(Groups.random(4, 4, "dense").model(), [output], settings, **by("vectors"))[
        output
    ]
    assert (found["status"] if isinstance(expected, str) else found["value"]) == expected


@pytest.mark.parametrize("group", [1, 2, 3, 4])
def test_a_group_that_never_recovers_gives_no_r0(group):
    # Its multiplier is exactly 1: the error of a pass decides between none and too little recovery.
    model = Groups.random(4, 4, "dense").model()
    found = evaluate(model, ["R0"], {f"b[{group}]": 0}, **by("vectors"))["R0"]
    assert found["status"] in ("undefined", "ill_conditioned")


@pytest.mark.slow
def test_registers_take_over_the_stiff_points_of_the_large_route():
    outputs, axes = ["R0", "type_R(E)", "growth_rate", "with(R0, a=7)"], {"c": [20, 1e9]}
    found, expected = (Scan(model, outputs, axes) for model in (uniform(3), ungrouped(uniform(1))))
    for output in outputs:
        assert_allclose(found[output], expected[output], rtol=3e-8, err_msg=output)


def test_a_point_does_not_depend_on_its_neighbours():
    model, outputs = Groups.random(4, 4, "ring").model(), ["R0", "growth_rate", "survival(I[1])"]
    whole = Scan(model, outputs, {"e": "0:1:11"}, **by("vectors"))
    part = Scan(model, outputs, {"e": [1, 0.5]}, **by("vectors"))
    for output in outputs:
        assert list(part[output]) == [whole[output][10], whole[output][5]]


def test_the_shipped_contacts_are_reciprocal():
    model = read_model("seir-age-terms")
    gaps = [
        f"sum(i, j, abs(people[i]*{name}[i, j] - people[j]*{name}[j, i]))"
        for name in ("home", "class")
    ]
    assert values(model, [*gaps, "sum(people)"]) == pytest.approx([0, 0, 1], abs=1e-13)
