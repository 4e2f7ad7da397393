"""The work-precision plot."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure  # type: ignore[import-not-found, unused-ignore]

from tables import Results

LOOSEST, TIGHTEST = 1e-4, 1e-12
STYLES = {  # Okabe and Ito's colours, and a marker
    "floqscan": ("#000000", "o"),
    "heyoka": ("#D55E00", "s"),
    "odeint": ("#0072B2", "^"),
    "clODE": ("#009E73", "v"),
    "diffrax": ("#CC79A7", "D"),
    "SciPy": ("#E69F00", "P"),
    "Newton in C": ("#56B4E9", "X"),
    "CVODE": ("#56B4E9", "X"),
}


def draw(results: Results, path: Path) -> None:
    picture = Figure(figsize=(11, 8.5), layout="constrained")
    for place, (work, records) in enumerate(results):
        panel = picture.add_subplot((len(results) + 1) // 2, 2, place + 1)
        for entry in work.entries:
            if curve := [pair for pair in records[entry.label].precision if np.isfinite(pair[0])]:
                (errors, seconds), (colour, marker) = np.transpose(curve), STYLES[entry.tool]
                style = marker + ("--" if entry.variant else "-")
                panel.loglog(errors, 1e6 * seconds, style, color=colour, ms=4, label=entry.label)
        panel.set(title=work.title, xlim=(LOOSEST, TIGHTEST))
        panel.set(xlabel="worst relative error", ylabel="core µs per point")
        panel.grid(alpha=0.3)
        panel.legend(
            fontsize=8, ncols=2, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.16)
        )
    picture.suptitle("floqscan's whole process, against the peers' solves alone")
    picture.savefig(path, dpi=100)
