"""The voltage loop of a current-mode converter in small signal, for choosing and judging parts."""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netgen.designing.capacitors import admittance
from netgen.designing.record import Design
from netgen.designing.ring import Ringing
from netgen.designing.ring import Stage as Stage

Transfer = Callable[[complex], complex]  # by s
# The stage at an input voltage and a load current; None where the loop does not regulate there.
StageAt = Callable[[Design, float, float], Stage | None]

_LOADS = (1.0, 0.1, 0.05)  # of full load
_DECADES = 5
_PER_DECADE = 24
UNBROKEN = 2  # a Corner's crest, where the current reverses and does not ring


@dataclass(frozen=True)
class Margins:
    crossover: float  # the highest; half the switching frequency if the gain never falls to one
    phase_margin: float  # the least of all crossings
    gain_margin: float


@dataclass(frozen=True, kw_only=True)
class Network:
    """A type 2 network around the error amplifier."""

    rcomp: float
    ccomp: float
    chf: float

    @classmethod
    def of(cls, design: Design) -> "Network":
        return cls(**{role: design.value(role) for role in ("rcomp", "ccomp", "chf")})


def sampling(s: complex, *, k: float, fsw: float) -> complex:
    """The closed current loop: a double pole at half of fsw, damped by K (SNVS698E table 1)."""
    return 1 / (1 + s * (k - 0.5) / fsw + (s / (math.pi * fsw)) ** 2)


def plant(design: Design, stage: Stage, iout: float) -> Transfer:
    """From COMP to the point where the output is sensed."""
    options, cout, cfilter = design.spec.options, design.bank("cout"), design.bank("cfilter")
    load = iout / abs(design.spec.requirements.vout) if options.load == "resistor" else 0.0

    def gain(s: complex) -> complex:
        transconductance, own = stage(s)
        beyond, through = load + admittance(cfilter, s), 1 + 0j
        if cfilter:
            choke = design.part("lfilter")
            winding = choke.figures.get("dcr", 0.0) / choke.count
            through = 1 / (1 + (s * choke.effective + winding) * beyond)
        first = transconductance / (own + admittance(cout, s) + beyond * through)
        return first * through if options.feedback == "after_filter" else first

    return gain


def compensator(design: Design, network: Network) -> Transfer:
    """From the output to COMP, less the inversion, with the amplifier's gain and bandwidth."""
    top, cff, bottom = 1 / design.value("rfb2"), design.value("cff"), design.value("rfb1")
    shunt = 1 / bottom if bottom else 0.0
    leak = 10 ** (-design.chip["amplifier_gain"] / 20)
    bandwidth = 2 * math.pi * design.chip["amplifier_bandwidth"]

    def gain(s: complex) -> complex:
        entry = top + s * cff
        feedback = s * network.chf + 1 / (network.rcomp + 1 / (s * network.ccomp))
        return entry / (feedback + (entry + shunt + feedback) * (leak + s / bandwidth))

    return gain


class Corner(NamedTuple):
    vin: float
    iout: float
    crest: int = 0  # of the switch node's ring: 1 where it adds most gain, -1 least, 0 without it


class Corners:
    """The plant at nominal input and full load, then at each corner of input and load."""

    def __init__(self, design: Design, stage_at: StageAt, fsw: float) -> None:
        needs, count = design.spec.requirements, _DECADES * _PER_DECADE
        self.design = design
        self.frequencies = [fsw / 2 * 10 ** ((n - count) / _PER_DECADE) for n in range(count + 1)]
        self.stages: dict[Corner, Stage] = {}
        for load in _LOADS:
            for vin in dict.fromkeys((needs.vin_nom, needs.vin_min, needs.vin_max)):
                if stage := stage_at(design, vin, iout := load * needs.iout):
                    self.stages[Corner(vin, iout)] = stage
                if isinstance(stage, Ringing):
                    crests = (Corner(vin, iout, 1), Corner(vin, iout, -1))
                    self.stages.update(zip(crests, stage.extremes(), strict=True))
                    if stage.unbroken:
                        self.stages[Corner(vin, iout, UNBROKEN)] = stage.carrying(stage.unbroken)
        self.plants = {at: plant(design, stage, at.iout) for at, stage in self.stages.items()}
        self._s = [2j * math.pi * f for f in self.frequencies]
        self._gains = {at: [gain(s) for s in self._s] for at, gain in self.plants.items()}

    def margins(self, network: Network | Transfer) -> Iterator[tuple[Corner, Margins]]:
        """For a type 2 network or any other compensator. Those with the ring come last."""
        gain = compensator(self.design, network) if isinstance(network, Network) else network
        amplifier = [gain(s) for s in self._s]
        for at in sorted(self._gains, key=lambda at: at.crest != 0):
            loop = [a * b for a, b in zip(amplifier, self._gains[at], strict=True)]
            yield at, margins(self.frequencies, loop)


def margins(frequencies: Sequence[float], loop: Sequence[complex]) -> Margins:
    gains = [20 * math.log10(max(abs(x), 1e-30)) for x in loop]
    phases = [180 + math.degrees(cmath.phase(loop[0]))]
    for x in loop[1:]:
        phases.append(phases[-1] + (math.degrees(cmath.phase(x)) - phases[-1]) % 360 - 180)
    crossover, phase_margins, gain_margin = frequencies[0], [], math.inf
    for n in range(len(loop) - 1):
        rise, turn = gains[n + 1] - gains[n], phases[n + 1] - phases[n]
        if (gains[n] > 0) != (gains[n + 1] > 0):
            share = -gains[n] / rise
            crossover = frequencies[n] * (frequencies[n + 1] / frequencies[n]) ** share
            phase_margins.append(phases[n] + share * turn)
        if phases[n] > 0 >= phases[n + 1]:
            gain_margin = min(gain_margin, -(gains[n] - rise * phases[n] / turn))
    if gains[-1] > 0:
        return Margins(frequencies[-1], min(0.0, phases[-1]), min(gain_margin, -gains[-1]))
    if phases[-1] > 0:  # sampling folds the response here, so the phase gets there after all
        gain_margin = min(gain_margin, -gains[-1])
    return Margins(crossover, min(phase_margins, default=phases[0]), gain_margin)


def loop_figures(
    design: Design, stage_at: StageAt, fsw: float, amplifier: Transfer | None = None
) -> dict[str, float]:
    """For `Design.predicted`: the nominal crossover and margin, and the worst corner's margins."""
    found = dict(Corners(design, stage_at, fsw).margins(amplifier or Network.of(design)))
    quiet = [at for at in found if not at.crest]
    if not quiet:
        return {}
    worst = min(quiet, key=lambda at: found[at].phase_margin)
    figures = {
        "crossover": found[quiet[0]].crossover,
        "phase_margin": found[quiet[0]].phase_margin,
        "least_phase_margin": found[worst].phase_margin,
        "least_margin_vin": worst.vin,
        "least_margin_iout": worst.iout,
        "least_gain_margin": min(found[at].gain_margin for at in quiet),
    }
    if ringing := [at for at in found if at.crest]:
        worst = min(ringing, key=lambda at: found[at].phase_margin)
        figures["ring_phase_margin"] = found[worst].phase_margin
        figures["ring_margin_vin"], figures["ring_margin_iout"] = worst.vin, worst.iout
    return figures
