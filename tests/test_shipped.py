"""Every shipped model and scan works as it stands."""

import json
from pathlib import Path

import pytest
import xarray
import yaml

from program import ROOT, floqscan, read_model


def shipped(folder):
    return sorted(path.stem for path in (ROOT / folder).glob("*.yaml"))


@pytest.mark.parametrize("name", shipped("models"))
def test_model_gives_its_outputs(name):
    model = read_model(name)
    assert model["name"] == name
    found = json.loads(floqscan("eval", name, "--json").stdout)
    assert found
    assert set(found) >= set(model.get("outputs", []))
    assert {key: one["status"] for key, one in found.items()} == dict.fromkeys(found, "ok")


@pytest.mark.parametrize("name", shipped("scans"))
def test_scan_runs_on_a_coarse_grid(name):
    path = ROOT / "scans" / f"{name}.yaml"
    scan = yaml.safe_load(path.read_text(encoding="utf-8"))
    coarse = []
    for parameter, axis in scan["axes"].items():
        if isinstance(axis, dict):
            scale = ":log" if axis.get("scale") == "log" else ""
            coarse += ["--vary", f"{parameter}={axis['from']}:{axis['to']}:12{scale}"]
    floqscan("run", path, *coarse)
    data = xarray.load_dataset(f"{name}.h5", engine="h5netcdf")
    for item in scan["outputs"]:
        (output,) = item if isinstance(item, dict) else [item]
        assert data[output].dims == tuple(scan["axes"])
        assert not data[f"{output}_status"].any()
        assert Path(f"{name}_{output}.png").read_bytes().startswith(b"\x89PNG")
