"""A table row with its simulated value, and the rule by which it passes."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, get_args

from netgen.controllers.chip import Figure
from netgen.store.codec import FORMAT
from netgen.units import format_quantity

Status = Literal["pass", "fail", "not_modelled"]

TOLERANCE = 0.05
TIMING_TOLERANCE = 0.15  # times, and the drivers' peak currents
_ROUNDING = 1e-6  # a reading that sits on a limit is inside it


@dataclass(frozen=True, kw_only=True)
class Row:
    controller: str
    key: str  # its name in the chip's data
    parameter: str
    conditions: str
    unit: str
    min: float | None
    typ: float | None
    max: float | None
    simulated: float | None
    status: Status
    note: str  # why it fails or is not modelled, or what to know about its figure

    @property
    def figures(self) -> tuple[str, ...]:
        """Min, typ, max and simulated, as text."""
        values = (self.min, self.typ, self.max, self.simulated)
        return tuple("" if x is None else format_quantity(x, self.unit, 4) for x in values)

    @property
    def verdict(self) -> str:
        return {"pass": "pass", "fail": "FAIL", "not_modelled": "not modelled"}[self.status]


@dataclass(frozen=True)
class Verification:
    rows: tuple[Row, ...]

    @property
    def passed(self) -> bool:
        return self.count("fail") == 0

    def count(self, status: Status) -> int:
        return sum(row.status == status for row in self.rows)

    @property
    def summary(self) -> str:
        passes, fails, absent = map(self.count, get_args(Status))
        return f"{passes} of {len(self.rows)} rows pass, {fails} fail, {absent} not modelled."

    def by_controller(self) -> dict[str, "Verification"]:
        names = dict.fromkeys(row.controller for row in self.rows)
        return {
            name: Verification(tuple(row for row in self.rows if row.controller == name))
            for name in names
        }

    def to_json(self) -> dict[str, Any]:
        rows = [asdict(row) for row in self.rows]
        return {"format": FORMAT, "command": "verify", "passed": self.passed, "rows": rows}


def tolerance(figure: Figure) -> float | None:
    """How far from typical a reading may lie. None where the limits alone decide."""
    follows_equation = figure.model is not None and not figure.estimate
    if not figure.typ or follows_equation:
        return None
    peak_current = figure.unit == "A" and figure.parameter.startswith("Peak")
    return TIMING_TOLERANCE if figure.unit == "s" or peak_current else TOLERANCE


def objection(figure: Figure, reading: float) -> str:
    """Why this reading fails its row; empty if it passes."""
    if figure.min is not None and not reading >= figure.min - _ROUNDING * abs(figure.min):
        return f"Below the minimum of {format_quantity(figure.min, figure.unit)}."
    if figure.max is not None and not reading <= figure.max + _ROUNDING * abs(figure.max):
        return f"Above the maximum of {format_quantity(figure.max, figure.unit)}."
    allowed = tolerance(figure)
    if allowed is not None and figure.typ:
        error = reading / figure.typ - 1
        if not abs(error) <= allowed + _ROUNDING:
            return f"{100 * error:+.1f} % from typical, where {100 * allowed:g} % is allowed."
    return ""
