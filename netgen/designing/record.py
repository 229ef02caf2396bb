"""A finished design: every part, and the verdict of each rule."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from netgen.controllers.chip import Chip
from netgen.parts.part import Bank, Part
from netgen.parts.roles import is_role
from netgen.spec.model import Spec

Level = Literal["ok", "warning", "error"]


@dataclass(frozen=True)
class Check:
    id: str
    level: Level
    message: str


@dataclass(frozen=True, kw_only=True)
class Design:
    """`predicted` holds the procedure's own figures, `vout` and `fsw` always among them.

    They size benches and feed the rule checks, and are never reported as measurements.
    """

    spec: Spec  # its options resolved to the chip's defaults
    chip: Chip = field(repr=False)
    parts: Mapping[str, Part | Bank]  # by role; a part that is not fitted is absent
    designators: Mapping[str, str]  # by role, as the datasheet names them
    predicted: Mapping[str, float]
    checks: tuple[Check, ...] = ()

    @property
    def passed(self) -> bool:
        return all(check.level != "error" for check in self.checks)

    def bank(self, role: str) -> Bank:
        """The entries of a role: several, one, or none if it is not fitted."""
        if role not in self.parts and role not in self.designators and not is_role(role):
            raise KeyError(f"{role} is no role. This design's are: {', '.join(self.parts)}")
        entry = self.parts.get(role, ())
        return entry if isinstance(entry, tuple) else (entry,)

    def part(self, role: str) -> Part:
        """Of a bank, the first entry."""
        if not (bank := self.bank(role)):
            raise KeyError(f"{role} is not fitted. These are: {', '.join(self.parts)}")
        return bank[0]

    def value(self, role: str) -> float:
        """The value in circuit; of a capacitor bank, the total."""
        return sum(part.effective for part in self.bank(role))
