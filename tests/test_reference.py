"""Published and recomputed values, through the real program. data/reference.csv explains itself."""

import pytest

import validation
from program import ROOT, Scan
from reference import compute, read_rows

ROWS = [row for row in read_rows() if row["output"]]
QUICK_MODELS = {
    "sir-seasonal",
    "seir-seasonal",
    "seir-fixed-latency",
    "measles-seir-linear",
    "sir-vital",
}


def test_every_row_has_an_output_or_a_reason():
    rows = read_rows()
    assert all(bool(row["output"]) != bool(row["exempt"]) for row in rows)
    assert len(ROWS) >= 400


def as_case(row):
    marks = [] if row["model"] in QUICK_MODELS else [pytest.mark.slow]
    return pytest.param(row, id=f"{row['model']}:{row['quantity']}", marks=marks)


@pytest.mark.parametrize("row", [as_case(row) for row in ROWS])
def test_reference_value(row):
    assert compute(row) == pytest.approx(float(row["value"]), rel=float(row["rel_tol"]), abs=0)


def test_the_validation_page_is_current():
    text = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    shown = iter(line.split(" | ")[4] for line in text.splitlines() if line.startswith("| `"))

    def checked_figure(row):
        figure = next(shown)
        allowed = float(row["rel_tol"]) + 5e-7
        assert float(figure) == pytest.approx(float(row["value"]), rel=allowed, abs=0)
        return figure

    assert text == validation.page(checked_figure), "run scripts/validation"


# The characteristic values a0, b1 and a1 at q = 1, and on which side of each the motion is stable.
@pytest.mark.parametrize(("a", "side"), [(-0.45513860, 1), (-0.11024882, -1), (1.85910807, 1)])
def test_mathieu_changes_stability(a, side):
    scan = Scan("mathieu", ["floquet_multiplier"], {"a": [a + side * 1e-6, a - side * 1e-6]})
    stable, unstable = scan["floquet_multiplier"]
    assert stable == pytest.approx(1, abs=1e-7)
    assert unstable > 1 + 1e-4
