"""Analysis, simulation and design of cluster-randomized trials.

The options and the results' fields are those of the ``crt`` command. ``options("analyze")`` lists a function's.
"""
from ._errors import CrtError
from ._questions import analyze, fit_many, options, power, randomize, simulate
from ._results import (
    Analysis, Estimate, Fits, Note, Performance, Power, PowerEstimate, Randomization, Recommended, Result, Simulation,
)

__all__ = [
    "Analysis",
    "CrtError",
    "Estimate",
    "Fits",
    "Note",
    "Performance",
    "Power",
    "PowerEstimate",
    "Randomization",
    "Recommended",
    "Result",
    "Simulation",
    "analyze",
    "fit_many",
    "options",
    "power",
    "randomize",
    "simulate",
]
