"""Reads data/reference.csv, and computes its rows with the real program."""

import csv

from program import DATA, values


def read_rows():
    lines = (DATA / "reference.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def compute(row):
    own = DATA / "models" / f"{row['model']}.yaml"
    model = own if own.exists() else row["model"]
    parameters = dict(pair.split("=") for pair in row["set"].split(";") if pair)
    return values(model, [row["output"]], parameters, row["tol"])[0]
