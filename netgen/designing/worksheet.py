"""The sheet that a design procedure fills in, one part after another."""

import math
from dataclasses import replace

from netgen.controllers.chip import Chip
from netgen.designing.record import Design
from netgen.errors import InputError
from netgen.frozen import FrozenMap
from netgen.parts import assumed
from netgen.parts.part import Bank, Part
from netgen.parts.preferred import Rounding, Series, preferred
from netgen.parts.roles import chip_roles, designators
from netgen.spec.model import Spec

_SERIES: dict[str, Series] = {
    "resistor": "E96",
    "capacitor": "E12",
    "inductor": "E12",
    "transformer": "E12",
    "zener": "E24",
}
# Within this of the frequency asked for, the datasheets go on with the round figure.
_SAME_FREQUENCY = 0.03


class Worksheet:
    """Each step returns the value in circuit, which is the spec's where that pins the part."""

    def __init__(self, spec: Spec, chip: Chip, crossover_share: float = 1.0) -> None:
        self.spec = spec
        self.chip = chip
        self.needs = spec.requirements
        self.options = spec.options
        self.fsw = spec.options.sync or spec.requirements.fsw  # what later steps design for
        self.parts: dict[str, Part | Bank] = {}
        self.unused: dict[str, str] = {}  # parts that the spec gives and an option displaces
        self.ring_allows = 1.0  # this share of the crossover for which cout was chosen
        self._crossover_share = crossover_share
        self._roles = chip_roles(chip)

    def crossover(self, usual: float) -> float:
        """The one to design for."""
        return self.needs.crossover or self._crossover_share * usual

    def given(self, role: str) -> Part | None:
        """What the spec says of this part, which may be figures without a value."""
        entry = self.spec.parts.get(role)
        return entry[0] if isinstance(entry, tuple) else entry

    def pinned(self, role: str) -> float | None:
        """The value in circuit, if the spec gives one."""
        part, entry = self.given(role), self.spec.parts.get(role)
        if part is None or part.value is None:
            return None
        return sum(p.effective for p in entry) if isinstance(entry, tuple) else part.effective

    def omitted(self, role: str) -> bool:
        """Whether the spec says "none"."""
        return role in self.spec.parts and self.spec.parts[role] is None

    def blank(self, role: str) -> Part:
        return self.given(role) or Part(kind=self._roles[role].kind)

    def value(self, role: str) -> float:
        """Of a part already chosen; zero if it is not fitted."""
        return self.draft().value(role)

    def part(self, role: str) -> Part:
        entry = self.parts[role]
        return entry[0] if isinstance(entry, tuple) else entry

    def leave_out(self, role: str, because: str) -> None:
        """An option has no use for this part. If the spec gives it, a check says so."""
        self.parts.pop(role, None)
        if self.given(role):
            self.unused[role] = because

    def draft(self) -> Design:
        """The parts so far, for the equations that judge a finished design."""
        return Design(
            spec=self.spec,
            chip=self.chip,
            parts=FrozenMap((r, self.parts[r]) for r in self._roles if r in self.parts),
            designators=designators(self.chip),
            predicted=FrozenMap(),
        )

    def refuse(self, key: str, message: str) -> InputError:
        return InputError(f"{self.spec.path or 'spec'}: {key}: {message}")

    def choose(
        self,
        role: str,
        computed: float,
        series: Series | None = None,
        rounding: Rounding = "nearest",
        aim: float | None = None,
    ) -> float:
        """Fit the preferred value for `computed`, or for `aim` where that is only a bound.

        A later call for the same role replaces the earlier. A part that is "none" gives zero.
        """
        if self.omitted(role):
            return 0.0
        part = self.blank(role)
        if part.value is None:
            wanted = computed if aim is None else aim
            if not (math.isfinite(wanted) and wanted > 0):
                raise self.refuse(
                    f"parts.{role}",
                    f"no {self._roles[role].description.lower()} meets these requirements. "
                    "Check them against the controller's ranges, or give the part",
                )
            each = wanted / replace(part, value=1.0).effective
            part = replace(part, value=preferred(each, series or _SERIES[part.kind], rounding))
        sensible = math.isfinite(computed) and computed > 0
        self.parts[role] = replace(part, computed=computed if sensible else None)
        return part.effective

    def shunt(self, role: str, computed: float) -> float:
        """A sense resistor, rounded so that the current limit falls short by 2 % at most."""
        return self.choose(role, computed, "shunt", "down", aim=1.02 * computed)

    def fit(self, role: str, value: float) -> float:
        """Fit a value that is recommended rather than computed."""
        fitted = self.choose(role, value, "E24")
        if role in self.parts:
            self.parts[role] = replace(self.part(role), computed=None)
        return fitted

    def pair(self, **values: float) -> None:
        """Parts that work only together, such as a snubber: fit all if the spec gives one."""
        if any(self.given(role) for role in values):
            for role, value in values.items():
                if self.omitted(role):
                    together = " and ".join(values)
                    raise self.refuse(f"parts.{role}", f"{together} go together: fit all or none")
                self.fit(role, value)

    def runs_at(self, free_running: float) -> float:
        """Note the frequency that the timing resistor gives, and return the one to design for."""
        if not self.options.sync and abs(free_running / self.fsw - 1) > _SAME_FREQUENCY:
            self.fsw = free_running
        return self.fsw

    def assume(self, role: str, **estimates: float) -> None:
        self.parts[role] = assumed.with_assumed(self.part(role), **estimates)

    def inductor(
        self, role: str, computed: float, *, amps: float, rounding: Rounding = "nearest"
    ) -> float:
        """`amps` is its greatest mean current."""
        value = self.choose(role, computed, rounding=rounding)
        self.parts[role] = assumed.inductor(self.part(role), amps=amps, fsw=self.fsw)
        return value

    def mosfet(
        self, role: str, *, volts: float, amps: float, duty: float, hard_switched: bool = True
    ) -> Part:
        """It blocks `volts`, and carries `amps` for the share `duty` of the cycle."""
        self.parts[role] = part = assumed.mosfet(
            self.blank(role),
            volts=volts,
            amps=amps,
            duty=duty,
            fsw=self.fsw,
            hard_switched=hard_switched,
        )
        return part

    def diode(self, role: str, *, volts: float, amps: float) -> Part:
        """It blocks `volts`, and carries `amps` while it conducts."""
        self.parts[role] = part = assumed.diode(self.blank(role), volts=volts, amps=amps)
        return part
