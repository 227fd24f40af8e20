"""A thin ctypes binding to libcrt. The package in bindings/python does much more.

Run it for an example: python3 crt.py PATH/TO/libcrt.so
"""
from __future__ import annotations

import ctypes as c
import os
import sys
from collections.abc import Hashable, Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

ESTIMATORS = [f"{family}-{adjustment}" for family in ("mixed", "individual", "cluster")
              for adjustment in ("unadjusted", "ancova1", "ancova2")] + ["totals-ancova2"]
VARIANCES = ["robust", "model", "model-df", "cr0", "cr2", "cr3", "jackknife"]


class Trial(NamedTuple):
    """One entry per individual, in any order. `covariates` is a sequence of columns."""
    cluster: Sequence[Hashable]
    treated: Sequence[int]
    outcome: Sequence[float]
    covariates: Sequence[Sequence[float]] = ()


class Fit(NamedTuple):
    """`problem` is None if the trial was fitted; otherwise it says why not, and the numbers are NaN."""
    problem: str | None
    estimate: float
    se: float
    df: float
    model_se: float
    sigma2: float
    tau2: float
    log_lik: float


class _Data(c.Structure):
    _fields_ = [("rows", c.c_int32), ("covariates", c.c_int32), ("cluster", c.POINTER(c.c_int32)),
                ("treated", c.POINTER(c.c_int32)), ("outcome", c.POINTER(c.c_double)), ("x", c.POINTER(c.c_double)),
                ("stratum", c.POINTER(c.c_int32))]


class _Options(c.Structure):
    _fields_ = [(name, c.c_int32) for name in ("size", "variance", "reml", "fixed_centering", "threads", "reserved")]
    _fields_ += [("pi", c.c_double)]


class _Result(c.Structure):
    _fields_ = [("status", c.c_int32), ("reserved", c.c_int32)] + [(name, c.c_double) for name in Fit._fields[1:]]


def _array(kind: type, values: Iterable[float]) -> c.Array:
    items = list(values)
    return (kind * len(items))(*items)


def _is_missing(label: object) -> bool:
    """NaN and NaT differ from themselves, and pandas' NA will not say."""
    is_blank = isinstance(label, (str, bytes)) and not label.strip()
    return label is None or is_blank or type(label).__name__ == "NAType" or label != label


def _number(name: str, known: list[str]) -> int:
    if name not in known:
        raise ValueError(f"{name!r} is not one of {', '.join(known)}")
    return known.index(name)


class Library:
    def __init__(self, path: str) -> None:
        self._lib = c.CDLL(os.path.abspath(path))
        self._lib.crt_last_error.restype = self._lib.crt_status_message.restype = c.c_char_p
        if self._lib.crt_abi_version() != 1:
            raise OSError(f"{path} has another ABI version than this binding")

    def fit(self, trials: Sequence[Trial], estimator: str = "mixed-ancova1", variance: str = "robust",
            reml: bool = False, pi: float = 0) -> list[Fit]:
        """Fits every trial in one call. pi = 0 means each trial's share of clusters treated."""
        width = len(trials[0].covariates) if trials else 0
        for number, trial in enumerate(trials):
            columns = [trial.cluster, trial.treated, *trial.covariates]
            if len(trial.covariates) != width or any(len(column) != len(trial.outcome) for column in columns):
                raise ValueError(f"trial {number} needs {width} covariates, and one value per row in every column")
            for row, label in enumerate(trial.cluster):
                if _is_missing(label):
                    raise ValueError(f"trial {number} has no cluster id in row {row}: fill it in or drop the row")
        ids: dict[Hashable, int] = {}
        starts = _array(c.c_int32, accumulate((len(trial.outcome) for trial in trials), initial=0))
        data = _Data(starts[-1], width,
                     _array(c.c_int32, (ids.setdefault(label, len(ids)) for trial in trials for label in trial.cluster)),
                     _array(c.c_int32, (int(arm) if arm in (0, 1) else -1 for trial in trials for arm in trial.treated)),
                     _array(c.c_double, (y for trial in trials for y in trial.outcome)),
                     _array(c.c_double, (x for j in range(width) for trial in trials for x in trial.covariates[j])))
        options = _Options(c.sizeof(_Options), _number(variance, VARIANCES), reml, pi=pi)
        results = (_Result * len(trials))()
        if self._lib.crt_fit_batch(c.byref(data), starts, len(trials), _array(c.c_int32, [_number(estimator, ESTIMATORS)]),
                                   1, c.byref(options), results) != 0:
            raise ValueError(self._lib.crt_last_error().decode())
        return [Fit(self._lib.crt_status_message(r.status).decode() if r.status else None,
                    *(getattr(r, name) for name in Fit._fields[1:])) for r in results]


if __name__ == "__main__":
    made_up = Trial(cluster="aaabbcccddeefff", treated=[0] * 8 + [1] * 7,
                    outcome=[50, 56, 44, 49, 57, 49, 55, 60, 55, 58, 63, 48, 56, 63, 57],
                    covariates=[[48, 55, 41, 52, 60, 45, 50, 58, 47, 53, 62, 44, 49, 56, 51]])
    for fit in Library(sys.argv[1]).fit([made_up, made_up._replace(treated=[1] * 15)], variance="cr2"):
        print(fit.problem or f"estimate {fit.estimate:.6f}, SE {fit.se:.6f} on {fit.df:.2f} df")
