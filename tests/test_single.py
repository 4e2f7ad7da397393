"""Single precision is right to its tolerance or says that it is not."""

import h5py
import numpy as np
import pytest

from program import Scan, floqscan
from runs import sabotage

SINGLE = ["--precision", "single"]
NO_DOUBLES = sabotage(NO_DOUBLES=1)

# Each with the least share that floats must resolve.
MAPS = {
    "final size": ("sir-seasonal", ["final_size"], {"t0": "0:1:60", "e": "0:1:60"}, {}, 0.95),
    "R0": ("seir-seasonal", ["R0", "growth_rate"], {"c": "2:365:50:log", "e": "0:1:50"}, {}, 0.95),
    "deep troughs": (
        "seir-seasonal",
        ["final_size"],
        {"T": "1:20:40", "t0": "0:10:40"},
        {"e": 1},
        0.3,
    ),
    "a difference": (
        "seir-fixed-latency",
        ["growth_rate - with(growth_rate, e=0)"],
        {"L": "0:3:80", "e": "0:1:40"},
        {},
        0.5,
    ),
    "a threshold": ("seir-seasonal", ["R0 > 1"], {"a": "103.40:103.41:2000"}, {}, 0.9),
    "beyond the range": ("sir-seasonal", ["growth_rate"], {"a": "1e-40:1e40:41:log"}, {}, 0.3),
    "late dates": ("sir-seasonal", ["final_size"], {"t0": "1:1e7:400:log"}, {}, 0.2),
}


def scale_of(output, exact):
    """A growth rate near 0 is accurate against the rates that it comes from."""
    return np.maximum(abs(exact), 1 if output == "growth_rate" else 0)


@pytest.mark.parametrize("name", MAPS)
def test_a_value_is_right_or_flagged_and_then_redone(name):
    model, outputs, axes, parameters, least_share = MAPS[name]
    exact = Scan(model, outputs, axes, parameters)
    flagged = Scan(model, outputs, axes, parameters, flags=SINGLE, env=NO_DOUBLES)
    redone = Scan(model, outputs, axes, parameters, flags=SINGLE)
    for output in outputs:
        exists, resolved = exact.status[output] == "ok", flagged.status[output] == "ok"
        assert set(flagged.status[output].flat) <= {"ok", "ill_conditioned"}
        assert resolved.mean() >= least_share
        assert (redone.status[output] == "ok")[exists].all()
        allowed = 1e-3 * scale_of(output, exact.raw[output])
        assert (abs(flagged.raw[output] - exact.raw[output]) <= allowed)[resolved].all()
        assert (abs(redone.raw[output] - exact.raw[output]) <= allowed)[exists].all()


def test_it_is_never_chosen_silently():
    assert "--precision single" in floqscan("eval", "sir", env=NO_DOUBLES, status=1).stderr
    words = ["run", "seir-seasonal", "--vary", "e=0:1:9", "--compute", "R0", "--no-plot", *SINGLE]
    done = floqscan(*words, "--tol", "1e-9")
    assert "cannot reach a tolerance" in done.stderr
    assert "in single precision" in done.stdout
    assert "in single precision" in floqscan("run", "seir-seasonal.h5", "-o", "again.h5").stdout
    with h5py.File("again.h5") as file:
        assert (file.attrs["precision"], file.attrs["tolerance"]) == (b"single", 1e-3)
    again = floqscan("run", "again.h5", "--precision", "double", "-o", "double.h5", "--no-plot")
    assert "tolerance 1e-08" in again.stdout


def test_a_quantity_without_a_single_form_takes_doubles_or_the_flag():
    words = ["eval", "measles-seir-linear", "--compute", "survival(I)"]
    done = floqscan(*words, *SINGLE)
    assert "computed in double" in done.stderr
    assert float(done.stdout.split()[1]) == pytest.approx(float(floqscan(*words).stdout.split()[1]))
    assert "ill_conditioned" in floqscan(*words, *SINGLE, env=NO_DOUBLES).stdout


def test_no_value_depends_on_the_tile():
    model, outputs, axes, parameters, _ = MAPS["a difference"]
    whole, tiled = (
        Scan(model, outputs, axes, parameters, flags=SINGLE, env={"FLOQSCAN_TILE": tile})
        for tile in ("65536", "37")
    )
    np.testing.assert_array_equal(whole[outputs[0]], tiled[outputs[0]])
