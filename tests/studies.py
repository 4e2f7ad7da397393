"""Studies of test functions whose indices are known, written as outputs of a model."""

import math

import numpy as np
import xarray
from scipy.stats import rankdata

from program import floqscan, write_model

ISHIGAMI = "sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)"
ISHIGAMI_FACTORS = {f"x{i}": {"uniform": ["-pi", "pi"]} for i in (1, 2, 3)}
G_WEIGHTS = np.array([0, 1, 4.5, 9, 99, 99])
G_FUNCTION = "*".join(f"(abs(4*x{i} - 2) + {a})/(1 + {a})" for i, a in enumerate(G_WEIGHTS, 1))


def unit_factors(count):
    return {f"x{i}": {"uniform": [0, 1]} for i in range(1, count + 1)}


def ishigami_indices():
    first = np.array([(1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8, 0])
    joint = 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
    whole = first.sum() + joint
    pairs = np.array([[np.nan, 0, joint], [0, np.nan, 0], [joint, 0, np.nan]])
    return {"S1": first / whole, "ST": (first + np.nansum(pairs, 0)) / whole, "S2": pairs / whole}


def g_indices():
    parts = 1 / (3 * (1 + G_WEIGHTS) ** 2)
    whole = np.prod(1 + parts) - 1
    pairs = np.outer(parts, parts) + np.diag(np.full(len(parts), np.nan))
    total = parts * (whole + 1) / (1 + parts)
    return {"S1": parts / whole, "ST": total / whole, "S2": pairs / whole}


def write_study(study, factors, outputs, model=None):
    """Without a model, the factors are the parameters of one that does nothing else."""
    if model is None:
        plain = {"parameters": dict.fromkeys(factors, 0.5), "states": {"u": 1}}
        model = write_model(plain | {"equations": {"u": "-u"}})
    scan = {"model": model, "study": study, "factors": factors, "outputs": outputs}
    return write_model(scan, "study.yaml")


def run_file(path, *flags, **how):
    """The result as a Dataset, with what the program printed as attributes."""
    done = floqscan("run", path, *flags, "-o", "study.h5", "--force", "--no-plot", **how)
    data = xarray.load_dataset("study.h5", engine="h5netcdf")
    return data.assign_attrs(stdout=done.stdout, stderr=done.stderr)


def run_study(study, factors, formula, *flags, model=None, **how):
    """The output is named y."""
    return run_file(write_study(study, factors, {"y": formula}, model), *flags, **how)


def samples_of(data):
    return np.column_stack([data[name] for name in data.factors.split()])


def covered(data, name, truth):
    """Whether each interval holds the true value, where there is one."""
    holds = (data[f"y_{name}_low"] <= truth) & (truth <= data[f"y_{name}_high"])
    return holds.values[~np.isnan(truth)]


def partial_rank_correlations(samples, values):
    """By the definition: the correlation of two residuals."""
    ranks = np.column_stack([rankdata(column) for column in (*samples.T, values)])
    found = []
    for factor in range(samples.shape[1]):
        others = np.column_stack([np.ones(len(ranks)), np.delete(ranks[:, :-1], factor, 1)])
        pair = ranks[:, [factor, -1]]
        found.append(np.corrcoef((pair - others @ np.linalg.lstsq(others, pair)[0]).T)[0, 1])
    return np.array(found)
