"""Every shipped model and scan works as it stands."""

import json
from pathlib import Path

import numpy as np
import pytest
import xarray
import yaml

from program import ROOT, floqscan, read_model

pytestmark = pytest.mark.slow

EXPECTED_FAILURES = {"leprosy-1": {"R0": "undefined", "growth_rate": "undefined"}}
# Scans that reach where there is no Hopf point, or into chaos.
WITH_GAPS = {
    "leprosy-curves": {"undefined"},
    "measles-attractors": {"undefined", "not_converged", "ill_conditioned"},
}


def shipped(folder):
    return sorted(path.stem for path in (ROOT / folder).glob("*.yaml"))


@pytest.mark.parametrize("name", shipped("models"))
def test_model_gives_its_outputs(name):
    model = read_model(name)
    assert model["name"] == name
    found = json.loads(floqscan("eval", name, "--json").stdout)
    assert found
    assert set(found) >= set(model.get("outputs", []))
    failed = {key: one["status"] for key, one in found.items() if one["status"] != "ok"}
    assert failed == EXPECTED_FAILURES.get(name, {})


@pytest.mark.parametrize("name", shipped("scans"))
def test_scan_runs_on_a_coarse_grid(name):
    path = ROOT / "scans" / f"{name}.yaml"
    scan = yaml.safe_load(path.read_text(encoding="utf-8"))
    coarse = ["--samples", 256] if "study" in scan else []
    dimensions = tuple(scan.get("axes", ["point"]))
    for parameter, axis in scan.get("axes", {}).items():
        if isinstance(axis, dict):
            scale = ":log" if axis.get("scale") == "log" else ""
            coarse += ["--vary", f"{parameter}={axis['from']}:{axis['to']}:12{scale}"]
    floqscan("run", path, *coarse)
    data = xarray.load_dataset(f"{name}.h5", engine="h5netcdf")
    for item in scan["outputs"]:
        (output,) = item if isinstance(item, dict) else [item]
        assert data[output].dims[: len(dimensions)] == dimensions
        status = data[f"{output}_status"]
        names = np.array(status.flag_meanings.split())[status]
        assert set(names.flat) <= {"ok"} | WITH_GAPS.get(name, set())
        assert np.mean(names == "ok") > 0.5
        assert Path(f"{name}_{output}.png").read_bytes().startswith(b"\x89PNG")
