"""From a Spec to a Design, through the controller family's own procedure and checks.

A family's `procedure` module has `choose_parts(sheet)` and `predict(design)`, and its `checks`
module has `check(design)`.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netgen.controllers import family_module, load_chip
from netgen.controllers.chip import Chip
from netgen.designing.extras import fit_extras
from netgen.designing.plausibility import plausibility_checks
from netgen.designing.record import Check, Design
from netgen.designing.source import source_checks
from netgen.designing.worksheet import Worksheet
from netgen.errors import InputError
from netgen.frozen import FrozenMap
from netgen.parts import assumed
from netgen.parts.part import Bank, Part
from netgen.parts.roles import chip_roles
from netgen.spec.load import SpecLike, as_spec
from netgen.spec.model import Spec

_RESIZE_BELOW = 0.7


def design(spec: SpecLike) -> Design:
    """Choose every part that the spec does not pin, and check the result against the rules.

    `spec` is a Spec or a file.
    """
    spec = as_spec(spec)
    chip = load_chip(spec.controller)
    sheet = _filled(Worksheet(_with_default_options(spec, chip), chip))
    if sheet.ring_allows < _RESIZE_BELOW and not sheet.pinned("cout"):
        # A slower loop needs more capacitance to ride a load step.
        sheet = _filled(Worksheet(sheet.spec, chip, crossover_share=sheet.ring_allows))
    for role in spec.parts:
        part = sheet.given(role)
        if part and role not in sheet.parts and role not in sheet.unused:
            reason = "this circuit has no place for it" if part.pinned else "it needs a value"
            raise sheet.refuse(f"parts.{role}", reason)
    notes = tuple(
        Check(f"unused_{role}", "ok", f"{role} is not fitted: {why}.")
        for role, why in sheet.unused.items()
    )
    judged = _judged(sheet.draft())
    return replace(judged, checks=judged.checks + notes)


def _filled(sheet: Worksheet) -> Worksheet:
    fit_extras(sheet)
    family_module(sheet.chip, "procedure").choose_parts(sheet)
    return sheet


def with_parts(design: Design, changes: Mapping[str, Part | Bank | None]) -> Design:
    """The same board with these parts swapped, or with None removed; nothing is designed anew.

    A figure that a new part lacks stays that of the part it replaces.
    """
    roles, parts = chip_roles(design.chip), dict(design.parts)
    for role, change in changes.items():
        if role not in roles:
            raise InputError(f"parts.{role}: the {design.chip.name} has no such part")
        if change is None:
            if not roles[role].optional:
                raise InputError(f"parts.{role}: the circuit needs this part")
            parts.pop(role, None)
            continue
        entries = change if isinstance(change, tuple) else (change,)
        bank = tuple(_completed(design, role, index, part) for index, part in enumerate(entries))
        parts[role] = bank if roles[role].bank else bank[0]
    return _judged(replace(design, parts=FrozenMap((r, parts[r]) for r in roles if r in parts)))


def _completed(design: Design, role: str, index: int, part: Part) -> Part:
    needs, old = design.spec.requirements, design.bank(role)[index : index + 1]
    if old:
        kept = {key: x for key, x in old[0].figures.items() if key not in part.figures}
        return replace(
            part,
            value=old[0].value if part.value is None else part.value,
            figures=FrozenMap({**kept, **part.figures}),
            assumed=part.assumed | (old[0].assumed & set(kept)),
        )
    if part.kind == "diode":
        return assumed.diode(part, volts=needs.vin_max + abs(needs.vout), amps=needs.iout)
    if part.value is None:
        raise InputError(f"parts.{role}: it is not fitted, so it needs a value")
    if part.kind == "inductor":
        return assumed.inductor(part, amps=needs.iout, fsw=design.predicted["fsw"])
    if chip_roles(design.chip)[role].bank:
        return assumed.capacitor(part, volts=needs.vin_max if role == "cin" else abs(needs.vout))
    return part


def _with_default_options(spec: Spec, chip: Chip) -> Spec:
    """The chip's defaults, unless the family's `default_options(spec)` knows better."""
    defaults: dict[str, Any] = {name: each[0] for name, each in chip.options.items() if each}
    if own := getattr(family_module(chip, "procedure"), "default_options", None):
        defaults |= own(spec)
    unset = {name: x for name, x in defaults.items() if getattr(spec.options, name) is None}
    return replace(spec, options=replace(spec.options, **unset))


def _judged(draft: Design) -> Design:
    predicted = family_module(draft.chip, "procedure").predict(draft)
    draft = replace(draft, predicted=FrozenMap(predicted))
    checks = family_module(draft.chip, "checks").check(draft)
    return replace(draft, checks=(*checks, *source_checks(draft), *plausibility_checks(draft)))
