"""The package's functions."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from ._arguments import arguments_of
from ._cells import Table, word_of
from ._errors import CrtError
from ._ids import restore_ids
from ._job import GROUP_COLUMN, ask
from ._results import Analysis, Fits, Power, Randomization, Result, Simulation

Data = Table | str | os.PathLike[str]
_Result = TypeVar("_Result", bound=Result)


def analyze(
    data: Data, *, cluster: str, treatment: str, outcome: str | Sequence[str], covariates: str | Sequence[str] = (),
    **options: object,
) -> Analysis:
    """Estimates the treatment effect in a pandas frame, a dict of arrays, or a file.

    Further options are the command's, with underscores: ``variance="cr2"``, ``estimator=[...]``, ``reml=True``,
    ``missing={"age": [98, 99]}``. Raises ``CrtError`` if the data or an option are refused.
    """
    tables, source = _input(data)
    columns = {"cluster": cluster, "treatment": treatment, "outcome": outcome, "covariates": covariates}
    answer = ask(arguments_of("analyze", {**source, **columns, **options}), tables)
    restore_ids(answer["frames"], tables, group=options.get("by"))
    return _result(Analysis, answer)


def fit_many(
    data: Data | Iterable[Table] | Mapping[Any, Table], *, cluster: str, treatment: str, outcome: str | Sequence[str],
    covariates: str | Sequence[str] = (), by: str | None = None, **options: object,
) -> Fits:
    """Analyzes many trials in one call: a list or a dict of tables, or one table whose column ``by`` tells them apart.

    A trial that cannot be fitted gets its own ``status`` and ``message``. A result's ``group`` is the trial's place in
    the list, its key in the dict, or its value of ``by``.
    """
    trials = _trials(data) if by is None else {}
    tables, source = (list(trials.values()), {}) if by is None else _input(data)
    keys = {word_of(key).strip(): key for key in trials}
    if len(keys) < len(trials):
        raise CrtError("invalid-data", "The trials' keys must all differ, also as text.")
    columns = {"cluster": cluster, "treatment": treatment, "outcome": outcome, "covariates": covariates}
    arguments = arguments_of("fit_many", {**source, **columns, "by": GROUP_COLUMN if by is None else by, **options})
    answer = ask(arguments, tables, list(keys))
    results = answer["frames"]["results"]
    failed = sum(status != "ok" for status in results["status"])
    answer["text"] = [f"{len(results['status']):,} fits of {len(set(results['group'])):,} trials; {failed:,} failed"]
    restore_ids(answer["frames"], tables, group=keys or by)
    return _result(Fits, answer)


def simulate(scenario: str | os.PathLike[str], **options: object) -> Simulation:
    """Draws many trials from a built-in scenario or a scenario file, and measures each estimator.

    Lists make a grid: ``clusters=[20, 40]``, ``set={"icc": [0.01, 0.05]}``.
    """
    return _result(Simulation, ask(arguments_of("simulate", {"scenario": scenario, **options})))


def power(scenario: str | os.PathLike[str] | None = None, *, pilot: Data | None = None, **options: object) -> Power:
    """Finds a design's power, or with ``solve`` the smallest design with enough.

    The design is a scenario, a pilot's data with ``cluster``, ``treatment`` and ``outcome``, or numbers:
    ``clusters=30, cluster_size=20, icc=0.05, effect=0.3``.
    """
    tables, source = ([], {}) if pilot is None else _input(pilot)
    arguments = {"scenario": scenario, "pilot": "data" if tables else source.get("data"), **options}
    return _result(Power, ask(arguments_of("power", arguments), tables))


def randomize(data: Data, *, cluster: str, seed: int, **options: object) -> Randomization:
    """Allocates clusters, one to a row, to two arms: simply, within ``strata``, or to ``balance`` columns."""
    tables, source = _input(data)
    answer = ask(arguments_of("randomize", {**source, "cluster": cluster, "seed": seed, **options}), tables)
    restore_ids(answer["frames"], tables, cluster=cluster, stratum=options.get("strata"))
    return _result(Randomization, answer)


def options(of: str = "analyze") -> dict[str, str]:
    """Each option of a function, with the form of its value and what it does."""
    rows = ask(["options", of])["document"]["results"]
    return {row["option"]: f"{row['value']}: {row['description']}" for row in rows}


def _input(data: Any) -> tuple[list[Table], dict[str, object]]:
    """The table to pass by pointer, or else the option that names a file."""
    if isinstance(data, (str, os.PathLike)):
        return [], {"data": data}
    if not hasattr(data, "keys"):
        raise CrtError("invalid-data", "The data must be a pandas frame, a dict of arrays, or a file's path.")
    return [data], {}


def _trials(data: Any) -> dict[Any, Table]:
    listed = enumerate(data) if isinstance(data, Iterable) else ()
    trials = dict(data if isinstance(data, Mapping) else listed)
    if not trials or not all(hasattr(table, "keys") for table in trials.values()):
        raise CrtError("invalid-data", "Give a list of tables, or one table and the column `by` that names the trials.")
    return trials


def _result(kind: type[_Result], answer: dict[str, Any]) -> _Result:
    return kind("\n".join(answer["text"]), tuple(answer["notes"]), answer["frames"], answer["document"] or {})
