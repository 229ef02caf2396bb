"""The LM25117's and LM5117's rule checks."""

from collections.abc import Iterator

from netgen.controllers.lm25117.stage import ripple_current
from netgen.designing import rules
from netgen.designing.bias import bias_checks
from netgen.designing.loop_checks import loop_checks
from netgen.designing.losses import resistance
from netgen.designing.record import Check, Design
from netgen.designing.verdicts import at_most
from netgen.units import format_quantity

_ADVISED_K = 0.7  # Q = 1.6; below it the tolerances of four parts can reach 0.5
_BOOTSTRAP_CARRIES = 0.1  # amperes, through its diode before the body diode conducts; an estimate


def check(design: Design) -> Iterator[Check]:
    chip, needs, predicted = design.chip, design.spec.requirements, design.predicted
    yield rules.in_range(
        "vin_range",
        "The input",
        chip,
        "vin_range",
        needs.vin_min,
        needs.vin_max,
        remedy=f"Narrow the input range{rules.siblings_for(chip, 'vin_range', needs.vin_max)}",
    )
    yield rules.output_voltage(design)
    yield from rules.frequency(design, predicted["free_running"])
    yield rules.on_time(design, predicted["shortest_on_time"], chip["min_on_time"])
    yield rules.off_time(
        predicted["shortest_off_time"],
        typical=chip["forced_off_time"],
        longest=rules.highest(chip, "forced_off_time"),
    )
    yield rules.k_factor(predicted["k_factor"], advised=_ADVISED_K, remedy="Lower rramp or cramp")
    yield at_most(
        "cramp_range",
        "cramp",
        design.value("cramp"),
        rules.highest(chip, "cramp_range"),
        "F",
        of="the most that the forced off-time discharges",
        remedy="Lower cramp and raise rramp",
        level="warning",
    )
    yield from _zero_cross(design)
    yield from rules.current_limit(design)
    yield from rules.sense_power(design)
    yield rules.saturation(design, "l", peak=predicted["il_peak"], overload=predicted["il_limit"])
    yield from rules.uvlo(design)
    yield rules.rcomp_range(design)
    yield from loop_checks(design)
    yield from rules.estimated_limits(design)
    at_input = dict.fromkeys(("q_high", "q_low", "diode", "dboot", "cin"), needs.vin_max)
    at_output = dict.fromkeys(("cout", "cfilter"), predicted["vout"])
    yield from rules.voltage_ratings(design, at_input | at_output)
    yield from bias_checks(design)


def _zero_cross(design: Design) -> Iterator[Check]:
    """Once LO is off, a small current comes from cboot, and the valley's sample reads none."""
    spec, ohms = design.spec, design.value("rs") + resistance(design, "q_low")
    amps = -design.chip["zero_cross"] / ohms
    ripple = ripple_current(
        vin=spec.requirements.vin_min,
        vout=design.predicted["vout"],
        inductance=design.value("l"),
        fsw=design.predicted["fsw"],
    )
    if spec.options.light_load == "diode_emulation" and ripple / 4 < amps < _BOOTSTRAP_CARRIES:
        message = (
            f"Diode emulation lets go at {format_quantity(amps, 'A', 2)}, against a ripple of "
            f"{format_quantity(ripple, 'A', 2)} at vin_min, so cycles may alternate near that "
            "load. Raise ripple_ratio, or choose forced_pwm."
        )
        yield Check("zero_cross", "warning", message)
