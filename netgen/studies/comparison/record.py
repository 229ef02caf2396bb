"""What a comparison found. Values are SI, and an error is simulated minus reference."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from netgen.designing.record import Check
from netgen.frozen import FrozenMap

Status = Literal["pass", "fail", "erratum"]
Changes = Mapping[str, float | str | bool]


@dataclass(frozen=True, kw_only=True)
class Compared:
    source: str
    unit: str
    status: Status
    tolerance: float  # in `unit`
    vin: float | None  # None along a curve that varies it
    iout: float | None
    conditions: Changes = field(default_factory=FrozenMap)
    erratum: str = ""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class ComparedFigure(Compared):
    quantity: str
    reference: float
    simulated: float | None
    bound: str = ""  # "min" or "max" if the reference is a limit


@dataclass(frozen=True)
class Point:
    x: float
    reference: float
    simulated: float | None


@dataclass(frozen=True, kw_only=True)
class ComparedCurve(Compared):
    name: str
    x: str
    y: str
    rms_error: float | None
    max_error: float | None  # its size
    max_error_at: float | None
    points: tuple[Point, ...]
    # The simulated curve between the points, where it is known there.
    line: tuple[tuple[float, float], ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    name: str
    controller: str
    topology: str
    method: str
    model: str
    figures: tuple[ComparedFigure, ...]
    curves: tuple[ComparedCurve, ...]
    checks: tuple[Check, ...]  # the design's warnings and errors
    versions: Mapping[str, str]
    created: str
    folder: Path | None = None

    @property
    def statuses(self) -> list[Status]:
        return [item.status for item in (*self.figures, *self.curves)]

    @property
    def passed(self) -> bool:
        """An erratum neither passes nor fails."""
        return "fail" not in self.statuses and all(c.level != "error" for c in self.checks)


def status_of(agrees: bool, erratum: str) -> Status:
    return "erratum" if erratum else "pass" if agrees else "fail"
