"""The schemas accept what the program accepts, and refuse the mistakes that it refuses."""

import re
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from program import DATA, ROOT, floqscan
from schemas import SCHEMAS, closed_maps, complaints, kind_of

FILES = [*ROOT.glob("models/*.yaml"), *ROOT.glob("scans/*.yaml"), *DATA.glob("models/*.yaml")]
# Each case replaces or adds lines of these. A key with the value '-' is removed.
PLAIN = {
    "model": "parameters: {a: 2}\nstates: {S: 1, I: 0.1}\ninfected: [I]\nflows: [S -> I: a*S*I]",
    "scan": "model: sir-seasonal",
}
FACTOR = "\nfactors: {a: {uniform: [1, 2]}}"
RIGHT = {
    "model": [
        "infected: I",
        "define:\nevents:\noutputs:",
        "time: continuous",
        "flows: {S → I: a*S*I, 'I ->': {rate: I, infection: 'no'}}",
        "flows: [I -> S: {after: 1, shape: 2, fraction: 1, name: exits}]",
        "flows: '-'\ntime: discrete\nequations: {S: S, I: a*I}\nnew_infections: {I: a*I}",
        "groups: {age: 2}\nparameters: {a: 2, 'b[age]': {value: [1, 2], min: [0, 0], unit: 1}}",
        "groups: {age: [young, old]}\narrays: {n: {file: rows.csv, column: e, header: true}}",
        "tables: {x: {file: rows.csv, time: a, value: e, interpolation: spline}}",
        "tables: {x: {times: [0, a], values: [1, 1/2], interpolation: step}}",
        "events: [{at: [1, a], set: {S: S/2}}]",
    ],
    "scan": [
        "outputs: R0\ncontours: 1\ntol: 1.0e-14",
        "outputs: {r: R0}\nset:\naxes:",
        "outputs: [r=R0, 1, z: final_size]",
        "axes: {a: {from: 1, to: 2*pi, points: 2^3, scale: linear}, e: [0, 1/2]}",
        "points: rows.csv",
        "points: {file: rows.csv, columns: [a]}",
        "points: {file: rows.csv, columns: {b: a}}",
        "study: prcc" + FACTOR,
        "study: {method: morris, levels: 6, seed: 0, max_failed: 1}" + FACTOR,
        "study: {method: sobol, second_order: true, samples: 2^8}" + FACTOR,
        "study: sobol\nfactors: {a: {triangular: [1, 2, 3]}, b: {lognormal: [0, 1], max: inf}}",
    ],
}
WRONG = {
    "model": [
        "states: '-'",
        "states: [S, I]",
        "flows: '-'",
        "equations: {S: 0, I: 0}",
        "new_infections: {I: a*S*I}",
        "params: {b: 1}",
        "time: daily",
        "infected: [I, I]",
        "parameters: {a: {unit: 1/day}}",
        "parameters: {a: {value: 1, units: 1/day}}",
        "flows: [S -> I]",
        "flows: [S to I: a*S*I]",
        "flows: [S -> I: {rate: a*S*I, after: 1}]",
        "flows: [S -> I: {rate: a*S*I, shape: 2}]",
        "flows: [S -> I: {rate: a*S*I, infection: maybe}]",
        "flows: [S -> I: {rate: min(a, 1)*S*I}]",
        "tables: {x: {times: [0, 1]}}",
        "tables: {x: {file: rows.csv, times: [0], values: [1]}}",
        "tables: {x: {times: [0], values: [1], interpolation: cubic}}",
        "events: [{at: 1}]",
        "events: {at: 1, set: {S: 0}}",
        "groups: {age: 0}",
        "groups: {age: 2}\narrays: {n: {path: rows.csv}}",
        "outputs: [R0]",
    ],
    "scan": [
        "model: '-'\naxes: {a: [1]}",
        "vary: {a: [1]}",
        "set: {a: [1, 2]}",
        "axes: {a: 1}",
        "axes: {a: []}",
        "axes: {a: {from: 1, to: 2}}",
        "axes: {a: {from: 1, to: 2, points: 2.5}}",
        "axes: {a: {from: 1, to: 2, points: 3, scale: ln}}",
        "axes: {b: [1]}\npoints: rows.csv",
        "axes: {b: [1]}\nstudy: sobol" + FACTOR,
        "points: {columns: [a]}",
        "tol: 1",
        "study: sobol",
        FACTOR,
        "study: fast" + FACTOR,
        "study: {method: sobol, levels: 4}" + FACTOR,
        "study: {method: morris, levels: 3}" + FACTOR,
        "study: sobol\nfactors: {a: [1, 2]}",
        "study: sobol\nfactors: {a: {uniform: [1, 2, 3]}}",
        "study: sobol\nfactors: {a: {uniform: [1, 2], normal: [1, 2]}}",
    ],
}


def key_lists_of_loaders():
    lists = r"(?:entry_check_keys\([^)\"]*?,|model_keys\[\] =)((?:\s*\"[a-z_ ]+\")+)"
    for source in ROOT.glob("host/*/*.c"):
        for keys in re.findall(lists, source.read_text(encoding="utf-8")):
            yield frozenset(keys.replace('"', "").split())


@pytest.mark.parametrize("kind", SCHEMAS)
def test_schema_is_valid_and_describes_every_key(kind):
    Draft7Validator.check_schema(SCHEMAS[kind])
    for keys in closed_maps(SCHEMAS[kind]):
        assert [key for key, value in keys.items() if not value.get("description")] == []


def test_schemas_have_the_keys_of_the_loaders():
    of_files = set(key_lists_of_loaders()) - {frozenset({"study", "factors"})}  # floqscan_study()
    assert {frozenset(keys) for keys in closed_maps(SCHEMAS)} == of_files


def test_shipped_files_are_valid():
    texts = {path.name: path.read_text(encoding="utf-8") for path in FILES}
    found = {name: complaints(kind_of(text), text) for name, text in texts.items()}
    assert found == {name: [] for name in texts}


@pytest.mark.parametrize(
    ("kind", "change", "is_right"),
    [
        (kind, change, cases is RIGHT)
        for cases in (RIGHT, WRONG)
        for kind in cases
        for change in cases[kind]
    ],
)
def test_schema_and_program_agree(kind, change, is_right):
    lines = {line.split(":")[0]: line for line in f"{PLAIN[kind]}\n{change}".splitlines()}
    text = "\n".join(line for line in lines.values() if not line.endswith("'-'"))
    Path("file.yaml").write_text(text, encoding="utf-8")
    Path("rows.csv").write_text("a,e\n1,0.5\n2,0.25\n")
    floqscan("check", "file.yaml", status=0 if is_right else 2)
    assert (complaints(kind, text) == []) == is_right
