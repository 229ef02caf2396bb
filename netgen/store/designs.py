"""A design as `netgen design --json` prints it, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from netgen.controllers import load_chip
from netgen.designing.record import Check, Design
from netgen.frozen import FrozenMap
from netgen.parts.part import Bank, Part
from netgen.spec.model import Options, Spec
from netgen.store.codec import FORMAT, plain, restored

_OWN_KEYS = ("kind", "value", "computed", "pinned", "count", "tolerance", "assumed")
_MODEL_KEYS = ("model", "library")


def design_to_data(design: Design) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "command": "design",
        "name": design.spec.name,
        "controller": design.spec.controller,
        "topology": design.spec.topology,
        "requirements": plain(design.spec.requirements),
        "options": plain(design.spec.options),
        "parts": {role: _part_to_data(entry) for role, entry in design.parts.items()},
        "designators": plain(design.designators),
        "predicted": plain(design.predicted),
        "checks": plain(design.checks),
        "passed": design.passed,
    }


def design_from_data(data: Mapping[str, Any], spec: Spec, checks: tuple[Check, ...]) -> Design:
    """The parts as they were chosen then, whatever the procedure would choose today."""
    parts: dict[str, Part | Bank] = {}
    for role, entry in data["parts"].items():
        if isinstance(entry, list):
            parts[role] = tuple(map(_part, entry))
        else:
            text = getattr(spec.parts.get(role), "library_text", None)
            parts[role] = replace(_part(entry), library_text=text)
    return Design(
        spec=replace(spec, options=restored(Options, data["options"])),
        chip=load_chip(spec.controller),
        parts=FrozenMap(parts),
        designators=FrozenMap(data["designators"]),
        predicted=restored(Mapping[str, float], data["predicted"]),
        checks=checks,
    )


def _part_to_data(entry: Part | Bank) -> Any:
    if isinstance(entry, tuple):
        return [_part_to_data(part) for part in entry]
    data = plain(entry)
    named = {key: data[key] for key in _MODEL_KEYS if data[key]}
    return {key: data[key] for key in _OWN_KEYS} | data["figures"] | named


def _part(data: Mapping[str, Any]) -> Part:
    figures = {key: x for key, x in data.items() if key not in _OWN_KEYS + _MODEL_KEYS}
    part: Part = restored(Part, {**data, "figures": figures})
    return part
