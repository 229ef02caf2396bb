"""From the tables of a spec file to a Spec, or to one message with every fault."""

import math
from collections.abc import Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any

from netgen.controllers import chip_names, load_chip
from netgen.controllers.chip import Chip
from netgen.errors import InputError
from netgen.frozen import FrozenMap
from netgen.parts.roles import chip_roles
from netgen.spec import keys
from netgen.spec.faults import Faults, plain_key, shown, suggestion
from netgen.spec.model import Conditions, Options, Requirements, Spec
from netgen.spec.names import controller_name
from netgen.spec.parts import LibraryReader, read_parts
from netgen.spec.references import read_references
from netgen.units import format_quantity

SETTING_TABLES = ("requirements", "options", "bench")
HEAD_KEYS = ("controller", "topology", "name")
TOP_KEYS = (*HEAD_KEYS, *SETTING_TABLES, "parts", "references")
REQUIRED = tuple(
    field.name
    for field in fields(Requirements)
    if field.default is MISSING and field.name != "vin_nom"
)
MAX_NAME = 200
_MOST_PREBIAS = 1.5


def validate(data: object, path: Path | None, origin: str, library: LibraryReader) -> Spec:
    if not isinstance(data, Mapping):
        raise InputError(f"{origin}: a spec is a table of keys. `netgen new` prints one.")
    faults = Faults(origin)
    homes = {key: f"under [{table}]" for table in SETTING_TABLES for key in keys.rows(table)}
    homes |= dict.fromkeys(HEAD_KEYS, "at the top, before any table")
    top = faults.table("", {k: v for k, v in data.items() if k != "$schema"}, TOP_KEYS, homes)
    chip = _chip(top.get("controller"), faults)
    given = {t: faults.table(t, top.get(t), keys.rows(t), homes) for t in SETTING_TABLES}

    for key in REQUIRED:
        if key not in given["requirements"]:
            meaning = keys.span("requirements", key).description.split(";")[0].lower()
            faults.add(f"requirements.{key}", f"missing. Give the {meaning}")
    needs = _numbers("requirements", given["requirements"], faults)
    topology = _topology(top.get("topology"), chip, needs.get("vout"), faults) if chip else None
    _check_requirements(needs, chip, topology, faults)
    if chip and topology:
        _check_usable(needs, chip, topology, faults)
    options = _options(given["options"], chip, topology, faults) if chip else {}
    bench = _numbers("bench", given["bench"], faults)
    if bench.get("prebias", 0) * needs.get("vout", 0) < 0:
        faults.add("bench.prebias", "it must have the sign of vout")
    elif abs(bench.get("prebias", 0)) > _MOST_PREBIAS * abs(needs.get("vout", math.inf)):
        faults.add("bench.prebias", f"it must not be above {_MOST_PREBIAS:g} times vout")
    parts = read_parts(top.get("parts"), chip, topology, library, faults) if chip else FrozenMap()
    if options.get("feedback") == "after_filter" and parts.get("lfilter") is None:
        faults.add("options.feedback", "after_filter needs a second filter: give parts.lfilter")
    references = read_references(top.get("references"), faults)
    name = faults.text("name", top.get("name", ""), MAX_NAME) or ""
    faults.raise_any()
    assert chip is not None
    assert topology is not None

    derived = set() if "topology" in top else {"topology"}
    if "vin_nom" not in needs:
        # A boost regulates only below its output.
        highest = min(needs["vin_max"], needs["vout"]) if topology == "boost" else needs["vin_max"]
        needs["vin_nom"] = (needs["vin_min"] + highest) / 2
        derived.add("requirements.vin_nom")
    return Spec(
        controller=chip.name,
        topology=topology,
        requirements=Requirements(**needs),
        options=Options(**options),
        bench=Conditions(**bench),
        parts=parts,
        name=_one_line(name),
        references=references,
        path=path,
        derived=frozenset(derived),
    )


def _one_line(text: str) -> str:
    joiners = "\u200c\u200d"  # part of the spelling in some scripts
    return " ".join("".join(c if c.isprintable() or c in joiners else " " for c in text).split())


def _chip(given: object, faults: Faults) -> Chip | None:
    if given is None:
        faults.add("controller", f"missing. Give one of {', '.join(chip_names())}")
    elif (name := faults.text("controller", given)) is not None:
        try:
            return load_chip(controller_name(name))
        except InputError as error:
            faults.add("controller", str(error))
    return None


def _numbers(table: str, entries: Mapping[str, Any], faults: Faults) -> dict[str, float]:
    read = {
        key: faults.number(f"{table}.{key}", entry, keys.span(table, key))
        for key, entry in entries.items()
    }
    return {key: number for key, number in read.items() if number is not None}


