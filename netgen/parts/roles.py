"""The roles that parts play: the common ones of roles.toml, and each family's parts.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from netgen import controllers
from netgen.controllers.chip import Chip
from netgen.frozen import FrozenMap
from netgen.parts.part import Kind
from netgen.units import Span


@dataclass(frozen=True, kw_only=True)
class Role:
    name: str
    kind: Kind
    description: str
    value: Span | None  # None for a part that has no single value, such as a MOSFET
    figures: Mapping[str, Span]
    bank: bool
    optional: bool
    only: tuple[str, ...]  # the chips or topologies that have it; empty for all
    designator: str
    aliases: tuple[str, ...]

    @property
    def unit(self) -> str:
        return self.value.unit if self.value else ""

    def suits(self, chip: Chip, topology: str) -> bool:
        return not self.only or chip.name in self.only or topology in self.only


@cache
def _common() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("roles.toml").read_text(encoding="utf-8"))


@cache
def family_data(family: str) -> Mapping[str, Any]:
    """A family's parts.toml: its designators, own roles, other names, options and starter."""
    path = Path(controllers.__file__).parent / family / "parts.toml"
    return tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


@cache
def _family_roles(family: str) -> Mapping[str, Role]:
    common, own = _common(), family_data(family)
    figures = common["figures"] | own.get("figures", {})
    roles = {}
    for name, names in own.get("designators", {r: r.upper() for r in common["roles"]}).items():
        row = common["roles"].get(name, {}) | own.get("roles", {}).get(name, {})
        kind = common["kinds"][row["kind"]]
        designator, *aliases = [names] if isinstance(names, str) else names
        roles[name] = Role(
            name=name,
            kind=row["kind"],
            description=row["description"],
            value=Span.from_row(kind | row) if "range" in row else None,
            figures=FrozenMap(
                (key, Span.from_row(figures[key]))
                for key in (*kind["figures"], *row.get("figures", ()))
            ),
            bank=row.get("bank", False),
            optional=row.get("optional", False),
            only=tuple(row.get("only", ())),
            designator=designator,
            aliases=tuple(aliases),
        )
    return FrozenMap(roles)


@cache
def is_role(name: str) -> bool:
    """In any family, since shared equations ask after parts that only some have."""
    chips = map(controllers.load_chip, controllers.chip_names())
    return name in _common()["roles"] or any(name in chip_roles(chip) for chip in chips)


def chip_roles(chip: Chip) -> Mapping[str, Role]:
    """Every role of the chip's family, in the order of its parts.toml."""
    return _family_roles(chip.family)


def designators(chip: Chip) -> Mapping[str, str]:
    """By role, as the datasheet names them."""
    return FrozenMap((name, role.designator) for name, role in chip_roles(chip).items())


def find_role(chip: Chip, name: str) -> Role | None:
    """The role of this name or designator, in any case. A role's name outranks a designator."""
    roles, name = chip_roles(chip), name.strip().lower()
    if name in roles:
        return roles[name]
    for role in roles.values():
        if name in (other.lower() for other in (role.designator, *role.aliases)):
            return role
    return None
