"""Published and recomputed values, through the real program. data/reference.csv explains itself."""

import csv

import pytest
from scipy.interpolate import PPoly, make_interp_spline

from program import DATA, Scan, values


def read_rows():
    lines = (DATA / "reference.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def turning_points(curve):
    return curve.derivative().roots(extrapolate=False)


REDUCTIONS = {
    "min": lambda curve: min(curve(turning_points(curve))),
    "max": lambda curve: max(curve(turning_points(curve))),
    "argmax": lambda curve: max(turning_points(curve), key=curve),
    "root": lambda curve: curve.roots(extrapolate=False)[0],
    "change": lambda curve: curve(curve.x[-1]) - curve(curve.x[0]),
    "coefficient1": lambda curve: curve(0, 1),
    "coefficient2": lambda curve: curve(0, 2) / 2,
}


def compute(row):
    own = DATA / "models" / f"{row['model']}.yaml"
    model = own if own.exists() else row["model"]
    parameters = dict(pair.split("=") for pair in row["set"].split(";") if pair)
    output = row["output"]
    if not row["over"]:
        return values(model, [output], parameters, row["tol"])[0]
    reduction, name, axis = row["over"].replace("=", " ").split()
    scan = Scan(model, [output], {name: axis}, parameters, row["tol"])
    x = scan.axes[name]
    spline = make_interp_spline(x, scan[output], k=min(7, len(x) - 1))
    return float(REDUCTIONS[reduction](PPoly.from_spline(spline)))


@pytest.mark.parametrize("row", read_rows(), ids=lambda row: f"{row['model']}:{row['quantity']}")
def test_reference_value(row):
    assert compute(row) == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]), abs=0)


# The characteristic values a0, b1 and a1 at q = 1, and on which side of each the motion is stable.
@pytest.mark.parametrize(("a", "side"), [(-0.45513860, 1), (-0.11024882, -1), (1.85910807, 1)])
def test_mathieu_changes_stability(a, side):
    scan = Scan("mathieu", ["floquet_multiplier"], {"a": [a + side * 1e-6, a - side * 1e-6]})
    stable, unstable = scan["floquet_multiplier"]
    assert stable == pytest.approx(1, abs=1e-7)
    assert unstable > 1 + 1e-4
