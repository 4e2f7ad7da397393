"""Prints docs/validation.md from the reference table. scripts/validation runs it."""

from itertools import groupby

from reference import compute, read_rows

INTRODUCTION = """\
# Validation

`tests/data/reference.csv` holds {count} values, recomputed in double precision from the equations
of their sources. The tests run {checked} of them through floqscan. The other {exempt} record the
truncation error of one method, which nobody would map.

These are the rows for which the source prints a figure. `scripts/validation` computes them and
writes this page. The table has each row's output expression, and all of its parameters; those
shown here tell neighbouring rows apart.

The sources are N. Bacaër et al., *Matemática e Epidemias* (2022), and the thesis of Vieira (2011).
Figures were often read from a plot, or cut instead of rounded. Where the temperature is a stand-in,
its mean and amplitude are not the book's data.

| model | quantity | at | published | floqscan | source |
|---|---|---|---|---|---|
"""


def published_rows():
    rows = [row for row in read_rows() if row["published"] and row["output"]]
    return sorted(rows, key=lambda row: (row["model"], row["quantity"]))


def distinctions(rows):
    """For each of these rows, the settings that the others do not all share."""
    settings = [row["set"].split(";") for row in rows]
    shared = set.intersection(*map(set, settings))
    return [" ".join(pair for pair in own if pair not in shared) for own in settings]


def page(figure):
    """The page, with figure(row) as the computed values."""
    rows = read_rows()
    exempt = sum(bool(row["exempt"]) for row in rows)
    text = INTRODUCTION.format(count=len(rows), checked=len(rows) - exempt, exempt=exempt)
    for (model, quantity), group in groupby(
        published_rows(), lambda row: (row["model"], row["quantity"])
    ):
        alike = list(group)
        for row, setting in zip(alike, distinctions(alike), strict=True):
            cells = [f"`{model}`", quantity, setting, row["published"], figure(row), row["source"]]
            text += f"| {' | '.join(cells)} |\n"
    return text


if __name__ == "__main__":
    print(page(lambda row: f"{compute(row):.7g}"), end="")
