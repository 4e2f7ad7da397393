"""The shipped scans are found by name, wherever the program is."""

from pathlib import Path

import pytest
import yaml

from program import ROOT, floqscan

SCANS = {path.stem: path.read_text(encoding="utf-8") for path in ROOT.glob("scans/*.yaml")}


def test_scans_lists_each_with_its_title():
    listed = dict(line.split(None, 1) for line in floqscan("scans").stdout.splitlines())
    assert listed == {name: yaml.safe_load(text)["about"] for name, text in SCANS.items()}


@pytest.mark.parametrize("name", sorted(SCANS))
def test_every_scan_is_printed_and_loaded_as_its_file_is(name):
    assert floqscan("scans", name).stdout == SCANS[name]
    from_file = floqscan("check", ROOT / "scans" / f"{name}.yaml").stdout
    assert floqscan("check", f"scans/{name}.yaml").stdout == from_file
    assert floqscan("check", name).stdout == from_file, "does a model have this name?"


@pytest.mark.parametrize("name", ["resonance", "scans/resonance.yaml"])
def test_a_file_wins_over_a_shipped_scan(name):
    Path("scans").mkdir()
    Path(name).write_text("model: sir")
    assert floqscan("check", name).stdout.startswith("Model: sir\n")


def test_no_file_stands_in_for_the_model_of_a_shipped_scan():
    Path("seir-fixed-latency").write_text(floqscan("models", "sir").stdout)
    assert floqscan("check", "resonance").stdout.startswith("Model: seir-fixed-latency\n")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "resonanse"], "no shipped model or scan 'resonanse'; did you mean 'resonance'?"),
        (["run", "resonance.yaml"], "did you mean 'resonance'?"),
        (["run", "mine/resonance.yaml"], "there is no file 'mine/resonance.yaml'"),
        (["run", "xyzzy"], "'floqscan models' and 'floqscan scans' list them"),
        (["scans", "resonanse"], "no shipped scan 'resonanse'; did you mean 'resonance'?"),
    ],
)
def test_a_wrong_name_is_explained(words, message):
    assert message in floqscan(*words, status=2).stderr
