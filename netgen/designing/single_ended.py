"""What a boost, a SEPIC and a flyback share: one switch charges an inductance from the input,
and a rectifier empties it into the output. Currents and voltages are those that the switch sees.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netgen.designing.capacitors import Waveform
from netgen.designing.loop import Stage
from netgen.designing.losses import resistance
from netgen.designing.record import Design
from netgen.designing.ring import Ringing, Tank
from netgen.designing.rules import lowest
from netgen.designing.worksheet import Worksheet

RECTIFIER_DROP = 0.5  # taken until the rectifier is chosen
RIPPLE_RATIO = 0.4
_DUTY_RESERVE = 0.02  # for the resistive drops
_DISCONTINUOUS_SHARE = 0.8  # of the highest duty, for losses and the inductor's tolerance


@dataclass(frozen=True, kw_only=True)
class Cell:
    vin: float
    vout: float
    fsw: float
    henries: float
    turns: float = 1.0  # secondary over primary
    stacked: bool = False  # a boost: the inductance empties into the output less the input
    drop: float = RECTIFIER_DROP
    on_ohms: float = 0.0
    off_ohms: float = 0.0
    reverses: bool = False  # the rectifier also conducts backwards
    tank: Tank | None = None  # unknown until the parts are fitted

    @property
    def reflected(self) -> float:
        """Across the inductance while it empties."""
        return max((self.vout + self.drop) / self.turns - self.stacked * self.vin, 1e-3)

    @property
    def ideal_duty(self) -> float:
        """In continuous conduction, without the resistive drops."""
        return self.reflected / (self.vin + self.reflected)

    def at(self, iout: float) -> "Point":
        """Past the most power that the resistances let through, the point of that peak."""
        load = self.turns * iout
        b = self.vin + load * (self.on_ohms - self.off_ohms)
        c = load * (self.vin + self.reflected)
        room = b**2 - 4 * self.on_ohms * c
        mean = 2 * c / (b + math.sqrt(room)) if room > 0 < b else self.vin / (2 * self.on_ohms)
        on = max(self.vin - mean * self.on_ohms, self.vin / 2)
        off = self.reflected + mean * self.off_ohms
        duty, per_volt = off / (on + off), 1 / (self.henries * self.fsw)
        ripple = on * duty * per_volt
        if mean < ripple / 2 and not self.reverses:
            ripple = math.sqrt(2 * load * off * per_volt)
            mean, duty = ripple / 2, ripple / (on * per_volt)
        return Point(cell=self, iout=iout, on=on, off=off, duty=duty, mean=mean, ripple=ripple)


@dataclass(frozen=True, kw_only=True)
class Point:
    cell: Cell
    iout: float
    on: float  # volts across the inductance while the switch conducts
    off: float  # and while the rectifier does
    duty: float
    mean: float  # while either conducts
    ripple: float

    @property
    def reset(self) -> float:
        """The rectifier's share of the period."""
        return self.duty * self.on / self.off

    @property
    def continuous(self) -> bool:
        return self.duty + self.reset > 1 - 1e-9

    @property
    def peak(self) -> float:
        return self.mean + self.ripple / 2

    @property
    def valley(self) -> float:
        return self.mean - self.ripple / 2

    @property
    def mean_square(self) -> float:
        """While either conducts."""
        return self.mean**2 + self.ripple**2 / 12

    @property
    def on_time(self) -> float:
        return self.duty / self.cell.fsw

    @property
    def rising(self) -> float:
        """In amperes per second."""
        return self.on / self.cell.henries

    @property
    def falling(self) -> float:
        return self.off / self.cell.henries

    @property
    def rhp_zero(self) -> float:
        """In hertz. In discontinuous conduction it lies beyond a third of fsw."""
        return self.rising / (2 * math.pi * self.mean)

    @property
    def switch_current(self) -> Waveform:
        return ((0, self.valley), (self.duty, self.peak), (self.duty, 0), (1, 0))

    @property
    def winding_current(self) -> Waveform:
        end = min(self.duty + self.reset, 1.0)
        return ((0, self.valley), (self.duty, self.peak), (end, self.valley), (1, self.valley))

    @property
    def rectifier_current(self) -> Waveform:
        """On the output's side."""
        falling = ((time, amps / self.cell.turns) for time, amps in self.winding_current[1:])
        return ((0, 0), (self.duty, 0), *falling)


def cell_of(
    design: Design,
    *,
    vin: float,
    vout: float,
    fsw: float,
    henries: float,
    windings: tuple[float, float],
    turns: float = 1.0,
    stacked: bool = False,
) -> Cell:
    """With the semiconductors fitted so far. `windings` are ohms, with the switch on and off."""
    on, off = windings
    synchronous = "q_high" in design.parts
    drop = design.part("diode").figures["vf"] if "diode" in design.parts else RECTIFIER_DROP
    if "q_low" in design.parts:
        on += resistance(design, "q_low") + design.value("rs")
    if synchronous:
        drop, off = 0.0, off + resistance(design, "q_high") / turns**2
    swing = vout if stacked else vin + vout / turns
    return Cell(
        vin=vin,
        vout=vout,
        fsw=fsw,
        henries=henries,
        turns=turns,
        stacked=stacked,
        drop=drop,
        on_ohms=on,
        off_ohms=off,
        reverses=synchronous and design.spec.options.light_load == "forced_pwm",
        tank=Tank.of(design, henries=henries, volts=swing, turns=turns),
    )


