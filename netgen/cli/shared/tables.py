"""A design and a run as the terminal shows them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from netgen.cli.shared.printing import print_table, say, styled
from netgen.designing.record import Design
from netgen.parts.part import Part
from netgen.parts.roles import Role, chip_roles
from netgen.report.labels import FIGURES, figure_text, short_label
from netgen.units import format_quantity

if TYPE_CHECKING:
    from netgen.store.record import Run

_LIMITED = {"vout": "vout_tolerance"}
_BUYING_CHECKS = ("ratings", "rs_power", "saturation", "unused_")
_KEY_FIGURES = ("esr", "dcr", "isat", "ratio", "rds_on", "qg", "vf")


def print_heading(design: Design) -> None:
    spec, needs = design.spec, design.spec.requirements
    if spec.name:
        say(styled(spec.name, bold=True))
    low, high, vout = (format_quantity(v, "V") for v in (needs.vin_min, needs.vin_max, needs.vout))
    say(
        f"{spec.controller} {spec.topology}, {low} to {high} in, {vout} "
        f"{format_quantity(needs.iout, 'A')} out, {format_quantity(needs.fsw, 'Hz')}\n"
    )


def print_parts(design: Design) -> None:
    roles = chip_roles(design.chip)
    rows = [_part_row(roles[name], part) for name in design.parts for part in design.bank(name)]
    print_table(("Part", "Name", "Value", "Computed", "", ""), rows, right="--rr")
    if any("*" in cell for row in rows for cell in row):
        say("* assumed: give your part's figure under [parts]")
    if design.spec.options.phases > 1:
        say(f"Power stage parts are those of each of {design.spec.options.phases} phases.")


def print_buying_notes(design: Design) -> None:
    """What the parts list leaves open, and a buyer must know."""
    for check in design.checks:
        if check.level == "ok" and check.id.startswith(_BUYING_CHECKS):
            say(check.message)
    if not any("derating" in part.figures for part in design.bank("cout")):
        say("Capacitances are those in use. Ceramics lose much under DC bias: give their derating.")


def _part_row(role: Role, part: Part) -> list[str]:
    def figure(key: str, value: float | None, unit: str) -> str:
        return format_quantity(value, unit, 3) + "*" * (key in part.assumed)

    value = part.model or (
        part.kind if part.value is None else format_quantity(part.value, role.unit)
    )
    details = [
        f"{key} {figure(key, part.figures[key], role.figures[key].unit)}"
        for key in _KEY_FIGURES
        if key in part.figures and key in role.figures and not part.model
    ]
    return [
        role.name,
        role.designator,
        f"{part.count} x " * (part.count > 1) + value + "*" * ("value" in part.assumed),
        "" if part.computed is None else format_quantity(part.computed, role.unit),
        "pinned" if part.pinned else "",
        ", ".join(details),
    ]


def print_figures(run: "Run") -> None:
    point = f"{format_quantity(run.vin, 'V')} in, {format_quantity(run.iout, 'A')} out"
    say(f"Simulated at {point}" + " with the averaged model" * (run.model == "averaged") + ":")
    print_table((), _figure_rows(run), right="--r")
    for name, unit in (("load_step", "A"), ("line_step", "V")):
        if name in run.measured:
            say(
                f"The {name.replace('_', ' ')} is {format_quantity(getattr(run, name).size, unit)}."
            )
    if run.model == "averaged" and "steady" in run.measured:
        say("Voltage ripple and efficiency need --model switching.")


def _figure_rows(run: "Run") -> Iterator[list[str]]:
    limits = {(limit.analysis, limit.name): limit for limit in run.limits}
    for name, found in run.measured.items():
        for index, key in enumerate(FIGURES[name]):
            value, verdict = figure_text(name, key, getattr(found, key), format_quantity), ""
            if limit := limits.get((name, _LIMITED.get(key, key))):
                sign = "±" if key in _LIMITED else {"max": "≤ ", "min": "≥ "}[limit.bound]
                status = "met" if limit.status == "met" else "MISSED"
                verdict = f"{status}: {sign}{format_quantity(limit.limit, limit.unit)}"
            yield [f"  {name}" * (index == 0), short_label(name, key), value, verdict]
