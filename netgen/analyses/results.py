"""What each analysis measured. What could not be measured is None, and a check says why."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from netgen.designing.record import Check
from netgen.frozen import FrozenMap


@dataclass(frozen=True, kw_only=True)
class Measured:
    vin: float
    iout: float
    method: str  # how it was in fact obtained
    cycles: int = 0
    seconds: float = 0.0
    checks: tuple[Check, ...] = ()
    netlist: str = field(default="", repr=False)  # a deck that runs by itself
    # By probe name, against "time".
    waveforms: Mapping[str, NDArray[Any]] = field(default_factory=FrozenMap, repr=False)


@dataclass(frozen=True, kw_only=True)
class Stress:
    voltage: float  # peak
    current: float | None  # rms
    peak_current: float | None
    power: float
    entries: tuple["Stress", ...] = ()  # of a bank with several entries, each by itself


@dataclass(frozen=True, kw_only=True)
class Steady(Measured):
    regime: str
    vout: float
    fsw: float | None
    duty: float | None
    vout_ripple: float | None
    vin_ripple: float | None
    il_mean: float
    il_ripple: float | None
    il_peak: float | None
    p_in: float | None
    p_out: float
    efficiency: float | None
    losses: Mapping[str, float]  # by role
    stresses: Mapping[str, Stress]  # by role
    phase_currents: tuple[float, ...]
    multipliers: tuple[complex, ...]  # Floquet, largest first


@dataclass(frozen=True, kw_only=True)
class Startup(Measured):
    vout: float
    startup_time: float | None
    rise_time: float | None
    overshoot: float | None  # a fraction of the settled output
    il_peak: float


@dataclass(frozen=True, kw_only=True)
class Loop(Measured):
    crossover: float | None
    phase_margin: float | None
    gain_margin: float | None
    frequency: NDArray[Any]
    gain: NDArray[Any]
    phase: NDArray[Any]
    plant_gain: NDArray[Any]
    plant_phase: NDArray[Any]
    compensator_gain: NDArray[Any]
    compensator_phase: NDArray[Any]
    output_impedance: NDArray[Any] | None = None  # ohms
    line_rejection: NDArray[Any] | None = None  # dB


@dataclass(frozen=True, kw_only=True)
class Step(Measured):
    size: float
    slew: float
    undershoot: float | None  # volts
    overshoot: float | None
    settling_time: float | None
    band: float | None = None  # volts either side of the final value that count as settled


@dataclass(frozen=True, kw_only=True)
class Overload(Measured):
    current_limit: float | None
    il_peak: float | None
    restart_delay: float | None
    off_time: float | None
    recovery_time: float | None
