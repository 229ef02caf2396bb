"""The loop gain of the switching circuit at every frequency, from a few dozen single cycles.

Within one cycle, a sine below half the switching frequency is close to a short sum of Legendre
polynomials. So the responses to each state and to each polynomial describe the whole loop.
"""

from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, Polynomial

from netgen.analyses.orbit import Orbit
from netgen.analyses.period_map import PeriodMap
from netgen.analyses.rig import Rig
from netgen.analyses.shot import Shot, disturbs
from netgen.measure.legendre import fourier_weights, legendre_terms, sine_terms, stretching_weights
from netgen.measure.signals import Array

_ORDERS = 4
_SIGNALS = ("returned", "sent", "comp")
_OUTPUT_SWING = 0.02


@dataclass(frozen=True)
class Linearised:
    """Columns are the slow variables, then the injected polynomials.

    Rows are the variables one cycle later, then the Legendre terms of each of _SIGNALS, and last
    the cycle's length over `period`, which moves in frequency fold-back.
    """

    matrix: Array
    orbit_terms: Array  # of each of _SIGNALS, undisturbed
    period: float
    power_stage: Array  # which variables carry the loop from COMP to the output
    rings: bool
    at_edge: bool  # a step one way leaves the regime, so only the other counts

    def responses(self, frequency: Array) -> tuple[Array, Array]:
        """The plant, returned over COMP, and the compensator, COMP over sent."""
        count = len(self.power_stage)
        later = self.matrix[:count]
        signals = self.matrix[count:-1].reshape(len(_SIGNALS), _ORDERS, -1)
        turns = frequency * self.period
        terms = sine_terms(turns, _ORDERS)
        stretched = self.orbit_terms @ stretching_weights(turns, _ORDERS).T
        returned, sent, comp = (
            fourier_weights(turns, _ORDERS) @ signals + stretched[..., None] * self.matrix[-1]
        )
        turn = np.exp(2j * np.pi * turns)[:, None, None]
        periodic = later - turn * np.eye(*later.shape)

        def solve(rows: Array, forced: Array) -> Array:
            """The mix of columns that makes `rows` zero and `forced` the sine."""
            forced = np.broadcast_to(forced, (len(frequency), *forced.shape))
            right = np.concatenate([np.zeros((len(frequency), count)), terms], axis=1)
            return np.linalg.solve(np.concatenate([rows, forced], axis=1), right[..., None])[..., 0]

        def amplitude(signal: Array, mix: Array) -> Array:
            return np.asarray(np.sum(signal * mix, axis=1))

        closed = solve(periodic, np.eye(later.shape[1])[count:])
        # Where the loop's gain is high, `sent` is the small difference of two large signals and
        # drowns in noise. The compensator is linear, so it is taken with the power stage held.
        held = np.where(self.power_stage[:, None], np.eye(*later.shape), periodic)
        opened = solve(held, signals[_SIGNALS.index("sent")])
        return (
            amplitude(returned, closed) / amplitude(comp, closed),
            amplitude(comp, opened) / amplitude(sent, opened),
        )


