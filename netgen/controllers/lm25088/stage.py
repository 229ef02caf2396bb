"""The power stage and its emulated ramp. Equation numbers are those of the datasheet, revision K.

An inverting converter is the buck with its output grounded and its ground as the output. To the
controller it is a buck from vin + |vout| to |vout|, whose load only the diode feeds.
"""

import math
from dataclasses import dataclass

from netgen.designing.bias import outside_supply
from netgen.designing.capacitors import Waveform
from netgen.designing.dividers import set_point
from netgen.designing.loop import Stage, sampling
from netgen.designing.losses import resistance
from netgen.designing.record import Design
from netgen.designing.ring import Ringing, Tank
from netgen.designing.rules import gate_current, highest
from netgen.spec.model import Spec

RAMP_PIN = 0.6  # volts, about the pin's mean over a pulse
_MOST_CARRIED = 0.9  # an estimate, for the other losses


def inverts(spec: Spec) -> bool:
    return spec.topology == "inverting"


def across_chip(spec: Spec, vin: float) -> float:
    """From the VIN pin to the chip's ground, with the output up."""
    return vin + abs(spec.requirements.vout) * inverts(spec)


def vcc_at(design: Design, vin: float) -> float:
    inside = min(design.chip["vcc_regulation"], across_chip(design.spec, vin))
    return max(inside, outside_supply(design.spec))


def free_running(design: Design) -> float:
    """Equation 1."""
    chip = design.chip
    return 1 / (design.value("rt") * chip["oscillator_capacitance"] + chip["oscillator_offset"])


def frequency(design: Design) -> float:
    return design.spec.options.sync or free_running(design)


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """The inductor's current over one cycle, in either conduction mode."""

    rising: float  # volts across the inductor with the switch on
    falling: float  # and with the diode on
    period: float
    mean: float
    inductance: float
    inverting: bool

    @property
    def duty(self) -> float:
        """The switch's share of the time for which the inductor conducts."""
        return self.falling / (self.rising + self.falling)

    @property
    def continuous_ripple(self) -> float:
        return self.rising * self.duty * self.period / self.inductance

    @property
    def conducting(self) -> float:
        """The share of the cycle in which the inductor carries current."""
        ripple = self.continuous_ripple
        return 1.0 if ripple <= 2 * self.mean else math.sqrt(2 * self.mean / ripple)

    @property
    def on_time(self) -> float:
        return self.duty * self.conducting * self.period

    @property
    def ripple(self) -> float:
        return self.continuous_ripple * self.conducting

    @property
    def valley(self) -> float:
        return max(self.mean - self.continuous_ripple / 2, 0.0)

    @property
    def peak(self) -> float:
        return self.valley + self.ripple

    @property
    def load_share(self) -> float:
        """Of the inductor's mean current, what reaches the load."""
        return 1 - self.duty if self.inverting else 1.0

    @property
    def input_current(self) -> Waveform:
        on = self.on_time / self.period
        return ((0, self.valley), (on, self.peak), (on, 0), (1, 0))

    @property
    def output_current(self) -> Waveform:
        on = self.on_time / self.period
        before = ((0, 0), (on, 0)) if self.inverting else ((0, self.valley),)
        return (*before, (on, self.peak), (self.conducting, self.valley), (1, self.valley))


def ideal_cycle(spec: Spec, *, vin: float, inductance: float, fsw: float) -> Cycle:
    """At full load and with no losses, as the datasheet's procedure takes it (equation 9)."""
    vout, iout = abs(spec.requirements.vout), spec.requirements.iout
    rising = max(across_chip(spec, vin) - vout, 0.0)
    return Cycle(
        rising=rising,
        falling=vout,
        period=1 / fsw,
        mean=iout * (1 + vout / rising) if inverts(spec) else iout,
        inductance=inductance,
        inverting=inverts(spec),
    )


