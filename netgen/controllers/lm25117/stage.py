"""The emulated-ramp buck's equations. Their numbers are those of SNVS698E."""

import math
from dataclasses import dataclass

from netgen.designing.capacitors import Waveform
from netgen.designing.dividers import set_point
from netgen.designing.loop import Stage, sampling
from netgen.designing.losses import resistance
from netgen.designing.record import Design
from netgen.designing.ring import Ringing, Tank


def free_running(design: Design) -> float:
    """Equation 3."""
    chip = design.chip
    return chip["oscillator_constant"] / (design.value("rt") + chip["oscillator_offset"])


def frequency(design: Design) -> float:
    return design.spec.options.sync or free_running(design)


def sense_gain(design: Design) -> float:
    """Less than ten where filter resistors add to the amplifier's own input resistors."""
    inside = design.chip["sense_input_resistance"]
    return design.chip["sense_gain"] * inside / (inside + design.value("rcsf"))


def ripple_current(*, vin: float, vout: float, inductance: float, fsw: float) -> float:
    """Equation 11."""
    return vout / (inductance * fsw) * max(1 - vout / vin, 0.0)


def inductor_current(*, duty: float, ripple: float) -> Waveform:
    return ((0, -ripple / 2), (duty, ripple / 2), (1, -ripple / 2))


def switch_current(*, duty: float, ripple: float, iout: float) -> Waveform:
    return ((0, iout - ripple / 2), (duty, iout + ripple / 2), (duty, 0), (1, 0))


@dataclass(frozen=True, kw_only=True)
class Buck:
    design: Design
    vout: float
    fsw: float
    inductance: float
    sense: float  # volts at the comparator per ampere
    k: float  # equation 4

    @classmethod
    def of(cls, design: Design) -> "Buck":
        sense, inductance = design.value("rs") * sense_gain(design), design.value("l")
        return cls(
            design=design,
            vout=set_point(design),
            fsw=frequency(design),
            inductance=inductance,
            sense=sense,
            k=inductance / (design.value("rramp") * design.value("cramp") * sense),
        )

    def ripple(self, vin: float) -> float:
        return ripple_current(vin=vin, vout=self.vout, inductance=self.inductance, fsw=self.fsw)

    def duty(self, vin: float, iout: float) -> float:
        """In continuous conduction, with the resistive drops; it may exceed one."""
        high, winding = resistance(self.design, "q_high"), resistance(self.design, "l")
        low = resistance(self.design, "q_low") + self.design.value("rs")
        return (self.vout + iout * (winding + low)) / max(vin - iout * (high - low), 1e-3)

    def load_limit(self, vin: float, threshold: float) -> float:
        """Equations 9 and 10: the load at which the emulated current reaches its limit."""
        peak = threshold * self.design.chip["sense_gain"] / self.sense
        return peak + self.ripple(vin) / 2 - self.k * self.vout / (self.fsw * self.inductance)

    def short_circuit_peak(self, vin: float) -> float:
        """Equation 12."""
        chip = self.design.chip
        valley = chip["current_limit"] * chip["sense_gain"] / self.sense
        return valley + vin * chip["min_on_time"] / self.inductance


def stage_at(design: Design, vin: float, iout: float) -> Stage | None:
    buck = Buck.of(design)
    duty, ripple = buck.duty(vin, iout), buck.ripple(vin)
    if duty >= 1 - buck.fsw * design.chip["forced_off_time"]:
        return None
    if iout >= ripple / 2 or design.spec.options.light_load == "forced_pwm":
        # COMP sets the valley plus a ramp, so the mean current gives way as the output rises.
        own = (buck.k - 0.5 + duty) / (buck.fsw * buck.inductance)

        def continuous(s: complex) -> tuple[complex, complex]:
            closed = sampling(s, k=buck.k, fsw=buck.fsw)
            return closed / buck.sense, closed * own

        return continuous
    # With no valley current to sample, COMP sets the on-time alone.
    conducting = math.sqrt(2 * iout / ripple)
    duty = buck.vout / vin * conducting
    control = buck.sense * buck.k * vin * duty / (buck.fsw * buck.inductance)
    lag = duty * (vin / buck.vout - 1) / (2 * buck.fsw)
    own = iout * vin / (buck.vout * (vin - buck.vout))
    return Ringing(
        quiet=lambda s: (2 * iout / control / (1 + s * lag), own),
        period=1 / buck.fsw,
        idle=(1 - conducting) / buck.fsw,
        tank=Tank.of(design, henries=buck.inductance, volts=vin),
        rising=vin - buck.vout,
        falling=buck.vout,
        stiffness=conducting**2 / (buck.fsw * buck.inductance),
    )
