"""The LM5022's rule checks."""

from collections.abc import Iterator

from netgen.controllers.lm5022 import control, isolation, stage, supply
from netgen.designing import rules
from netgen.designing.loop_checks import loop_checks
from netgen.designing.losses import resistance
from netgen.designing.record import Check, Design
from netgen.designing.single_ended import Point
from netgen.designing.verdicts import at_least, at_most, worst
from netgen.units import format_quantity

_ADVISED_K = 0.7  # a Q of 1.6 at half the switching frequency
_ON_TIME_OVER_FILTER = 2
_MOST_DROP = 0.25
_RUNAWAY = 1.25


def check(design: Design) -> Iterator[Check]:
    needs, predicted = design.spec.requirements, design.predicted
    topology = stage.topology(design.spec)
    slowest, fastest = (stage.full_load(design, vin) for vin in (needs.vin_min, needs.vin_max))
    yield _input_range(design)
    yield rules.output_voltage(design)
    yield from rules.frequency(design, predicted["free_running"])
    yield _duty(design)
    yield _switch_drop(design)
    if fastest.cell.vin == needs.vin_max:
        yield rules.on_time(design, fastest.on_time, control.blanked_time(design))
        if fastest.continuous and control.is_blanked(design, fastest):
            message = (
                "At vin_max the pulse ends while CS is blanked, in continuous conduction. The loop "
                "then has no current feedback, and may oscillate. Lower fsw or vin_max."
            )
            yield Check("blanking", "error", message)
    yield _slope(design, slowest)
    yield from rules.current_limit(design, remedy="Lower rs, or rs2 if K allows")
    if not fastest.cell.stacked:
        yield _short_circuit(design, fastest)
    yield from rules.sense_power(design)
    yield _sense_filter(design, slowest)
    yield from rules.uvlo(design)
    yield from loop_checks(design)
    yield from rules.estimated_limits(design)
    yield from topology.checks(design, slowest, overload=predicted["il_limit"])
    if design.spec.options.isolated:
        yield from isolation.checks(design)
    yield from rules.voltage_ratings(design, _stresses(design, fastest))
    yield from supply.checks(design)


def _input_range(design: Design) -> Check:
    chip, needs = design.chip, design.spec.requirements
    key = "vin_running" if supply.outside(design) else "vin_range"
    least, remedy = rules.lowest(chip, key), "Raise vin_min"
    if rules.lowest(chip, "vin_running") <= needs.vin_min:
        remedy += ", or feed VCC from outside (options.vcc)"
    id, what, most = "vin_range", "The input", rules.highest(chip, "vin_range")
    of = f"the {chip.name}'s"
    return worst(
        at_most(id, what, needs.vin_max, most, "V", of=f"{of} maximum", remedy="Lower vin_max"),
        at_least(id, what, needs.vin_min, least, "V", of=f"{of} minimum", remedy=remedy),
    )


def _duty(design: Design) -> Check:
    """The table's least duty limit is taken as a forced off-time that is so much longer."""
    chip, fsw = design.chip, design.predicted["fsw"]
    typical = 1 - chip["forced_off_time"] * fsw
    least = min(rules.lowest(chip, "max_duty"), 1 - 1.2 * chip["forced_off_time"] * fsw)
    id, what, duty = "max_duty", "The duty at vin_min", design.predicted["highest_duty"]
    role = "transformer" if "transformer" in design.parts else "l"
    remedy = f"Raise vin_min, lower fsw, or lower {role} until it runs discontinuous"
    of = "the least limit"
    return worst(
        at_most(id, what, duty, least, "%", of=of, remedy=remedy, level="warning"),
        at_most(id, what, duty, typical, "%", of="the typical limit", remedy=remedy),
    )


def _switch_drop(design: Design) -> Check:
    """Beyond this the current no longer rises in a line, and the estimates flatter the design."""
    ohms = resistance(design, "q_low") + design.value("rs")
    return at_most(
        "switch_drop",
        "The drop across q_low and rs at the peak current",
        ohms * design.predicted["switch_peak"],
        _MOST_DROP * design.spec.requirements.vin_min,
        "V",
        of="a quarter of vin_min",
        remedy="Lower fsw or the power, or choose a MOSFET with a lower rds_on",
    )


def _slope(design: Design, point: Point) -> Check:
    if point.continuous:
        remedy = "Raise rs2 or the inductance, or lower rs"
        return rules.k_factor(design.predicted["k_factor"], advised=_ADVISED_K, remedy=remedy)
    idle = format_quantity(1 - point.duty - point.reset, "%", 2)
    message = f"It runs discontinuous at full load, idle for {idle} of the cycle at vin_min"
    return Check("k_factor", "ok", f"{message}, so it needs no slope compensation.")


def _short_circuit(design: Design, fastest: Point) -> Check:
    limit = design.predicted["il_limit"]
    amps = max(control.shorted_peak(design, fastest.cell), limit)
    message = f"A dead short at vin_max may take the switch up to {format_quantity(amps, 'A', 2)}"
    if amps > _RUNAWAY * limit:
        message += ", since pulses cannot be short enough. A lower fsw or ccs lowers it"
    return Check("short_circuit", "ok", f"{message}.")


def _sense_filter(design: Design, point: Point) -> Check:
    id, chip = "sense_filter", design.chip
    if "ccs" not in design.parts:
        message = "CS has no filter, so the spike at turn-on may end pulses early. Fit ccs."
        return Check(id, "warning", message)
    return worst(
        at_most(
            id,
            "The sense filter's time constant",
            control.filter_time(design),
            point.on_time / _ON_TIME_OVER_FILTER,
            "s",
            of="half the on-time at vin_min",
            remedy="Lower ccs or rs1",
            level="warning",
        ),
        *(
            rules.in_range(
                id, role, chip, f"{role}_range", design.value(role),
                remedy=f"Change {role}", level="warning",
            )
            for role in ("rs1", "ccs")
        ),
    )  # fmt: skip


def _stresses(design: Design, fastest: Point) -> dict[str, float]:
    vout = design.predicted["vout"]
    volts = {"cin": design.spec.requirements.vin_max, "cout": vout, "cfilter": vout, "shunt": vout}
    if design.spec.options.vcc == "auxiliary":
        volts["dvcc"] = supply.auxiliary_stress(design)
    return volts | stage.topology(design.spec).stresses(design, fastest)
