"""The rule checks that hold for every controller. They read `Design.predicted`."""

from collections.abc import Iterator, Mapping

from netgen.controllers import chip_names, load_chip
from netgen.controllers.chip import Chip
from netgen.designing.record import Check, Design, Level
from netgen.designing.verdicts import at_least, at_most, worst
from netgen.units import format_quantity

_SET_POINT_WARNING = 0.015
_SET_POINT_ERROR = 0.05
_FREQUENCY_WARNING = 0.05
_RINGING = 1.1
_NO_OFF_TIME = 5e-9
_RATINGS = ("vds_max", "vr_max", "voltage")


def lowest(chip: Chip, key: str) -> float:
    """A figure's guaranteed minimum, or its typical value where there is none."""
    bound = chip.figure(key).min
    return chip[key] if bound is None else bound


def highest(chip: Chip, key: str) -> float:
    bound = chip.figure(key).max
    return chip[key] if bound is None else bound


def in_range(
    id: str,
    what: str,
    chip: Chip,
    key: str,
    low: float,
    high: float | None = None,
    *,
    remedy: str,
    level: Level = "error",
) -> Check:
    """A figure, or the span from `low` to `high`, against a range in the chip's data."""
    row, high = chip.figure(key), low if high is None else high
    name = f"the {chip.name}'s" if level == "error" else "the recommended"
    checks = []
    if row.max is not None:
        of = f"{name} maximum"
        checks.append(at_most(id, what, high, row.max, row.unit, of=of, remedy=remedy, level=level))
    if row.min is not None:
        of = f"{name} minimum"
        checks.append(at_least(id, what, low, row.min, row.unit, of=of, remedy=remedy, level=level))
    return worst(*checks)


def output_voltage(design: Design) -> Check:
    needs, vout = design.spec.requirements, design.predicted["vout"]
    what = (
        f"The divider sets {format_quantity(vout, 'V')}; "
        f"its distance from {format_quantity(needs.vout, 'V')}"
    )
    miss = abs(vout / needs.vout - 1)
    remedy = "Change rfb1 or rfb2, or leave them out to have the closest pair chosen"
    limits: dict[Level, float] = {"warning": _SET_POINT_WARNING, "error": _SET_POINT_ERROR}
    if needs.vout_tolerance:
        limits = {"error": needs.vout_tolerance}
    return worst(
        *(
            at_most("vout", what, miss, limit, "%", of="the limit", remedy=remedy, level=level)
            for level, limit in limits.items()
        )
    )


def frequency(design: Design, free_running: float) -> Iterator[Check]:
    """The switching frequency against the chip's range, and the oscillator against its aim."""
    chip, spec = design.chip, design.spec
    yield in_range(
        "fsw_range",
        "The switching frequency",
        chip,
        "fsw_range",
        design.predicted["fsw"],
        remedy="Change fsw, or rt if it is given",
    )
    if not spec.options.sync:
        yield at_most(
            "fsw",
            f"rt sets {format_quantity(free_running, 'Hz')}; "
            f"its distance from {format_quantity(spec.requirements.fsw, 'Hz')}",
            abs(free_running / spec.requirements.fsw - 1),
            _FREQUENCY_WARNING,
            "%",
            of="the limit",
            remedy="Change rt or fsw. The other parts are designed for the frequency that rt sets",
            level="warning",
        )
    elif "sync_range" in chip.constants:
        yield in_range(
            "sync",
            "The ratio of the external clock to the free-running frequency",
            chip,
            "sync_range",
            spec.options.sync / free_running,
            remedy="Bring fsw, or rt if it is given, closer to options.sync",
        )


def uvlo(design: Design) -> Iterator[Check]:
    predicted, chip = design.predicted, design.chip
    if "uvlo_on" not in predicted:
        return
    needs, start = design.spec.requirements, predicted["uvlo_on"]
    remedy = "Lower uvlo_on, or raise ruv1"
    # A start above vin_min is a choice, for an input that only dips there, if it keeps running.
    dips = predicted.get("uvlo_off", start) < needs.vin_min and start <= needs.vin_nom
    yield at_most(
        "uvlo",
        "The input at which it starts",
        start,
        needs.vin_min,
        "V",
        of="vin_min",
        remedy=f"It runs there only once started. {remedy}" if dips else remedy,
        level="warning" if dips else "error",
    )
    if predicted.get("uvlo_off", start) <= 0:
        message = "The UVLO's hysteresis exceeds its start level, so it never stops. Lower ruv2."
        yield Check("uvlo_hysteresis", "warning", message)
    if "uvlo_pin" in predicted and "uvlo_pin_range" in chip.constants:
        yield at_most(
            "uvlo_pin",
            "The UVLO pin's voltage at vin_max",
            predicted["uvlo_pin"],
            highest(chip, "uvlo_pin_range"),
            "V",
            of="its rating",
            remedy="Clamp the pin with a zener diode, or raise uvlo_on",
            level="warning",
        )


