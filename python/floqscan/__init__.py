"""Maps of R0, growth rates, final sizes and outbreak risk for seasonal epidemic models.

>>> import floqscan
>>> result = floqscan.scan("seir-seasonal", vary={"e": [0, 0.5, 1]}, compute=["R0"])
>>> floqscan.plot(result)

Every number comes from the C library. See docs/python.md.
"""

from ._errors import Error, FloqscanWarning, InputError
from ._library import VERSION as __version__
from ._pictures import Picture, plot
from ._point import evaluate, simulate
from ._results import open
from ._runs import scan, study
from ._texts import check, models, scans

__all__ = [
    "Error",
    "FloqscanWarning",
    "InputError",
    "Picture",
    "__version__",
    "check",
    "evaluate",
    "models",
    "open",
    "plot",
    "scan",
    "scans",
    "simulate",
    "study",
]
