"""The reference values in single precision, on devices without doubles."""

import json
import re

import pytest

from program import floqscan, request_words
from reference import read_rows, request_of
from runs import sabotage

MESA = {"RUSTICL_ENABLE": "llvmpipe", "LP_CL": "1"}


def mesa_device():
    return re.search(r"^(\d+) .*\(rusticl\)", floqscan("devices", env=MESA).stdout, re.M)[1]


def compiles_for_minutes_on_mesa(row):
    return row["model"] == "leishmaniasis-gamma" or "L=0.01;" in row["set"]


def outcome(row, flags, env):
    words = request_words(*request_of(row), None)
    done = floqscan("eval", *words, "--json", "--precision", "single", *flags, env=env)
    found = json.loads(done.stdout)["out0"]
    if "no single-precision form" in done.stderr:
        return "no form"
    if found["status"] != "ok":
        assert found["status"] == "ill_conditioned", row
        return "flagged"
    allowed = max(1e-3, float(row["rel_tol"]))
    assert found["value"] == pytest.approx(float(row["value"]), rel=allowed, abs=0), row
    return "ok"


@pytest.mark.parametrize("driver", ["Mesa", "PoCL"])
def test_references_are_right_or_flagged_and_seldom_flagged(driver):
    rows = [row for row in read_rows() if row["output"]]
    flags, env = [], sabotage(NO_DOUBLES=1)
    if driver == "Mesa":
        # The dengue models repeat these kernels at larger sizes, which Mesa compiles slowly.
        rows = [
            row
            for row in rows
            if not compiles_for_minutes_on_mesa(row) and "Bacaer" in row["source"]
        ]
        flags, env = ["--device", mesa_device()], MESA
    outcomes = [outcome(row, flags, env) for row in rows]
    assert outcomes.count("ok") > 150
    assert outcomes.count("flagged") < 0.05 * outcomes.count("ok")


def test_loops_that_mesa_cuts_short_give_no_wrong_number():
    """These thousands of steps take far more than the 65,535 turns that it allows a launch."""
    words = [
        "eval",
        "seir-seasonal",
        "--set",
        "T=40",
        "--compute",
        "x=R0(method=floquet)",
        "--json",
    ]
    exact = json.loads(floqscan(*words).stdout)["x"]["value"]
    done = floqscan(*words, "--precision", "single", "--device", mesa_device(), env=MESA)
    assert json.loads(done.stdout)["x"]["value"] == pytest.approx(exact, rel=1e-3)


def test_the_default_device_is_not_a_renderer():
    report = floqscan("devices", env=MESA).stdout
    assert re.search(r"Portable Computing Language.*\[default\]", report)
    assert "graphics drivers on the CPU come last" in report


def test_the_bench_passes_a_sound_device_and_fails_a_wrong_one():
    assert floqscan("devices", "--bench").stdout.count("ok, error") == 6
    assert "FAILED" in floqscan("devices", "--bench", env=sabotage(WRONG_QUEUE=1), status=1).stdout