def saturation(design: Design, role: str, *, peak: float, overload: float) -> Check:
    """`peak` is the greatest current in normal running, `overload` that in current limit."""
    part, id = design.part(role), "saturation" if role == "l" else f"saturation_{role}"
    if "isat" not in part.figures:
        needed = format_quantity(max(peak, overload) / part.count, "A", 3)
        return Check(id, "ok", f"{role} must not saturate below {needed}; give isat to check it.")
    what, isat = f"The saturation current of {role}", part.figures["isat"] * part.count
    remedy = "Choose a part with a higher isat"
    return worst(
        at_least(
            id,
            what,
            isat,
            overload,
            "A",
            of="the peak in current limit",
            remedy=f"{remedy}, or one that saturates softly",
            level="warning",
        ),
        at_least(id, what, isat, peak, "A", of="the peak at full load", remedy=remedy),
    )


def voltage_ratings(design: Design, stresses: Mapping[str, float]) -> Iterator[Check]:
    """Each fitted role's rating against the voltage across it; without one, what it needs."""
    unrated = []
    for role, volts in stresses.items():
        bank = design.bank(role)
        ratings = [part.figures[key] for part in bank for key in _RATINGS if key in part.figures]
        if len(ratings) < len(bank):
            unrated.append(f"{role} {format_quantity(volts, 'V', 3)}")
        if not ratings:
            continue
        id, what, rating = f"rating_{role}", f"The voltage rating of {role}", min(ratings)
        remedy = "Choose a part with a higher rating"
        check = at_least(id, what, rating, volts, "V", of="the voltage across it", remedy=remedy)
        if check.level == "ok" and bank[0].kind != "capacitor":
            of = "the voltage across it with 10 % for ringing"
            check = at_least(
                id, what, rating, _RINGING * volts, "V", of=of, remedy=remedy, level="warning"
            )
        yield check
    if unrated:
        yield Check("ratings", "ok", f"Ratings not given must exceed: {', '.join(unrated)}.")


def gate_current(design: Design, vcc: float, fsw: float) -> float:
    """The mean current that one controller's gates draw from VCC."""
    gates = [design.part(role) for role in ("q_high", "q_low") if role in design.parts]
    return fsw * sum(q.count * q.figures["qg"] * vcc / q.figures["vgs"] for q in gates)


def vcc_load(design: Design, amps: float) -> Check:
    """What the gates and the chip draw, against the internal regulator's current limit."""
    what, chip = "The load on the VCC regulator", design.chip
    remedy = "Choose MOSFETs with less gate charge, lower fsw, or feed VCC from outside"
    # With another supply the regulator has only to last until that takes over.
    level: Level = "error" if design.spec.options.vcc in ("internal", "output") else "warning"
    least, typical = lowest(chip, "vcc_current_limit"), chip["vcc_current_limit"]
    return worst(
        at_most(
            "vcc_load", what, amps, least, "A", of="its least limit", remedy=remedy, level="warning"
        ),
        at_most("vcc_load", what, amps, typical, "A", of="its limit", remedy=remedy, level=level),
    )


def dissipation(design: Design, watts: float) -> Check:
    chip, ambient = design.chip, design.spec.requirements.ambient
    return at_most(
        "dissipation",
        f"The controller dissipates {format_quantity(watts, 'W', 3)} at vin_max. "
        f"At {format_quantity(ambient, 'degC')} ambient its junction",
        ambient + watts * chip["theta_ja"],
        highest(chip, "junction_range"),
        "degC",
        of="its rating",
        remedy="Feed VCC from outside (options.vcc), lower fsw, or use less gate charge",
    )


def thermal_shutdown(design: Design) -> Iterator[Check]:
    check = at_most(
        "thermal_shutdown",
        "options.junction_temperature",
        design.spec.options.junction_temperature,
        design.chip["thermal_shutdown"],
        "degC",
        of="the thermal shutdown",
        remedy="The controller will not switch: lower it",
    )
    if check.level != "ok":
        yield check


