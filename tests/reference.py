"""Reads data/reference.csv, and computes its rows with the real program."""

import csv

from program import DATA, values


def read_rows():
    lines = (DATA / "reference.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def request_of(row):
    """Its model, outputs and parameters."""
    own = DATA / "models" / f"{row['model']}.yaml"
    parameters = dict(pair.split("=") for pair in row["set"].split(";") if pair)
    return own if own.exists() else row["model"], [row["output"]], parameters


def compute(row):
    return values(*request_of(row), row["tol"])[0]
