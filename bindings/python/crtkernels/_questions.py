"""The package's functions."""
from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from ._arrow import offers_arrow
from ._cells import word_of
from ._errors import CrtError
from ._ids import restore_ids
from ._job import GROUP_COLUMN, ask, run
from ._results import Analysis, Fits, Power, Randomization, Result, Simulation
from ._tables import EMPTY, Frame, Table, table_of

Data = Frame | str | os.PathLike[str]
_Result = TypeVar("_Result", bound=Result)
_KINDS_OF_DATA = (
    "a pandas frame, a frame that offers Arrow's C stream or the dataframe interchange protocol, a dict of arrays, "
    "or a file's path. Collect a lazy frame first."
)


def analyze(
    data: Data, *, cluster: str, treatment: str, outcome: str | Sequence[str], covariates: str | Sequence[str] = (),
    **options: object,
) -> Analysis:
    """Estimates the treatment effect in a frame, a dict of arrays, or a file.

    A frame is one of pandas, or any that offers Arrow's C stream or the dataframe interchange protocol, as polars does.

    Further options are the command's, with underscores: ``variance="cr2"``, ``estimator=[...]``, ``reml=True``,
    ``missing={"age": [98, 99]}``, ``join=frame``. Raises ``CrtError`` if the data or an option are refused.
    """
    tables, source = _input(data)
    columns = {"cluster": cluster, "treatment": treatment, "outcome": outcome, "covariates": covariates}
    joined = _take_joined(options)
    answer = ask("analyze", {**source, **columns, **options}, tables)
    restore_ids(answer["frames"], tables + joined, group=options.get("by"), cluster=cluster)
    return _result(Analysis, answer)


def fit_many(
    data: Data | Iterable[Frame] | Mapping[Any, Frame], *, cluster: str, treatment: str, outcome: str | Sequence[str],
    covariates: str | Sequence[str] = (), by: str | None = None, **options: object,
) -> Fits:
    """Analyzes many trials in one call: a list or a dict of tables, or one table whose column ``by`` tells them apart.

    A trial that cannot be read or fitted gets its own ``status`` and ``message``. A result's ``group`` is the trial's
    place in the list, its key in the dict, or its value of ``by``.
    """
    trials = _trials(data) if by is None else {}
    tables, source = (list(trials.values()), {}) if by is None else _input(data)
    columns = {"cluster": cluster, "treatment": treatment, "outcome": outcome, "covariates": covariates}
    joined = _take_joined(options)
    arguments: dict[str, object] = {**source, **columns, "by": GROUP_COLUMN if by is None else by, **options}
    answer = ask("fit_many", arguments, tables, [word_of(key) for key in trials])
    results = answer["frames"]["results"]
    groups = dict.fromkeys(results["group"])
    failed = sum(status != "ok" for status in results["status"])
    answer["text"] = [f"{len(results['status']):,} fits of {len(groups):,} trials; {failed:,} failed"]
    restore_ids(answer["frames"], tables + joined, group=dict(zip(groups, trials)) or by)
    return _result(Fits, answer)


def simulate(scenario: str | os.PathLike[str], **options: object) -> Simulation:
    """Draws many trials from a built-in scenario or a scenario file, and measures each estimator.

    Lists make a grid: ``clusters=[20, 40]``, ``set={"icc": [0.01, 0.05]}``.
    """
    return _result(Simulation, ask("simulate", {"scenario": scenario, **options}))


def power(scenario: str | os.PathLike[str] | None = None, *, pilot: Data | None = None, **options: object) -> Power:
    """Finds a design's power, or with ``solve`` the smallest design with enough.

    The design is a scenario, a pilot's data with ``cluster``, ``treatment`` and ``outcome``, or numbers:
    ``clusters=30, cluster_size=20, icc=0.05, effect=0.3``.
    """
    tables, source = ([], {}) if pilot is None else _input(pilot)
    _take_joined(options)
    arguments = {"scenario": scenario, "pilot": "data" if tables else source.get("data"), **options}
    return _result(Power, ask("power", arguments, tables))


def randomize(data: Data, *, cluster: str, seed: int, **options: object) -> Randomization:
    """Allocates clusters, one to a row, to two arms: simply, within ``strata``, or to ``balance`` columns."""
    tables, source = _input(data)
    answer = ask("randomize", {**source, "cluster": cluster, "seed": seed, **options}, tables)
    restore_ids(answer["frames"], tables, cluster=cluster, stratum=options.get("strata"))
    return _result(Randomization, answer)


def options(of: str = "analyze") -> dict[str, str]:
    """Each option of a function, with the form of its value and what it does."""
    rows = run(["options", of])["document"]["results"]
    return {row["option"]: f"{row['value']}: {row['description']}" for row in rows}


def _input(data: Any) -> tuple[list[Table], dict[str, object]]:
    """The table to pass by pointer, or else the option that names a file."""
    if isinstance(data, (str, os.PathLike)):
        return [], {"data": data}
    if (table := table_of(data)) is None:
        raise CrtError("invalid-data", f"The data must be {_KINDS_OF_DATA}")
    return [table], {}


def _take_joined(options: dict[str, object]) -> list[Table]:
    """Makes ``join`` a list of tables and files, and returns the tables."""
    join = options.get("join")
    if join is None:
        return []
    given = join if isinstance(join, (list, tuple)) else [join]
    options["join"] = each = [own if isinstance(own, (str, os.PathLike)) else table_of(own) for own in given]
    if None in each:
        raise CrtError("invalid-option", f"Whatever `join` is given must be {_KINDS_OF_DATA}")
    return [own for own in each if isinstance(own, Table)]


def _trials(data: Any) -> dict[Any, Table]:
    """An entry that is no table, such as the None of a failed draw, is a trial without rows."""
    is_one_table = isinstance(data, str) or hasattr(data, "columns") or offers_arrow(data)
    is_listed = isinstance(data, Iterable) and not is_one_table
    given = data.items() if isinstance(data, Mapping) else enumerate(data) if is_listed else ()
    trials = {key: table_of(trial) for key, trial in given}
    if not any(trials.values()):
        raise CrtError("invalid-data", "Give a list of tables, or one table and the column `by` that names the trials.")
    return {key: table or EMPTY for key, table in trials.items()}


def _result(kind: type[_Result], answer: dict[str, Any]) -> _Result:
    notes = answer["notes"]
    frames = {**answer["frames"], "notes": {"note": notes["text"]}, "noteDetails": notes}
    return kind("\n".join(answer["text"]), tuple(notes["text"]), frames, answer["document"] or {})
