"""The LM5022's own equations, whatever the power stage. Their numbers are those of ZHCSES8."""

import math

from netgen.controllers.chip import Chip
from netgen.designing.record import Design
from netgen.designing.single_ended import Cell, Point

_MOST_OVERRUN = 100
_BLANKED = 1.1  # for the estimate's error in the on-time


def free_running(design: Design) -> float:
    """Equation 1."""
    chip = design.chip
    return 1 / (design.value("rt") * chip["oscillator_capacitance"] + chip["forced_off_time"])


def frequency(design: Design) -> float:
    return design.spec.options.sync or free_running(design)


def slope_resistance(design: Design) -> float:
    return design.chip["slope_resistance"] + design.value("rs1") + design.value("rs2")


def slope(design: Design) -> float:
    """Equation 51, in volts per second. An external clock cuts the ramp short, not steeper."""
    return design.chip["slope_current"] * slope_resistance(design) * free_running(design)


def blanked_time(design: Design) -> float:
    """The shortest pulse that the sensed current can end."""
    return design.chip["blanking_time"] + design.chip["pwm_delay"]


def is_blanked(design: Design, point: Point) -> bool:
    return point.on_time < _BLANKED * blanked_time(design)


def k_factor(design: Design, point: Point) -> float:
    """Equation 48 is 1 / (pi (K - 0.5))."""
    return (point.rising + slope(design) / design.value("rs")) / (point.rising + point.falling)


def filter_time(design: Design) -> float:
    return design.value("rs1") * design.value("ccs")


def overrun(design: Design, point: Point) -> float:
    """The amperes by which the switch is ahead of what the comparators have acted on."""
    return point.rising * min(filter_time(design) + design.chip["limit_delay"], point.on_time)


def command(design: Design, point: Point) -> float:
    """The comparators' input at the end of the on-time."""
    sensed = design.value("rs") * (point.peak - overrun(design, point))
    return sensed + slope(design) * point.on_time


def comp_level(design: Design, point: Point) -> float:
    return design.chip["comp_offset"] + command(design, point) / design.chip["pwm_gain"]


def comp_pullup(chip: Chip) -> float:
    return chip["comp_high"] / chip["comp_short_current"]


def at_limit(design: Design, cell: Cell, threshold: float) -> Point:
    """The load at which the current limit or the highest duty sets in, the output still held."""
    low, high = 0.0, threshold / design.value("rs") * 4 / cell.turns
    most = 1 - design.chip["forced_off_time"] * cell.fsw
    for _ in range(40):
        point = cell.at((low + high) / 2)
        delivered = point.mean * point.reset / cell.turns > 0.999 * point.iout
        if delivered and point.duty < most and command(design, point) < threshold:
            low = point.iout
        else:
            high = point.iout
    return cell.at(max(low, 1e-9))


def shorted_peak(design: Design, cell: Cell) -> float:
    """The switch's current with the output shorted, where the topology can limit that.

    Only the rectifier's drop and the resistances then reset the inductance. The on-time shrinks
    until the blanking and the sense filter hide a part of the current, which rises until the
    on-time is long enough again.
    """
    chip, lag = design.chip, max(filter_time(design), 1e-12)
    low = chip["current_limit"] / design.value("rs")
    high = _MOST_OVERRUN * low
    for _ in range(30):
        amps = (low + high) / 2
        off = cell.drop / cell.turns + amps * cell.off_ohms
        duty = off / (max(cell.vin - amps * cell.on_ohms, 0.0) + off)
        seen = duty / cell.fsw - chip["limit_delay"]
        sensed = -design.value("rs") * amps * math.expm1(-max(seen, 0.0) / lag)
        tripped = seen > chip["blanking_time"] and sensed > chip["current_limit"]
        low, high = (low, amps) if tripped else (amps, high)
    return high
