"""The ideal converter's operating point: where a search for the steady state starts."""

import math
from dataclasses import dataclass

from netgen.designing.record import Design

_EFFICIENCY = 0.95
_BODY_DIODE = 0.7


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """Currents are those of one phase's switch; a flyback's are seen from the primary."""

    vin: float
    vout: float
    iout: float
    iin: float
    period: float
    duty: float
    mean: float  # while the switch conducts
    valley: float
    peak: float
    swing: float  # the voltage that the switch blocks
    resting_vout: float  # before the controller is enabled
    resting_iin: float

    @property
    def on_time(self) -> float:
        return self.duty * self.period


def estimate(design: Design, vin: float, iout: float, prebias: float = 0.0) -> Estimate:
    spec, vout = design.spec, design.predicted["vout"]
    period, phases = 1 / design.predicted["fsw"], spec.options.phases
    if spec.options.load == "resistor":
        iout *= abs(vout / spec.requirements.vout)
    rising, falling, henries, turns = _inductor(design, vin, abs(vout))
    duty = min(max(falling / (rising + falling), 0.0), 0.95)
    mean = iout if spec.topology == "buck" else turns * iout / phases / (1 - duty) / _EFFICIENCY
    ripple = max(rising, 0.0) * duty * period / henries
    if ripple > 2 * mean and spec.options.light_load != "forced_pwm":
        shrink = math.sqrt(2 * mean / ripple)
        duty, ripple = duty * shrink, ripple * shrink
        mean = ripple / 2
    passes_input = spec.topology == "boost" and vin - _BODY_DIODE > prebias
    resting = vin - _BODY_DIODE if passes_input else prebias
    if spec.topology == "buck":
        resting = min(resting, vin + _BODY_DIODE)  # any more has flowed back into the input
    return Estimate(
        vin=vin,
        vout=vout,
        iout=iout,
        iin=abs(vout) * iout / _EFFICIENCY / max(vin, 0.1),
        period=period,
        duty=duty,
        mean=mean,
        valley=mean - ripple / 2,
        peak=mean + ripple / 2,
        swing=max(rising + falling, vin, 1.0),
        resting_vout=resting,
        resting_iin=passes_input
        * iout
        * (resting / vout if spec.options.load == "resistor" else 1),
    )


def _inductor(design: Design, vin: float, vout: float) -> tuple[float, float, float, float]:
    """Its voltage with the switch on and off, its inductance, and the turns ratio."""
    topology = design.spec.topology
    if topology == "flyback":
        turns = design.part("transformer").figures["ratio"]
        return vin, vout / turns, design.value("transformer"), turns
    henries = design.value("l")
    if topology == "sepic" and not design.spec.options.coupled:
        henries = 1 / (1 / henries + 1 / design.value("l2"))
    rising = vin - vout if topology == "buck" else vin
    return rising, vout - vin if topology == "boost" else vout, henries, 1.0
