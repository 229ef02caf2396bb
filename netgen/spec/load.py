"""The ways to a Spec: from a file, from tables, or from another Spec."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from netgen.controllers import load_chip
from netgen.controllers.chip import Chip
from netgen.errors import InputError
from netgen.parts.part import Part
from netgen.spec.changes import changed, parse_override
from netgen.spec.documents import check_nesting, read_document
from netgen.spec.faults import plain_key
from netgen.spec.model import Spec
from netgen.spec.names import controller_name
from netgen.spec.parts import LibraryReader
from netgen.spec.validate import SETTING_TABLES, validate
from netgen.spec.write import spec_to_data, spec_to_toml

__all__ = [
    "SpecLike",
    "as_spec",
    "load_spec",
    "spec_from_data",
    "spec_to_data",
    "spec_to_toml",
    "with_changes",
]

SpecLike = Spec | str | os.PathLike[str]


def load_spec(
    path: str | os.PathLike[str], overrides: Iterable[str] | Mapping[str, Any] = ()
) -> Spec:
    """Read a TOML, YAML or JSON spec. Raises an InputError that lists every fault.

    `overrides` act as if the file said so: `["parts.l.value=10u"]`, or the same as a mapping.
    """
    path = Path(path)
    data = read_document(path)
    if isinstance(overrides, Mapping):
        changes = list(_dotted(overrides))
    else:
        texts = [overrides] if isinstance(overrides, str) else overrides
        changes = [parse_override(text) for text in texts]
    if isinstance(data, Mapping):
        data = _apply(data, changes)
    origin = f"{path} (with --set)" if changes else str(path)
    return validate(data, path.absolute(), origin, _libraries(path.parent))


def spec_from_data(data: Mapping[str, Any], folder: str | os.PathLike[str] | None = None) -> Spec:
    """A spec from tables such as a file holds. Files that it names are relative to `folder`."""
    check_nesting(data, "the spec")
    path = None if folder is None else Path(folder).absolute() / "spec.toml"
    return validate(data, path, "the spec", _libraries(Path(folder or "")))


def with_changes(spec: Spec, changes: Mapping[str, Any]) -> Spec:
    """The spec with these dotted keys set, validated anew. None takes a key out."""
    data = _apply(spec_to_data(spec), changes.items())
    origin = f"{spec.path.name if spec.path else 'the spec'} (changed)"
    return validate(data, spec.path, origin, _libraries(spec.folder, spec))


def as_spec(spec: SpecLike) -> Spec:
    if isinstance(spec, str | os.PathLike):
        return load_spec(spec)
    if not isinstance(spec, Spec):
        raise TypeError(f"spec must be a file or what load_spec returns, not {type(spec).__name__}")
    return spec


def _dotted(overrides: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """`{"parts": {"l": ...}}` changes that part, and leaves the rest of the table."""
    for key, value in overrides.items():
        if isinstance(value, Mapping) and plain_key(key) in (*SETTING_TABLES, "parts"):
            yield from ((f"{key}.{inner}", entry) for inner, entry in value.items())
        else:
            yield key, value


def _apply(data: Mapping[str, Any], changes: Iterable[tuple[str, Any]]) -> Mapping[str, Any]:
    # The controller first: it decides what the designators in the other keys mean.
    for key, value in sorted(changes, key=lambda change: plain_key(change[0]) != "controller"):
        data = changed(data, key, value, _chip_of(data))
    return data


def _chip_of(data: Mapping[str, Any]) -> Chip | None:
    name = next((value for key, value in data.items() if plain_key(key) == "controller"), None)
    try:
        return load_chip(controller_name(name)) if isinstance(name, str) else None
    except InputError:
        return None  # validation reports it, with the other faults


def _libraries(folder: Path, known: Spec | None = None) -> LibraryReader:
    """Models that `known` holds are not read again: a worker may not have their files."""
    held = [part for part in known.parts.values() if isinstance(part, Part)] if known else []

    def read(part: Part) -> str:
        for other in held:
            same = (other.kind, other.library, other.model) == (part.kind, part.library, part.model)
            if same and other.library_text:
                return other.library_text
        from netgen.spec.spice.library import read_model

        return read_model(folder, part.library or "", part.model or "", part.kind)

    return read