def on_time(design: Design, shortest: float, least: float) -> Check:
    """`shortest` is the on-time that full load needs at vin_max, `least` the chip's minimum."""
    return at_least(
        "min_on_time",
        "The on-time at vin_max",
        shortest,
        least,
        "s",
        of=f"the {design.chip.name}'s minimum",
        remedy="It skips pulses there, with more ripple. Lower fsw or vin_max",
        level="warning",
    )


def off_time(shortest: float, *, typical: float, longest: float) -> Check:
    """The off-time that full load leaves at vin_min, against the chip's forced off-time."""
    id, what, remedy = "min_off_time", "The off-time at vin_min", "Lower fsw or raise vin_min"
    if shortest < _NO_OFF_TIME:
        message = "At vin_min and full load no duty cycle reaches the output, whatever the fsw."
        return Check(id, "error", f"{message} Raise vin_min, or lower vout or the resistances.")
    of = "the longest forced off-time"
    return worst(
        at_least(id, what, shortest, longest, "s", of=of, remedy=remedy, level="warning"),
        at_least(id, what, shortest, typical, "s", of="the forced off-time", remedy=remedy),
    )


def k_factor(k: float, *, advised: float, remedy: str) -> Check:
    id, what = "k_factor", "The slope compensation's K factor"
    of = "the least that avoids subharmonic oscillation"
    return worst(
        at_least(id, what, k, advised, "", of="the advised", remedy=remedy, level="warning"),
        at_least(id, what, k, 0.5, "", of=of, remedy=remedy),
    )


def current_limit(design: Design, *, remedy: str = "Lower rs") -> Iterator[Check]:
    """The load at which the limit sets in, against full load and what start-up adds to it."""
    predicted, iout = design.predicted, design.spec.requirements.iout
    id, typical, least = "current_limit", predicted["iout_limit"], predicted["least_iout_limit"]
    what = "The load at which the current limit sets in"
    low = f"With the lowest threshold, {what[0].lower()}{what[1:]}"
    yield worst(
        at_least(id, what, typical, iout, "A", of="full load", remedy=remedy),
        at_least(id, low, least, iout, "A", of="full load", remedy=remedy, level="warning"),
    )
    yield at_most(
        "startup_current",
        "Full load with the current that charges the output in soft start",
        predicted["startup_current"],
        typical,
        "A",
        of="the current limit",
        remedy="Lengthen soft_start, raise css, or use less output capacitance",
        level="warning",
    )


def sense_power(design: Design) -> Iterator[Check]:
    if "rs" in design.parts:
        watts = format_quantity(design.predicted["rs_power"], "W", 3)
        yield Check("rs_power", "ok", f"rs must be rated for {watts}.")


def estimated_limits(design: Design) -> Iterator[Check]:
    """The spec's limits against the procedure's estimates. The simulation has the last word."""
    needs, predicted = design.spec.requirements, design.predicted
    for key, side, role in (("vout_ripple", "output", "cout"), ("vin_ripple", "input", "cin")):
        if getattr(needs, key) and key in predicted:
            yield at_most(
                f"{key}_estimate",
                f"The estimated {side} ripple at its worst input",
                predicted[key],
                getattr(needs, key),
                "V",
                of="the limit",
                remedy=f"Add ceramic capacitors to {role}, or leave it out to have it chosen",
                level="warning",
            )
    if needs.efficiency and "efficiency" in predicted:
        yield at_least(
            "efficiency_estimate",
            "The estimated efficiency at nominal input",
            predicted["efficiency"],
            needs.efficiency,
            "%",
            of="the limit",
            remedy="Lower fsw, or give MOSFETs and an inductor with less loss",
            level="warning",
        )


def rcomp_range(design: Design) -> Check:
    return in_range(
        "rcomp_range",
        "rcomp",
        design.chip,
        "rcomp_range",
        design.value("rcomp"),
        remedy="Scale rcomp, rfb2 and rfb1 together, and ccomp and chf the other way",
        level="warning",
    )


def siblings_for(chip: Chip, key: str, needed: float) -> str:
    """The end of a remedy that names a sibling, if only its range reaches `needed`."""
    siblings = (other for other in map(load_chip, chip_names()) if other.family == chip.family)
    able = [other.name for other in siblings if highest(chip, key) < needed <= highest(other, key)]
    return f", or use the {' or '.join(able)}" if able else ""
