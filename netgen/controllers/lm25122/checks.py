"""The LM25122's and LM5122's rule checks. Equation numbers are those of SNVS954H."""

from collections.abc import Iterator

from netgen.controllers.lm25122 import control, over_voltage
from netgen.controllers.lm25122.topologies import power_stage
from netgen.designing import rules
from netgen.designing.bias import bias_checks, outside_supply
from netgen.designing.loop_checks import loop_checks
from netgen.designing.losses import resistance
from netgen.designing.record import Check, Design
from netgen.designing.verdicts import at_least, at_most
from netgen.units import format_quantity

_ADVISED_K = 0.82  # section 7.3.4
_FAST = 500e3  # above it K should be 1, which rounding may miss by a little
_ADVISED_K_FAST = 0.97
_LOW_INPUT = 6  # below it the forced off-time grows, equation 15
_OFF_TIME_MARGIN = 100e-9
_TIME_CONSTANT_MISMATCH = 0.1
_MOST_LIMIT = 2.5


def check(design: Design) -> Iterator[Check]:
    predicted = design.predicted
    yield _input_range(design)
    yield rules.output_voltage(design)
    yield from rules.frequency(design, predicted["free_running"])
    yield from _pulse_widths(design)
    advised = _ADVISED_K_FAST if predicted["fsw"] > _FAST else _ADVISED_K
    yield rules.k_factor(predicted["k_factor"], advised=advised, remedy="Lower rslope")
    yield _slope_range(design)
    yield _comp_range(design)
    if design.spec.options.sensing == "dcr":
        yield from rules.current_limit(design, remedy="Raise rdcr and rcsp, and lower cdcr")
        yield _time_constants(design)
        yield at_most(
            "dcr_signal",
            "The peak current in current limit",
            predicted["il_limit"],
            _MOST_LIMIT * predicted["il_peak"],
            "A",
            of=f"{_MOST_LIMIT} times that at full load",
            remedy="The limit protects little. Use an inductor of more dcr, or a sense resistor",
            level="warning",
        )
    else:
        yield from rules.current_limit(design)
    yield from rules.sense_power(design)
    yield from _restart(design)
    yield from over_voltage.check(design)
    yield from _clocks(design)
    yield from rules.uvlo(design)
    yield rules.rcomp_range(design)
    yield from loop_checks(design)
    yield from rules.estimated_limits(design)
    yield from power_stage(design.spec).check(design)
    yield from bias_checks(design)


def _input_range(design: Design) -> Check:
    """With VCC fed from outside, the input may fall to the sense amplifier's own limit."""
    chip, needs = design.chip, design.spec.requirements
    remedy = f"Narrow the input range{rules.siblings_for(chip, 'vin_range', needs.vin_max)}"
    key = "sense_range" if outside_supply(design.spec) else "vin_range"
    if rules.lowest(chip, "sense_range") <= needs.vin_min < rules.lowest(chip, key):
        remedy = "Raise vin_min, or feed VCC from outside (options.vcc)"
    return rules.in_range(
        "vin_range", "The input", chip, key, needs.vin_min, needs.vin_max, remedy=remedy
    )


def _pulse_widths(design: Design) -> Iterator[Check]:
    chip, predicted = design.chip, design.predicted
    if "shortest_on_time" in predicted:
        yield rules.on_time(design, predicted["shortest_on_time"], control.shortest_pulse(design))
    supply = max(design.spec.requirements.vin_min, outside_supply(design.spec))
    key = "forced_off_time_low_vcc" if supply < _LOW_INPUT else "forced_off_time"
    # The table has the forced off-time at a VCC of 4.5 V and of 5.5 V.
    share = min(max(supply - chip["vcc_dropout_loaded"] - 4.5, 0.0), 1.0)
    typical = share * chip["forced_off_time"] + (1 - share) * chip["forced_off_time_low_vcc"]
    yield rules.off_time(
        (1 - predicted["highest_duty"]) / predicted["fsw"],
        typical=typical,
        longest=rules.highest(chip, key) + _OFF_TIME_MARGIN,  # equations 14 and 15
    )


def _slope_range(design: Design) -> Check:
    """Equation 8: COMP must be able to reach the current limit plus the slope."""
    fsw, duty = design.predicted["fsw"], design.predicted["highest_duty"]
    low = design.spec.requirements.vin_min < 5.5
    return at_least(
        "rslope_range",
        "rslope",
        design.value("rslope"),
        8e9 / fsw if low else 5.7e9 / fsw * (0.2 + duty),
        "ohm",
        of="the least with which COMP reaches the current limit",
        remedy="Raise rslope, and the inductance with it to keep K",
        level="warning",
    )


def _comp_range(design: Design) -> Check:
    chip, predicted = design.chip, design.predicted
    ramp = control.slope(design) * predicted["highest_duty"] / predicted["fsw"]
    return at_most(
        "comp_range",
        "The voltage that COMP needs at vin_min and full load",
        chip["comp_offset"] + control.sense(design) * predicted["il_peak"] + ramp,
        chip["comp_high"],
        "V",
        of="its highest",
        remedy="Raise rslope, and the inductance with it to keep K",
    )


def _time_constants(design: Design) -> Check:
    network = control.network_resistance(design) * design.value("cdcr")
    return at_most(
        "dcr_match",
        "The mismatch between the time constants of the sense network and the inductor",
        abs(network * resistance(design, "l") / design.value("l") - 1),
        _TIME_CONSTANT_MISMATCH,
        "%",
        of="the limit",
        remedy="The sensed ripple is off by as much, and with it K and the limit. Change rdcr",
        level="warning",
    )


def _restart(design: Design) -> Iterator[Check]:
    predicted = design.predicted
    if "restart_delay" in predicted:
        yield at_least(
            "restart_delay",
            "The restart delay",
            predicted["restart_delay"],
            predicted["longest_rise"],
            "s",
            of="the soft start at vin_min",
            remedy="A start in current limit would end in hiccup. Raise cres",
            level="warning",
        )


def _clocks(design: Design) -> Iterator[Check]:
    options = design.spec.options
    if not options.sync:
        return
    once, twice = (format_quantity(n * options.sync, "Hz") for n in (1, 2))
    message = f"The controller divides its clock by two, so it needs one of {twice}"
    if options.phases == 3:
        message += f"; each slave needs its own of {once}, a third of a cycle apart"
    if options.phases == 4:
        message += "; the third phase needs the same clock inverted"
    yield Check("clocks", "ok", f"{message}.")
