"""How fast should a server run, given how many jobs are waiting?

Each function is one of the `speedq` command's, runs the same code, and gives the same numbers.

>>> import speedq
>>> queue = speedq.solve({"arrivals.rate": 0.5}, scheduler="ps")
>>> round(queue.response, 9)
2.0
"""

from . import _native
from ._commands import example, fit, inspect, optimize, simulate, solve, validate
from ._errors import InputError, NoAnswerError, SpeedqError, SpeedqWarning
from ._options import Options
from ._records import Estimate, Record
from ._results import Fit, Inspection, Optimum, Outcome, Result, Validation
from ._sweep import SweepTable, merge, sweep

__version__ = _native.VERSION

__all__ = [
    "Estimate",
    "Fit",
    "InputError",
    "Inspection",
    "NoAnswerError",
    "Optimum",
    "Options",
    "Outcome",
    "Record",
    "Result",
    "SpeedqError",
    "SpeedqWarning",
    "SweepTable",
    "Validation",
    "example",
    "fit",
    "inspect",
    "merge",
    "optimize",
    "simulate",
    "solve",
    "sweep",
    "validate",
]

# Tracebacks and stored pickles then use the public names, which will not move.
for _name in __all__:
    globals()[_name].__module__ = __name__
