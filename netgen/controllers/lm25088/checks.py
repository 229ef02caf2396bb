"""The LM25088's rule checks."""

from collections.abc import Iterator

from netgen.controllers.lm25088.stage import across_chip, inverts
from netgen.designing import rules
from netgen.designing.bias import bias_checks, outside_supply
from netgen.designing.loop_checks import loop_checks
from netgen.designing.losses import resistance
from netgen.designing.record import Check, Design
from netgen.designing.verdicts import at_least, at_most, worst
from netgen.units import format_quantity

_ADVISED_K = 0.7  # Q = 1.6; below it the tolerances of four parts can reach 0.5
_HOT = 1.3  # a MOSFET's on-resistance when warm, over that at 25 degC (equation 23)
_BODY_DIODE = 0.5  # from VCC to VIN; an estimate, on the low side
_RHP_ZERO_OVER_CROSSOVER = 3


def check(design: Design) -> Iterator[Check]:
    chip, needs, predicted = design.chip, design.spec.requirements, design.predicted
    yield _input_range(design)
    yield rules.output_voltage(design)
    yield from _frequency(design)
    yield rules.on_time(design, predicted["shortest_on_time"], chip["min_on_time"])
    yield from _dropout(design)
    remedy = "Lower cramp, or fit or lower the pull-up rramp"
    yield rules.k_factor(predicted["k_factor"], advised=_ADVISED_K, remedy=remedy)
    yield from rules.current_limit(design)
    yield from rules.sense_power(design)
    yield _switch_protection(design)
    yield rules.saturation(design, "l", peak=predicted["il_peak"], overload=predicted["il_limit"])
    yield from _enable(design)
    yield from _recommended_ranges(design)
    yield from _right_half_plane_zero(design)
    yield from loop_checks(design)
    yield from rules.estimated_limits(design)
    switched = dict.fromkeys(("q_high", "diode", "cvin"), across_chip(design.spec, needs.vin_max))
    at_output = dict.fromkeys(("cout", "cfilter"), abs(predicted["vout"]))
    yield from rules.voltage_ratings(design, switched | {"cin": needs.vin_max} | at_output)
    yield from bias_checks(design)


def _input_range(design: Design) -> Check:
    """An inverting converter starts on its input alone, and runs on input plus output."""
    needs, chip = design.spec.requirements, design.chip
    remedy = "Narrow the input range"
    alone = rules.in_range(
        "vin_range", "The input", chip, "vin_range", needs.vin_min, needs.vin_max, remedy=remedy
    )
    if not inverts(design.spec):
        return alone
    together = at_most(
        "vin_range",
        "The input plus the output's magnitude, which the chip sees,",
        needs.vin_max + abs(design.predicted["vout"]),
        rules.highest(chip, "vin_range"),
        "V",
        of=f"the {chip.name}'s maximum",
        remedy="Lower vin_max, or the output's magnitude",
    )
    return worst(together, alone)


def _frequency(design: Design) -> Iterator[Check]:
    yield from rules.frequency(design, design.predicted["free_running"])
    if "dither_period" in design.predicted:
        yield at_least(
            "dither",
            "The number of cycles in one sweep of the dither",
            design.predicted["dither_period"] * design.predicted["fsw"] / 2,
            rules.lowest(design.chip, "dither_sweep"),
            "",
            of="the recommended minimum",
            remedy="Raise cdither",
            level="warning",
        )


def _dropout(design: Design) -> Iterator[Check]:
    chip, predicted = design.chip, design.predicted
    yield rules.off_time(
        predicted["shortest_off_time"],
        typical=chip["forced_off_time"],
        longest=rules.highest(chip, "forced_off_time"),
    )
    if predicted["fsw_vin_min"] < 0.99 * predicted["fsw"]:
        folded = format_quantity(predicted["fsw_vin_min"], "Hz", 2)
        yield Check("foldback", "ok", f"At vin_min the frequency folds back to about {folded}.")


def _switch_protection(design: Design) -> Check:
    what, limit = "The drop across q_high", design.chip["vds_limit"]
    drop = resistance(design, "q_high") * design.predicted["il_peak"]
    of, remedy = "the VDS protection's threshold", "Choose a MOSFET with a lower rds_on"
    # The protection measures from the VIN pin, which a rail on VCC lifts off the input.
    pin = outside_supply(design.spec) - _BODY_DIODE if "dvin" in design.parts else 0.0
    lift = max(pin - design.spec.requirements.vin_min, 0.0)
    if lift:
        what = "The drop from the VIN pin, which VCC's rail lifts above vin_min, to SW"
        remedy = 'Lower the rail, or set options.vcc to "internal"'
    warm, hot = f"{what} when warm", _HOT * drop + lift
    return worst(
        at_most("vds_limit", warm, hot, limit, "V", of=of, remedy=remedy, level="warning"),
        at_most("vds_limit", what, drop + lift, limit, "V", of=of, remedy=remedy),
    )


def _enable(design: Design) -> Iterator[Check]:
    yield from rules.uvlo(design)
    predicted = design.predicted
    if "uvlo_on" not in predicted:
        return
    on, off = (format_quantity(predicted[key], "V", 3) for key in ("uvlo_on", "uvlo_off"))
    if design.spec.requirements.uvlo_hysteresis:
        message = (
            f"The EN pin's hysteresis is fixed: it starts at {on} and stops at {off}. "
            "Leave uvlo_hysteresis out."
        )
        yield Check("uvlo_hysteresis", "warning", message)
    elif inverts(design.spec):
        message = f"It starts at {on}. The output then lifts EN, so the divider stops it at {off}."
        yield Check("uvlo_hysteresis", "ok", message)


def _recommended_ranges(design: Design) -> Iterator[Check]:
    chip, bottom = design.chip, design.value("rfb1")
    remedies = {
        "cramp": "It follows l over rs: change ripple_ratio, fsw or l",
        "ruv2": "Scale ruv2 and ruv1 together",
        "cres": "Raise cres, or restart_time",
    }
    for role, remedy in remedies.items():
        if role in design.parts:
            key = f"{role}_range"
            value = design.value(role)
            yield rules.in_range(key, role, chip, key, value, remedy=remedy, level="warning")
    if bottom:
        key, what = "divider_current_range", "The feedback divider's current"
        remedy = "Scale rfb1, rfb2 and rcomp together, and ccomp and chf the other way"
        amps = chip["vref"] / bottom
        yield rules.in_range(key, what, chip, key, amps, remedy=remedy, level="warning")


def _right_half_plane_zero(design: Design) -> Iterator[Check]:
    predicted = design.predicted
    if "rhp_zero" in predicted and "crossover" in predicted:
        yield at_most(
            "rhp_zero",
            "The estimated crossover",
            predicted["crossover"],
            predicted["rhp_zero"] / _RHP_ZERO_OVER_CROSSOVER,
            "Hz",
            of="a third of the right-half-plane zero at vin_min",
            remedy="Lower the crossover, or l",
            level="warning",
        )