def linearise(rig: Rig, orbit: Orbit) -> tuple[Linearised, Linearised, Linearised]:
    """By central differences, and by the forward and the backward ones that check them."""
    cycle = orbit.period_map(rig)
    base = cycle.shoot(cycle.position, whole=True)
    cycle.find_ring(base)
    if cycle.ring:
        cycle.steps[:-1] *= gentleness(base.duty, cycle.timing.period)
    centre = _readings(cycle, base)
    directions = _directions(cycle, base)
    forward, backward, at_edge = [], [], False
    for index, direction in enumerate(directions):
        rig.progress(index / len(directions))
        if index == len(cycle.variables) and not cycle.ring:
            forward.append(0 * centre)
            backward.append(0 * centre)
            continue
        for retries_left in (2, 1, 0):
            up, down = _moved(cycle, direction), _moved(cycle, -direction)
            if not retries_left or not _too_large(base, up, down):
                break
            direction /= 3
        if index == np.argmax(cycle.at_output):
            # Other capacitors hang on the output. A cycle later they have moved with it.
            up, down = _following(cycle, up, direction), _following(cycle, down, -direction)
            direction[: len(cycle.steps)] = (up.start - down.start) / 2
        rise, fall = _readings(cycle, up) - centre, centre - _readings(cycle, down)
        if disturbs(base, up) != disturbs(base, down):
            at_edge = True
            rise = fall = fall if disturbs(base, up) else rise
        forward.append(rise)
        backward.append(fall)
    ahead, behind = (np.linalg.solve(directions, np.array(d)).T for d in (forward, backward))
    # A bias capacitor that floats is no part of the loop, and noise could make it run away.
    own = np.maximum(np.diag(ahead), np.diag(behind))[: len(cycle.steps)]
    floating = np.flatnonzero(cycle.biased & (own > 0.9))
    ahead[:, floating] = behind[:, floating] = 0
    power_stage = np.append((cycle.currents | cycle.at_output)[:-1], True)
    orbit_terms = centre[len(cycle.steps) : -1].reshape(len(_SIGNALS), _ORDERS)
    central, ahead_only, behind_only = (
        Linearised(matrix, orbit_terms, cycle.timing.period, power_stage, bool(cycle.ring), at_edge)
        for matrix in ((ahead + behind) / 2, ahead, behind)
    )
    return central, ahead_only, behind_only


def injection_size(rig: Rig) -> float:
    return 2e-3 * abs(rig.target)


def gentleness(duty: float, period: float, least: float = 0.15) -> float:
    """How much smaller a stimulus must be where a change of the pulse shifts the phase of a ring.

    It aims at a few nanoseconds of on-time, and `least` keeps it above the simulator's noise.
    """
    return float(np.clip(150e-9 / (duty * period), least, 1))


def _directions(cycle: PeriodMap, base: Shot) -> Array:
    """A row for each pair of shots: how far each variable and each polynomial is moved."""
    count = len(cycle.steps)
    # The loop cannot tell an injected volt from one on the output, so the same size suits both.
    injected = cycle.steps[cycle.at_output].min()
    directions = np.diag([*cycle.steps, *injected * np.array([1, 2, 3, 3])])
    # Below the crossover the output moves far more than what the amplifier sees of it. So one
    # pair moves the whole output a long way, and hides that from the amplifier.
    together = directions[np.argmax(cycle.at_output)]
    together[:count] = _OUTPUT_SWING * base.start * cycle.at_output
    together[count] = -_OUTPUT_SWING * base.stretch["returned"].mean()
    return directions


def _moved(cycle: PeriodMap, direction: Array) -> Shot:
    count = len(cycle.steps)
    shape = Legendre(direction[count:]).convert(kind=Polynomial)
    place = f"(time*{2 / cycle.timing.period:.12e}-1)"
    terms = [f"({c:.12e})" + f"*{place}" * k for k, c in enumerate(shape.coef) if c]
    return cycle.shoot(cycle.position + direction[:count], injection="+".join(terms), whole=True)


def _following(cycle: PeriodMap, shot: Shot, direction: Array) -> Shot:
    onward = copy(cycle)
    onward.carry(shot)
    return _moved(onward, np.append(0 * cycle.steps, direction[len(cycle.steps) :]))


def _too_large(base: Shot, up: Shot, down: Shot) -> bool:
    """Whether a step changes the regime, or the pulse answers it lopsidedly."""
    swing, lopsided = abs(up.duty - down.duty), abs(up.duty + down.duty - 2 * base.duty)
    kinked = swing > 0.04 * base.room and lopsided > 0.3 * swing
    return kinked or disturbs(base, up) or disturbs(base, down)


def _readings(cycle: PeriodMap, shot: Shot) -> Array:
    signals = np.array([shot.stretch[name] for name in _SIGNALS])
    time, period = shot.stretch.waves.axis, cycle.timing.period
    length = float(time[-1]) if cycle.timing.free else period
    terms = legendre_terms(time, signals, length, _ORDERS)
    return np.concatenate([shot.end, terms.ravel(), [length / period]])