@dataclass(frozen=True, kw_only=True)
class Converter:
    design: Design
    vout: float  # its magnitude
    fsw: float
    inductance: float
    sense: float  # volts at the comparators per ampere

    @classmethod
    def of(cls, design: Design) -> "Converter":
        """Until the divider is chosen, the output is the one asked for."""
        vout = set_point(design) if "rfb2" in design.parts else design.spec.requirements.vout
        return cls(
            design=design,
            vout=abs(vout),
            fsw=frequency(design),
            inductance=design.value("l"),
            sense=design.value("rs") * design.chip["sense_gain"],
        )

    @property
    def inverting(self) -> bool:
        return inverts(self.design.spec)

    @property
    def longest_period(self) -> float:
        """Equation 5. An external clock ends every cycle, and so allows no fold-back."""
        return (
            1 if self.design.spec.options.sync else self.design.chip["foldback_ratio"]
        ) / self.fsw

    def own_load(self, vin: float) -> float:
        """The controller's supply current, where it flows into the output."""
        if not self.inverting:
            return 0.0
        gate = gate_current(self.design, vcc_at(self.design, vin), self.fsw)
        return self.design.chip["vin_bias"] + gate

    def headroom(self, vin: float) -> float:
        """From the VIN pin to the OUT pin."""
        return vin if self.inverting else max(vin - self.vout, 0.0)

    def cycle(self, vin: float, iout: float) -> Cycle:
        """With the parts' drops. In dropout the period stretches to keep the forced off-time."""
        design, mean = self.design, iout
        load = iout + self.own_load(vin)
        winding, diode = resistance(design, "l"), design.part("diode").figures["vf"]
        for _ in range(6):
            rising = max(self.headroom(vin) - mean * (winding + resistance(design, "q_high")), 1e-3)
            falling = self.vout + diode + mean * (winding + design.value("rs"))
            duty = falling / (rising + falling)
            mean = load / max(1 - duty, 0.02) if self.inverting else iout
        stretched = design.chip["forced_off_time"] / (1 - duty)
        period = min(max(stretched, 1 / self.fsw), self.longest_period)
        return Cycle(
            rising=rising,
            falling=falling,
            period=period,
            mean=mean,
            inductance=self.inductance,
            inverting=self.inverting,
        )

    def ramp_current(self, vin: float) -> float:
        """Equation 2, with what the pull-up adds."""
        chip, pull_up = self.design.chip, self.design.value("rramp")
        added = (vcc_at(self.design, vin) - RAMP_PIN) / pull_up if pull_up else 0.0
        return chip["ramp_transconductance"] * self.headroom(vin) + chip["ramp_current_2"] + added

    def slope(self, vin: float) -> float:
        """Of the emulated ramp, in amperes per second."""
        return self.ramp_current(vin) / self.design.value("cramp") / self.sense

    def k(self, vin: float, iout: float) -> float:
        """The ramp over the inductor's two slopes. A valley's error scales by 1 - 1/K a cycle."""
        cycle = self.cycle(vin, iout)
        return self.slope(vin) * self.inductance / (cycle.rising + cycle.falling)

    def load_limit(self, vin: float, threshold: float) -> float:
        """The load at which the emulated current reaches the limit: equation 7, for the mean."""
        cycle = self.cycle(vin, self.design.spec.requirements.iout)
        limit, delay = threshold / self.design.value("rs"), self.design.chip["current_limit_delay"]
        continuous = cycle.duty * cycle.period
        valley = limit - self.slope(vin) * max(continuous - delay, 0.0)
        # Where the ramp alone reaches the limit, it cuts the pulse to this share of its length.
        cut = min((limit / self.slope(vin) + delay) / continuous, 1.0)
        mean = max(valley, 0.0) + cut**2 * cycle.continuous_ripple / 2
        return max(mean * cycle.load_share - self.own_load(vin), 0.0)

    def short_circuit_peak(self, vin: float) -> float:
        """A valley just under the limit, and a pulse as long as the limit's delay."""
        chip = self.design.chip
        valley = chip["current_limit"] / self.design.value("rs")
        return valley + vin * chip["current_limit_delay"] / self.inductance

    def rhp_zero(self, vin: float, iout: float) -> float:
        """Of the inverting converter, in radians per second."""
        cycle = self.cycle(vin, iout)
        return cycle.rising / (self.inductance * cycle.mean)


def stage_at(design: Design, vin: float, iout: float) -> Stage | None:
    converter = Converter.of(design)
    cycle = converter.cycle(vin, iout)
    if (1 - cycle.duty) * converter.longest_period < design.chip["forced_off_time"]:
        return None
    if cycle.valley:
        return _continuous(converter, cycle, vin, iout)
    return _discontinuous(converter, cycle, vin)


def _ramp_loss(converter: Converter, vin: float) -> float:
    """The share of its slope that the ramp loses for each volt by which the output rises."""
    gain = converter.design.chip["ramp_transconductance"]
    return 0.0 if converter.inverting else gain / converter.ramp_current(vin)


def _continuous(converter: Converter, cycle: Cycle, vin: float, iout: float) -> Stage:
    """COMP sets the valley plus a ramp, so the mean current gives way as the output rises."""
    k, duty, swing = converter.k(vin, iout), cycle.duty, cycle.rising + cycle.falling
    per_volt = cycle.period / converter.inductance
    if converter.inverting:
        own = (k - (1 - duty) / 2) * (1 - duty) * per_volt
        zero, direct = converter.rhp_zero(vin, iout), cycle.mean * (1 - duty) / swing
    else:
        own = (k - 0.5 + duty - k * swing * duty * _ramp_loss(converter, vin)) * per_volt
        zero, direct = math.inf, 0.0

    def stage(s: complex) -> tuple[complex, complex]:
        closed = sampling(s, k=k, fsw=1 / cycle.period) * cycle.load_share * (1 - s / zero)
        return closed / converter.sense, closed * own + direct

    return stage


def _discontinuous(converter: Converter, cycle: Cycle, vin: float) -> Stage:
    """With no valley to sample, COMP sets the on-time alone, and the charge goes as its square."""
    control = converter.sense * converter.slope(vin) * cycle.on_time
    lag = cycle.on_time * cycle.rising / cycle.falling / 2
    iout = cycle.mean * cycle.load_share
    own = iout / cycle.falling
    if not converter.inverting:
        own += iout * (1 / cycle.rising - 2 * _ramp_loss(converter, vin))
    swing = cycle.rising + cycle.falling
    return Ringing(
        quiet=lambda s: (2 * iout / control / (1 + s * lag), own),
        period=cycle.period,
        idle=(1 - cycle.conducting) * cycle.period,
        tank=Tank.of(converter.design, henries=converter.inductance, volts=swing),
        rising=cycle.rising,
        falling=cycle.falling,
        stiffness=(cycle.conducting * cycle.load_share) ** 2 * cycle.period / cycle.inductance,
        unbroken=_through_precharge(converter.design, cycle),
    )


def _through_precharge(design: Design, cycle: Cycle) -> float:
    """Just below continuous conduction, the switch that charges BOOT takes the reversed current.

    The sense resistor sees none of it, so the stage is in voltage mode, damped by that switch.
    """
    seconds = (cycle.continuous_ripple / 2 - cycle.mean) * cycle.inductance / cycle.falling
    if seconds > highest(design.chip, "forced_off_time"):
        return 0.0
    left = math.exp(-seconds * design.chip["precharge_resistance"] / cycle.inductance)
    return min(left, _MOST_CARRIED)
