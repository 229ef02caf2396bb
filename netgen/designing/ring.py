"""What the switch node's ring does to the loop in discontinuous conduction.

Once the inductor is empty it rings with the switch node's capacitance, and the next pulse starts
from whatever current the ring has reached. A longer pulse leaves the ring less time, so a share
of each change is carried into the next cycle. The share's sign goes with the ring's phase, which a
few per cent of load or of capacitance turn round. So only its bounds can be designed for.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass

from netgen.designing.record import Design

# The power stage as a Norton source, by s: output current per volt at COMP, and its admittance.
Stage = Callable[[complex], tuple[complex, complex]]

_JUNCTION_POTENTIAL = 0.6
_COSS_OVER_SWING = 1.5  # against its figure at half the rating; an estimate
_LEAST_GAIN = 0.3  # of that without the ring; an estimate, since a dead band is soon crossed


@dataclass(frozen=True, kw_only=True)
class Tank:
    """The inductance, and what lies across it while neither switch conducts."""

    henries: float
    farads: float
    siemens: float
    volts: float  # the switch node's swing

    @classmethod
    def of(cls, design: Design, *, henries: float, volts: float, turns: float = 1.0) -> "Tank":
        """With the parts fitted so far."""
        farads = siemens = 0.0
        for role in filter(design.parts.__contains__, ("q_low", "q_high", "diode")):
            part, ratio = design.part(role), 1.0 if role == "q_low" else turns
            if part.kind == "mosfet":
                each = _COSS_OVER_SWING * part.figures["coss"]
            else:
                each = 2 * part.figures["cj"] * math.sqrt(_JUNCTION_POTENTIAL / (volts * ratio))
            farads += part.count * each * ratio**2
        for role in filter(design.parts.__contains__, ("l", "l2", "transformer")):
            siemens += design.part(role).count / design.part(role).figures.get("rcore", math.inf)
        if snubber := design.value("csnub"):
            omega = 1 / math.sqrt(henries * (farads + snubber / 2))
            across = 1 / (design.value("rsnub") + 1 / (1j * omega * snubber))
            farads, siemens = farads + across.imag / omega, siemens + across.real
        return cls(henries=henries, farads=farads, siemens=siemens, volts=volts)

    @property
    def impedance(self) -> float:
        return math.sqrt(self.henries / self.farads)

    def left_after(self, seconds: float) -> float:
        return math.exp(-seconds * self.siemens / (2 * self.farads))

    @property
    def period(self) -> float:
        return 2 * math.pi * math.sqrt(self.henries * self.farads)


@dataclass(frozen=True, kw_only=True)
class Ringing:
    """A discontinuous stage. Called, it is the stage without the ring."""

    quiet: Stage
    tank: Tank
    period: float
    idle: float  # seconds for which the ring runs
    rising: float  # volts across the inductance with the switch on
    falling: float  # and with the rectifier on
    stiffness: float  # siemens: what a volt on the output takes off the next cycle's current
    sensed: float = 0.0  # the inductor current's share of the slope at the comparator
    unbroken: float = 0.0  # the share carried on where a switch lets the current reverse instead

    def __call__(self, s: complex) -> tuple[complex, complex]:
        return self.quiet(s)

    @property
    def _reach(self) -> tuple[float, float]:
        """Of a current at the start of a pulse, what reaches its peak, and what reaches its end."""
        reach = 1 + self.falling / self.rising
        return (1 - self.sensed) * reach, 1 - self.sensed * reach

    def carrying(self, share: float) -> Stage:
        """With this share of each change in the current carried into the next cycle."""
        passed, kept = self._reach

        def stage(s: complex) -> tuple[complex, complex]:
            transconductance, own = self.quiet(s)
            late = share * cmath.exp(-s * self.period)
            carried = late / (1 - kept * late)
            own += (1 - self.sensed) * carried * self.stiffness
            return transconductance * (1 + passed * carried), own

        return stage

    def extremes(self) -> tuple[Stage, Stage]:
        """With the ring at its two crests: the highest gain, and the lowest."""
        passed, kept = self._reach
        # The current first comes back to its crest after one whole swing. Until then it has not
        # met the switch's body diode either, which clips a ring that is larger than `rising`.
        left = self.tank.left_after(max(self.idle, self.tank.period))
        clipped = left * min(1.0, self.rising / self.falling)
        highest = clipped if self.idle > self.tank.period else left
        lowest = (1 - _LEAST_GAIN) / max(passed - (1 - _LEAST_GAIN) * kept, 1e-9)
        return self.carrying(highest), self.carrying(-min(clipped, lowest))
