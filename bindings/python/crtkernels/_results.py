"""What the functions return. Attributes are the command's JSON fields in snake case."""
from __future__ import annotations

import dataclasses
import math
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeVar

if TYPE_CHECKING:
    import pandas

_MOST_NOTES_SHOWN = 25
_Row = TypeVar("_Row", bound="Row")


@dataclass(frozen=True)
class Row:
    """One row of results. A number that does not apply is NaN. ``row["ciLow"]`` gives any field by its JSON name."""

    fields: Mapping[str, Any] = field(repr=False, compare=False)

    def __getitem__(self, name: str) -> Any:
        return self.fields[name]

    @classmethod
    def of(cls: type[_Row], fields: Mapping[str, Any]) -> _Row:
        named = {own.name: fields.get(_camel(own.name)) for own in dataclasses.fields(cls)[1:]}
        numbers = {own.name for own in dataclasses.fields(cls) if str(own.type) == "float"}
        return cls(fields, **{name: math.nan if value is None and name in numbers else value
                              for name, value in named.items()})


@dataclass(frozen=True)
class Recommended(Row):
    """Inference on the same estimate, by the variance that holds its coverage in the most designs."""

    variance: str
    se: float
    df: float
    ci_low: float
    ci_high: float
    p_value: float


@dataclass(frozen=True)
class Estimate(Row):
    """One estimator's answer. Unless ``status`` is ``"ok"``, ``message`` says why there is none."""

    group: Any
    outcome: str | None
    contrast: str | None
    estimator: str
    estimate: float
    se: float
    df: float
    ci_low: float
    ci_high: float
    p_value: float
    sigma2: float
    tau2: float
    icc: float
    status: str
    message: str | None

    @property
    def recommended(self) -> Recommended | None:
        """Present unless a variance was chosen, or the trial is too small."""
        names = [name.removeprefix("recommended") for name in self.fields if name.startswith("recommended")]
        own = {name[:1].lower() + name[1:]: self.fields["recommended" + name] for name in names}
        return Recommended.of(own) if own.get("variance") else None


@dataclass(frozen=True)
class Performance(Row):
    """How one estimator did in one design. ``row["biasMcse"]`` and the like are the Monte Carlo errors."""

    estimator: str
    clusters: int
    effect: float
    replicates: int
    failed: int
    bias: float
    empirical_se: float
    mean_robust_se: float
    mean_model_se: float
    robust_coverage: float
    model_coverage: float
    power: float
    relative_efficiency: float


@dataclass(frozen=True)
class PowerEstimate(Row):
    """One estimator's power in one design. ``error`` says why a design of a grid is impossible."""

    estimator: str
    clusters: int | None
    cluster_size: float
    effect: float
    power: float
    power_low: float
    power_high: float
    type_one_error: float
    error: str | None


@dataclass(frozen=True)
class Note:
    """Something that the reader should be told. Its ``code`` stays the same from one release to the next."""

    code: str
    severity: Literal["warning", "info"]
    text: str


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """What every answer has. Printing it shows the command's tables and notes."""

    _MAIN_ROWS: ClassVar[str] = "results"

    text: str
    notes: tuple[str, ...]
    """What was dropped or assumed, and where the method needs care."""
    frames: Mapping[str, Mapping[str, list[Any]]]
    """All that the command prints or writes, as tables of columns, under the names of the command's CSV."""
    document: Mapping[str, Any]
    """The command's JSON."""

    @cached_property
    def note_details(self) -> tuple[Note, ...]:
        """The same notes as ``notes``, each with its code and severity. Warnings come first."""
        return tuple(map(Note, *self.frames["noteDetails"].values()))

    @property
    def columns(self) -> Mapping[str, list[Any]]:
        """The main rows, as a dict of lists."""
        return self.frames[self._MAIN_ROWS]

    def to_frame(self, rows: str | None = None) -> pandas.DataFrame:
        """The main rows as a pandas frame, or others that ``frames`` has, such as ``"subgroups"`` or ``"overview"``."""
        import pandas

        if rows is not None and rows not in self.frames:
            raise KeyError(f"This result has no rows '{rows}'. It has {', '.join(self.frames)}.")
        return pandas.DataFrame(dict(self.columns if rows is None else self.frames[rows]))

    def __repr__(self) -> str:
        shown = self.note_details[:_MOST_NOTES_SHOWN]
        notes = [f"Warning: {note.text}" if note.severity == "warning" else note.text for note in shown]
        if len(self.notes) > len(notes):
            notes.append(f"There are {len(self.notes) - len(notes)} more in the result's notes.")
        wrapped = [textwrap.fill(f"- {note}", 100, subsequent_indent="  ", break_on_hyphens=False) for note in notes]
        return "\n".join([self.text, "", "Notes", *wrapped] if notes else [self.text])

    def _rows(self, kind: type[_Row]) -> tuple[_Row, ...]:
        return tuple(kind.of(dict(zip(self.columns, values))) for values in zip(*self.columns.values()))


class Analysis(Result):
    """The analysis of one trial."""

    @cached_property
    def results(self) -> tuple[Estimate, ...]:
        """One for each estimator, outcome and contrast."""
        return self._rows(Estimate)


class Fits(Analysis):
    """The analyses of many trials, with a result for each trial and estimator. Its ``document`` is empty."""


class Simulation(Result):
    """Each estimator's bias, precision and coverage."""

    @cached_property
    def results(self) -> tuple[Performance, ...]:
        return self._rows(Performance)


class Power(Result):
    """The power of each design, or the smallest design with enough."""

    @cached_property
    def results(self) -> tuple[PowerEstimate, ...]:
        return self._rows(PowerEstimate)


class Randomization(Result):
    """An allocation of clusters to two arms."""

    _MAIN_ROWS = "assignment"

    @property
    def assignment(self) -> dict[Any, bool]:
        """Whether each cluster is treated."""
        return dict(zip(self.columns["cluster"], map(bool, self.columns["treated"])))


def _camel(name: str) -> str:
    return re.sub("_(.)", lambda letter: letter[1].upper(), name)