def _chips_for(topology: str) -> str:
    return ", ".join(name for name in chip_names() if topology in load_chip(name).topologies)


def _topology(given: object, chip: Chip, vout: float | None, faults: Faults) -> str | None:
    negative = vout is not None and vout < 0
    if given is None:
        topology = "inverting" if negative else chip.topologies[0]
    elif (text := faults.text("topology", given)) is None:
        return None
    else:
        topology = plain_key(text)
    if topology not in chip.topologies:
        message = f"The {chip.name} can do: {', '.join(chip.topologies)}."
        if others := _chips_for(topology):
            message += f" For {topology}, use {others}."
        elif (hint := suggestion(topology, chip.topologies)).endswith("?"):
            message += f" {hint}"
        if given is None:
            faults.add("requirements.vout", f"a negative output means inverting. {message}")
        else:
            faults.refuse("topology", given, f"not possible. {message}")
        return None
    if vout is not None and negative != (topology == "inverting"):
        sign = "positive" if negative else "negative"
        faults.add("requirements.vout", f"it must be {sign} for the topology {topology}")
        return None
    return topology


def _check_requirements(
    needs: Mapping[str, float], chip: Chip | None, topology: str | None, faults: Faults
) -> None:
    sizes = {key: abs(value) for key, value in needs.items()}

    def order(low: str, high: str, remedy: str = "", strict: bool = True, share: float = 1) -> bool:
        if low not in sizes or high not in sizes:
            return True
        limit, unit = sizes[high] * share, keys.span("requirements", low).unit
        if sizes[low] < limit or (sizes[low] == limit and not strict):
            return True
        first, second = format_quantity(sizes[low], unit), format_quantity(limit, unit)
        relation = "must be below" if strict else "must not be above"
        name = high if share == 1 else f"{format_quantity(share, '%')} of {high}"
        faults.add(f"requirements.{low}", f"{first} {relation} {name}, {second}{remedy}")
        return False

    if order("vin_min", "vin_max", ". Are they swapped?", strict=False):
        order("vin_min", "vin_nom", strict=False)
        order("vin_nom", "vin_max", strict=False)
        order("uvlo_on", "vin_max", ", or the converter never starts", strict=False)
        if topology == "buck":
            order("vout", "vin_max", f": a buck steps down. To step up, use {_chips_for('boost')}")
        if topology == "boost":
            order("vin_min", "vout", f": a boost steps up. To step down, use {_chips_for('buck')}")
    order("uvlo_hysteresis", "uvlo_on" if "uvlo_on" in sizes else "vin_min")
    order("crossover", "fsw", share=0.5)
    order("vout_ripple", "vout", '. Is the prefix missing, as in "20 mV"?')
    order("vin_ripple", "vin_max", '. Is the prefix missing, as in "100 mV"?')
    order("vout", "vout_ovp")
    if chip and "vref" in chip.electrical and sizes.get("vout", chip["vref"]) < chip["vref"]:
        reference = format_quantity(chip["vref"], "V")
        faults.add("requirements.vout", f"it is below the {chip.name}'s reference, {reference}")


def _check_usable(needs: Mapping[str, float], chip: Chip, topology: str, faults: Faults) -> None:
    """A requirement that only one part can meet is refused where the circuit has no such part."""
    roles = chip_roles(chip)
    for key in needs:
        part = keys.rows("requirements")[key].get("set_by")
        if part and not (part in roles and roles[part].suits(chip, topology)):
            faults.add(f"requirements.{key}", f"the {chip.name} has no use for it. Leave it out")


def _options(
    entries: Mapping[str, Any], chip: Chip, topology: str | None, faults: Faults
) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, given in entries.items():
        key, row = f"options.{name}", keys.rows("options")[name]
        choices = {_word(choice): choice for choice in keys.option_choices(chip, name)}
        word = _word(given)
        if word in choices:
            options[name] = choices[word]
            suited = row.get("needs", {}).get(word)
            if suited and topology and topology not in suited:
                faults.refuse(key, given, f"it needs the topology {' or '.join(suited)}")
        elif "range" in row and not (choices and word.replace("_", "").isalpha()):
            options[name] = faults.number(key, given, keys.span("options", name))
        elif not choices:
            faults.refuse(key, given, f"the {chip.name} has no such option. Leave it out")
        else:
            can = ", ".join(choices) + (", or a voltage" if "range" in row else "")
            hint = suggestion(word, choices)
            hint = f" {hint}" if hint.endswith("?") else ""
            faults.refuse(key, given, f"not possible. The {chip.name} can do: {can}.{hint}")
    return options


def _word(choice: object) -> str:
    if isinstance(choice, float) and choice.is_integer():
        choice = int(choice)
    return plain_key(choice) if isinstance(choice, str) else shown(choice)
