"""What users write is read as they meant it, and stays text in all that is written."""

import csv
import io
import os
from pathlib import Path
from xml.etree import ElementTree

import h5py
import pytest
import yaml

from program import floqscan, values, write_model

MARKUP = '</svg><script>x</script> & "%s%n" */ \\ #error\n=1+1,@x'

MODEL = """\
name: heat
about: Contact at 30 °C
parameters:
  a: {value: 3, min: 0}
  b: 2
define:
  contact: a - 1/2
states:
  S: 1
  I: 1e-3
infected: [I]
flows:
  - S -> I: {rate: contact*S*I}
  - I ->: b*I
tables:
  heat: {times: [0, 1], values: [1, 2]}
events:
  - {at: 1, set: {S: S/2}}
disease_free:
  S: 1
outputs:
  twice: 2*a
"""

EQUATIONS = """\
states: {S: 1, I: 1e-3}
infected: [I]
equations: {S: -S*I, I: S*I - I}
new_infections: {I: S*I}
"""

SCAN = """\
model: sir
set:
  b: 1
axes:
  a: {from: 1, to: 2, points: 3}
outputs:
  - r: R0
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_model_in_any_encoding(encoding, newline):
    Path("clean.yaml").write_text(MODEL, encoding="utf-8")
    Path("saved.yaml").write_text(MODEL, encoding=encoding, newline=newline)
    report = floqscan("check", "saved.yaml").stdout
    assert "30 °C" in report
    assert report == floqscan("check", "clean.yaml").stdout


def test_signs_pasted_from_a_paper():
    model = {
        "parameters": {"a": "2×1.5", "b": 2},
        "states": {"S": 1, "I": "1e−3"},
        "infected": ["I"],
        "flows": [{"S → I": "(a − 5e−1) × S·I"}, {"I ->": "b⋅I"}],
    }
    found = values(model, ["R0", "−2·b × 10^−1"], {"b": "3 − 2×1"})
    assert found == pytest.approx([2.5, -0.2])


def maps_in(node):
    if isinstance(node, yaml.MappingNode):
        yield node
        for _, value in node.value:
            yield from maps_in(value)
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from maps_in(item)


def with_extra_key(text, key=None):
    """Yields the file with one more key, by default a repeated one, in each of its maps in turn."""
    for index in range(len(list(maps_in(yaml.compose(text))))):
        top = yaml.compose(text)
        entries = list(maps_in(top))[index].value
        name = key or entries[0][0].value
        entries.append(tuple(yaml.ScalarNode("tag:yaml.org,2002:str", x) for x in (name, "x")))
        yield name, yaml.serialize(top)


@pytest.mark.parametrize("text", [MODEL, EQUATIONS, SCAN], ids=["flows", "equations", "scan"])
def test_a_repeated_or_unknown_key_at_every_level(text):
    Path("input.yaml").write_text(text, encoding="utf-8")
    floqscan("check", "input.yaml")
    for key, spoilt in with_extra_key(text):
        Path("input.yaml").write_text(spoilt, encoding="utf-8")
        assert f"'{key}' appears twice" in floqscan("check", "input.yaml", status=2).stderr
    for key, spoilt in with_extra_key(text, "no such key"):
        Path("input.yaml").write_text(spoilt, encoding="utf-8")
        assert key in floqscan("check", "input.yaml", status=2).stderr


def run_sir(rate, state, output, text, env=None):
    model = {
        "name": text,
        "about": text,
        "time_unit": text,
        "parameters": {rate: {"value": 2, "unit": text, "about": text}},
        "states": {"S": 1, state: 0.01},
        "infected": [state],
        "flows": [{f"S -> {state}": f"{rate}*S*{state}"}, {f"{state} ->": state}],
    }
    words = ["--vary", f"{rate}=2,3", "--compute", f"{output}=peak_time({state})"]
    floqscan("run", write_model(model), *words, "-o", "r.h5", "--force", "--no-plot", env=env)
    return list(csv.reader(io.StringIO(floqscan("export", "r.h5").stdout)))


def test_names_and_texts_never_enter_a_kernel():
    env = {"FLOQSCAN_CACHE": "cache"}
    plain = run_sir("a", "I", "x", "plain", env)
    kernels = sorted(os.listdir("cache"))
    odd = run_sir("kernel", "double", "β", MARKUP, env)
    assert odd == [["kernel", "β", "β_status"], *plain[1:]]
    # A cached kernel is named after its source.
    assert sorted(os.listdir("cache")) == kernels != []


def test_markup_stays_text_in_results_and_pictures():
    run_sir("a", "I", "x", MARKUP)
    floqscan("run", "r.h5", "-o", "again.h5", "--no-plot")
    with h5py.File("again.h5") as file:
        assert file.attrs["title"].decode() == file["a"].attrs["units"].decode() == MARKUP
    floqscan("plot", "again.h5", "-o", "x.svg")
    tags = {element.tag.split("}")[1] for element in ElementTree.parse("x.svg").iter()}
    assert (
        {"svg", "path"} <= tags <= {"svg", "defs", "g", "symbol", "use", "path", "rect", "clipPath"}
    )


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(1,2)", "'@SUM(1,2)"),
        ("+x", "'+x"),
        ("-x", "'-x"),
        ("\t=x", "'\t=x"),
        ('a"\n=b', 'a"\n=b'),
    ],
)
def test_no_exported_cell_is_a_formula(name, heading):
    assert floqscan("eval", "sir", "--compute", f"{name}=a", status=2).stdout == ""
    floqscan("run", "sir", "--compute", "x=-2", "-o", "r.h5", "--no-plot")
    with h5py.File("r.h5", "r+") as file:
        file.move("x", name)
        file.move("x_status", f"{name}_status")
        file.attrs["outputs"] = name
    rows = list(csv.reader(io.StringIO(floqscan("export", "r.h5").stdout)))
    assert rows == [[heading, f"{heading}_status"], ["-2", "ok"]]
