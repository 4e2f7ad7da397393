"""The outbreak quantities and their options, against the oracle."""

import pytest

import random_models
from oracle_model import Model
from oracle_outbreak import Outbreak
from program import Scan, evaluate, read_model


def compare(model, axes, queries, parameters=None, until=None):
    """`queries` maps each output to a function that gets it from the oracle."""
    scan = Scan(model, list(queries), axes, parameters)
    for index, point in scan.points():
        oracle = Outbreak(Model(model, (parameters or {}) | point), until)
        found = {output: scan[output][index] for output in queries}
        expected = {output: query(oracle) for output, query in queries.items()}
        assert found == pytest.approx(expected, rel=1e-7, abs=0), point
    return scan


def shape_queries(x, option=""):
    return {
        f"peak({x}{option})": lambda oracle: oracle.peak(x)[1],
        f"peak_time({x}{option})": lambda oracle: oracle.peak(x)[0],
        f"waves({x}{option})": lambda oracle: len(oracle.waves(x)),
        f"trough({x}{option})": lambda oracle: oracle.trough(x),
    }


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        (random_models.staged, 11),
        (random_models.staged_constant, 12),
        (random_models.overridden, 13),  # which must not change the final size
        (random_models.two_strains, 14),
    ],
)
def test_outbreak_to_its_end(family, seed):
    model = family(seed)
    queries = shape_queries(" + ".join(model["infected"])) | {
        "final_size": Outbreak.final_size,
        "final(S)": lambda oracle: oracle.at("S", oracle.end),
    }
    compare(model, {"k": [1.5, 2.5], "t0": [0.6]}, queries)


@pytest.mark.parametrize(
    ("family", "seed"),
    [
        (random_models.staged_equations, 15),
        (random_models.births_and_waning, 16),
        (random_models.mosquitoes, 17),
    ],
)
def test_outbreak_until_a_date(family, seed):
    model = family(seed)
    last = model["infected"][-1]
    mixed = f"k*S*{last}*(2 + sin(t))"
    queries = shape_queries(" + ".join(model["infected"]), ", until=5") | {
        "final(R, until=5)": lambda oracle: oracle.at("R", 5),
        f"at({last}, t0 + 1.3)": lambda oracle: oracle.at(last, oracle.start + 1.3),
        f"integral({mixed}, 1.1, 4.2)": lambda oracle: oracle.integral(mixed, 1.1, 4.2),
    }
    if family is random_models.mosquitoes:
        queries["final_size(S, until=5)"] = lambda oracle: 1 - oracle.at("S", 5)
        queries["final_size(M, until=5)"] = lambda oracle: oracle.infections("M")
    else:
        queries["final_size(until=5)"] = Outbreak.final_size
    compare(model, {"k": [1.2, 2.5], "t0": [0.6]}, queries, until=5)


def test_hosts_and_vectors_are_counted_apart():
    queries = {
        "final_size(S1)": lambda oracle: 3 + oracle.infections("S1"),
        "final_size(S2)": lambda oracle: 5 + oracle.infections("S2"),
    }
    compare(read_model("sir-sir-vector"), {"t0": [2, 7]}, queries, {"I10": 3, "I20": 5})


def test_replenished_vectors_still_let_the_outbreak_end():
    queries = {"final_size": Outbreak.final_size} | shape_queries("E + I")
    del queries["trough(E + I)"]
    compare(read_model("chikungunya-reunion"), {"t0": [28, 100]}, queries)


# A first wave, a trough near 1e-12 and a larger second wave.
TWO_WAVES = {"a": 128, "b": 100, "e": 0.8}


def test_waves_by_number():
    queries = shape_queries("I") | {
        "peak(I, wave=1)": lambda oracle: oracle.waves("I")[0][1],
        "peak_time(I, wave=1)": lambda oracle: oracle.waves("I")[0][0],
        "peak_time(I, wave=2)": lambda oracle: oracle.waves("I")[1][0],
    }
    scan = compare(read_model("sir-seasonal"), {"t0": [0.16, 0.17]}, queries, TWO_WAVES)
    assert list(scan["waves(I)"]) == [2, 2]


def test_a_wave_that_never_comes_is_undefined():
    found = evaluate("sir-seasonal", ["peak(I, wave=3)"], TWO_WAVES | {"t0": 0.16})
    assert found["peak(I, wave=3)"] == {"value": None, "status": "undefined"}


def test_prominence_hides_a_small_wave():
    queries = {
        "waves(I, prominence=0.5)": lambda oracle: len(oracle.waves("I", 0.5)),
        "trough(I, prominence=0.5)": lambda oracle: oracle.trough("I", 0.5),
    }
    scan = compare(read_model("sir-seasonal"), {"t0": [0.16]}, queries, TWO_WAVES)
    assert scan["waves(I, prominence=0.5)"] == 1


def test_a_falling_start_is_a_wave_only_if_nothing_is_higher():
    axes, parameters = {"i": [1e-2, 0.2]}, {"e": 1, "t0": 0.4}
    scan = compare(read_model("sir-seasonal"), axes, shape_queries("I"), parameters)
    assert list(scan["waves(I)"]) == [1, 2]


def test_a_rising_end_is_a_wave():
    queries = shape_queries("I", ", until=60")
    scan = compare(read_model("sir"), {"a": [0.45, 0.5]}, queries, until=60)
    assert list(scan["peak_time(I, until=60)"]) == pytest.approx([60, 60])


def test_a_window_of_dates():
    counted = "final_size(from=0.5, until=2) - final_size(from=0.5, until=0.95)"
    queries = {
        "peak(I, until=0.5)": lambda oracle: oracle.peak("I", end=0.5)[1],
        "peak(I, from=0.3, until=0.6)": lambda oracle: oracle.peak("I", 0.3, 0.6)[1],
        "peak_time(I, from=0.5)": lambda oracle: oracle.peak("I", 0.5)[0],
        counted: lambda oracle: oracle.infections(begin=0.95, end=2),
    }
    compare(read_model("sir-seasonal"), {"t0": [0.16, 0.17]}, queries, TWO_WAVES)


@pytest.mark.parametrize("name", ["sir-seasonal", "seir-seasonal"])
def test_fade_out_ends_the_outbreak_in_the_trough(name):
    cut = "final_size(fade_out=1e-7)"
    queries = {
        "final_size": Outbreak.final_size,
        cut: lambda oracle: oracle.final_size(oracle.fade_out(1e-7)),
    }
    scan = compare(read_model(name), {"t0": [0.2, 0.3]}, queries, {"e": 1})
    assert all(scan[cut] < scan["final_size"] / 2)


def test_a_persisting_infection_has_no_final_size():
    found = evaluate(random_models.births_and_waning(16), ["final_size"], {"k": 2.5})["final_size"]
    assert found["status"] in ("undefined", "not_converged")
    assert found["value"] is None
