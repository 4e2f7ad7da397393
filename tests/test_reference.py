"""Published and recomputed values, through the real program. data/reference.csv explains itself."""

import csv

import pytest

from program import DATA, Scan, values


def read_rows():
    lines = (DATA / "reference.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def compute(row):
    own = DATA / "models" / f"{row['model']}.yaml"
    model = own if own.exists() else row["model"]
    parameters = dict(pair.split("=") for pair in row["set"].split(";") if pair)
    return values(model, [row["output"]], parameters, row["tol"])[0]


ROWS = [row for row in read_rows() if row["output"]]


def test_every_row_has_an_output_or_a_reason():
    rows = read_rows()
    assert all(bool(row["output"]) != bool(row["exempt"]) for row in rows)
    assert len(ROWS) >= 400


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['model']}:{row['quantity']}")
def test_reference_value(row):
    assert compute(row) == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]), abs=0)


# The characteristic values a0, b1 and a1 at q = 1, and on which side of each the motion is stable.
@pytest.mark.parametrize(("a", "side"), [(-0.45513860, 1), (-0.11024882, -1), (1.85910807, 1)])
def test_mathieu_changes_stability(a, side):
    scan = Scan("mathieu", ["floquet_multiplier"], {"a": [a + side * 1e-6, a - side * 1e-6]})
    stable, unstable = scan["floquet_multiplier"]
    assert stable == pytest.approx(1, abs=1e-7)
    assert unstable > 1 + 1e-4