def highest_duty(sheet: Worksheet) -> float:
    """What a design may ask of every specimen of the controller."""
    chip = sheet.chip
    limit = lowest(chip, "max_duty") if "max_duty" in chip.electrical else 1.0
    return min(limit, 1 - 1.2 * chip["forced_off_time"] * sheet.fsw) - _DUTY_RESERVE


def inductance_for(
    sheet: Worksheet, lowest_input: Cell, highest_input: Cell, ripple_ratio: float
) -> tuple[float, bool]:
    """The inductance for full load, and whether it is a ceiling and not a floor.

    The ripple ratio holds at the lowest input, and the highest keeps twice the inductance that
    continuous conduction needs. Where that takes more duty than there is, the converter is
    designed discontinuous. The cells' own inductance does not matter.
    """

    def for_ratio(cell: Cell, ratio: float) -> float:
        duty = cell.ideal_duty
        return cell.vin * duty * (1 - duty) / (ratio * cell.turns * sheet.needs.iout * cell.fsw)

    most = highest_duty(sheet)
    henries = for_ratio(lowest_input, ripple_ratio)
    if lowest_input.ideal_duty > most > 0:
        share = _DISCONTINUOUS_SHARE * most / lowest_input.ideal_duty
        return min(henries, for_ratio(lowest_input, 2) * share**2), True
    if ripple_ratio > 1:
        return henries, ripple_ratio >= 2
    return max(henries, for_ratio(highest_input, 1)), False


class Response(NamedTuple):
    """What a small change does in continuous conduction, with the current loop open."""

    sensed: complex  # the sensed current's mean
    rising: complex  # its slope with the switch on
    falling: complex  # and off
    delivered: complex  # the current into the output


# By s, a change of duty and a change of the output voltage.
OpenLoop = Callable[[complex, float, float], Response]


def current_mode(
    point: Point, open_loop: OpenLoop, *, sense: float, slope: float, rising: float
) -> Stage:
    """Close the current loop by Ridley's sampled model. `rising` is the sensed current's slope."""
    period, duty = 1 / point.cell.fsw, point.duty
    ramp = (sense * rising + slope) * period

    def stage(s: complex) -> tuple[complex, complex]:
        sampled = 1 - s * period / 2 + (s * period / math.pi) ** 2

        def at_comparator(change: Response) -> complex:
            slopes = duty * (1 - duty / 2) * change.rising - (1 - duty) ** 2 / 2 * change.falling
            return sense * (sampled * change.sensed + period * slopes)

        by_duty, by_output = open_loop(s, 1, 0), open_loop(s, 0, 1)
        gain = by_duty.delivered / (ramp + at_comparator(by_duty))
        return gain, gain * at_comparator(by_output) - by_output.delivered

    return stage


def discontinuous(point: Point, *, sensed: float, slope: float) -> Stage:
    """The output current goes with the on-time squared. `sensed` is the current's change at the
    comparator for a relative change of the on-time."""
    cell, command = point.cell, sensed + slope * point.on_time
    zero, lag = point.on_time / 2, point.reset / cell.fsw / 2
    own = point.iout / (cell.turns * point.off)
    assert cell.tank
    return Ringing(
        quiet=lambda s: (2 * point.iout / command * (1 - s * zero) / (1 + s * lag), own),
        period=1 / cell.fsw,
        idle=(1 - point.duty - point.reset) / cell.fsw,
        tank=cell.tank,
        rising=point.on,
        falling=point.off,
        stiffness=(point.reset / cell.turns) ** 2 / (cell.fsw * cell.henries),
        sensed=sensed / command,
    )


def stage(point: Point, *, sense: float, slope: float) -> Stage:
    """Of one inductance. `sense` is in volts per ampere and `slope` in volts per second."""
    cell, off = point.cell, 1 - point.duty
    if not point.continuous:
        return discontinuous(point, sensed=sense * point.peak, slope=slope)
    ohms = point.duty * cell.on_ohms + off * cell.off_ohms

    def open_loop(s: complex, duty: float, vout: float) -> Response:
        reflected = vout / cell.turns
        amps = ((point.on + point.off) * duty - off * reflected) / (s * cell.henries + ohms)
        delivered = (off * amps - point.mean * duty) / cell.turns
        return Response(amps, 0, reflected / cell.henries, delivered)

    return current_mode(point, open_loop, sense=sense, slope=slope, rising=point.rising)


def conduction_loss(point: Point) -> float:
    """In the resistances and the rectifier's drop."""
    cell = point.cell
    ohms = point.duty * cell.on_ohms + point.reset * cell.off_ohms
    return point.mean_square * ohms + point.iout * cell.drop


def core_loss(design: Design, role: str, point: Point) -> float:
    part = design.part(role)
    mean_square = point.duty * point.on**2 + point.reset * point.off**2
    return mean_square * part.count / part.figures["rcore"]
