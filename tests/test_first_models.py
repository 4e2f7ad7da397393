"""Three models as a newcomer writes them, and the slips that are easy to make on the way."""

import pytest

from program import evaluate, floqscan, request_words, values, write_model

FLU = {
    "time_unit": "day",
    "period": 365,
    "parameters": {"r": 2, "D": 3, "L": {"value": 4, "unit": "year"}, "e": 0.1, "N": 5e5},
    "states": {"S": "N - 10", "I": 10, "R": 0},
    "infected": ["I"],
    "flows": [
        {"S -> I": "r/D*(1 + e*cos(2*pi*t/365))*S*I/N"},
        {"I -> R": "I/D"},
        {"R -> S": "R/(365*L)"},
    ],
}
TUBERCULOSIS = {
    "period": 1,
    "parameters": {"beta": 10, "p": 0.1, "k": 0.002, "mu": "1/70", "d": 0.15, "gamma": 1},
    "define": {"N": "S + L + I + R", "force": "beta*I/N"},
    "states": {"S": 99990, "L": 0, "I": 10, "R": 0},
    "infected": ["L", "I"],
    "flows": [
        {"-> S": "mu*1e5"},
        {"S -> L": "(1 - p)*force*S"},
        {"S -> I": "p*force*S"},
        {"L -> I": "k*(1 + 0.3*cos(2*pi*(t - 0.25)))*L"},
        {"I -> R": "gamma*I"},
        {"I ->": "(mu + d)*I"},
        *({f"{state} ->": f"mu*{state}"} for state in "SLR"),
    ],
}
CHOLERA = {
    "period": 365,
    "parameters": {"H": 1e4, "n": 1e-4, "K": 1e6, "r": 0.2, "m": 0.33, "shed": 10},
    "states": {"S": "H - 1", "I": 1, "R": 0, "B": 0},
    "infected": ["I", "B"],
    "flows": [
        {"-> S": "n*H"},
        {"S -> I": "(1 + 0.5*sin(2*pi*t/365))*B/(K + B)*S"},
        {"I -> R": "r*I"},
        {"-> B": {"rate": "shed*I", "infection": False}},
        {"B ->": "m*B"},
        *({f"{state} ->": f"n*{state}"} for state in "SIR"),
    ],
}


def notes(model, output="1", parameters=None, status=0):
    return floqscan("eval", *request_words(model, [output], parameters, None), status=status).stderr


def with_flows(model, *flows):
    return model | {"flows": [*model["flows"], *flows]}


# By SciPy: DOP853, Brent's method on the monodromy matrix, shooting, and Kendall's integral.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (FLU, {"survival(I)": 0.5453779307, "final_size(until=365)/N": 0.8424908351}),
        (TUBERCULOSIS, {"R0": 1.808192099, "orbit_mean(I/N)*1e5": 118.6748167}),
        (CHOLERA, {"R0": 1.467660365, "final_size(until=365)": 8437.540816}),
    ],
)
def test_values(model, expected):
    assert values(model, list(expected)) == pytest.approx(list(expected.values()), rel=1e-8)


@pytest.mark.parametrize("model", [FLU, TUBERCULOSIS, CHOLERA])
def test_a_sound_model_gets_no_warning(model):
    assert notes(model) == ""


@pytest.mark.parametrize(
    ("rate", "more", "warns"),
    [
        ("R/L", {}, True),
        ("R/L*(1 + e*cos(2*pi*t/365))", {}, True),
        ("w*R", {"w": "1/L"}, True),
        ("R/L/365.25", {}, False),
        ("w*R", {"w": "1/(365*L)"}, False),
        ("R/(L*year)", {"year": 365}, False),
        ("R/1000", {}, False),
    ],
)
def test_years_in_a_model_of_days(rate, more, warns):
    flows = [*FLU["flows"][:2], {"R -> S": rate}]
    model = FLU | {"flows": flows, "parameters": FLU["parameters"] | more}
    assert ("L has the unit 'year', but time_unit is 'day'" in notes(model)) == warns


@pytest.mark.parametrize(
    ("model", "state"),
    [
        (CHOLERA | {"infected": ["I"], "flows": [*CHOLERA["flows"][:3], {"-> B": "shed*I"}]}, "B"),
        (TUBERCULOSIS | {"infected": ["I"]}, "L"),
        (with_flows(TUBERCULOSIS, {"R -> I": "0.02*R"}), "R"),
    ],
)
def test_a_carrier_that_is_not_listed_is_named(model, state):
    assert f"'infected' leaves out {state}," in notes(model)


def test_shedding_written_as_a_reaction():
    assert "'-> STATE: rate'" in notes(with_flows(CHOLERA, {"I -> I + B": "I"}), status=2)


def test_a_key_spelt_out():
    done = floqscan("check", write_model(FLU | {"definitions": {"x": 1}}), status=2)
    assert "did you mean 'define'?" in done.stderr


@pytest.mark.slow
def test_a_fade_out_at_the_first_case_is_pointed_out():
    assert "can end the outbreak at once" in notes(CHOLERA, "final_size(fade_out=1)")
    assert notes(CHOLERA, "final_size(fade_out=0.5)") == ""


@pytest.mark.slow
def test_an_unstable_orbit_is_pointed_out():
    assert "the orbit is unstable" in notes(FLU, "orbit_max(I)")
    assert notes(FLU, "orbit_max(I)", {"e": 0.01}) == ""


@pytest.mark.slow
def test_infection_that_takes_millennia_to_die_out_has_no_orbit():
    output = "orbit_mean(I/N)*1e5"
    assert evaluate(TUBERCULOSIS, [output], {"beta": 3})[output]["status"] == "undefined"
