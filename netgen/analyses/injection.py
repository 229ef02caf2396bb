"""The loop gain as on a bench: inject a sine, let it settle, take its Fourier terms."""

from dataclasses import dataclass

import numpy as np

from netgen.analyses.march import March
from netgen.analyses.periodic_ac import gentleness, injection_size
from netgen.analyses.rig import Rig
from netgen.analyses.steady import Settled
from netgen.measure.signals import Array, means, phasor

_SIGNALS = ("returned", "sent", "comp")
_SHORTEST_WINDOW = 40  # cycles
_MOST_WINDOWS = 12
_AGREEMENT = 0.015
# The least share of the usual sine where the switch node rings: the first that the ring answers
# linearly after any pulse, the second that stands clear of any noise.
_GENTLE, _CLEAR = 0.08, 0.3


@dataclass(frozen=True)
class Tone:
    frequency: float
    plant: complex
    compensator: complex
    settled: bool


def inject(rig: Rig, settled: Settled, frequency: float) -> Tone:
    gentle, clear = (_share(settled, least) for least in (_GENTLE, _CLEAR))
    tone = _largest_linear(rig, settled, frequency, gentle)
    if not tone.settled and clear > gentle:
        return _largest_linear(rig, settled, frequency, clear)
    return tone


def _largest_linear(rig: Rig, settled: Settled, frequency: float, share: float) -> Tone:
    """At the nearest frequency whose window holds whole cycles too, which cancels the ripple."""
    turns = max(1, round(_SHORTEST_WINDOW * frequency * settled.period))
    cycles = max(round(turns / frequency / settled.period), 2 * turns + 1)
    window = cycles * settled.period
    size = injection_size(rig) * share
    for _ in range(3):
        tone = _inject(rig, settled, turns / window, window, size, strict=True)
        if tone is not None:
            return tone
        size /= 3
    tone = _inject(rig, settled, turns / window, window, size, strict=False)
    assert tone is not None
    return tone


def _inject(
    rig: Rig, settled: Settled, frequency: float, window: float, size: float, *, strict: bool
) -> Tone | None:
    """None if `strict` and the sine is too large for the circuit to answer it linearly."""
    omega = 2 * np.pi * frequency

    def sine(now: float) -> str:
        return f"{size:.6e}*sin({omega:.12e}*time+{omega * now % (2 * np.pi):.12e})"

    march = March(rig, settled.state, injection=sine, precise=True)
    march.exact = settled.steady.regime == "discontinuous"
    table = np.empty((1 + len(_SIGNALS), 0))
    lead_in = min(2 * rig.response_time, window)
    previous = None
    for count in range(_MOST_WINDOWS):
        start = lead_in + count * window / 2
        while march.time < start + window:
            stretch = march.advance((start + window - march.time) / settled.period)
            time = stretch.waves.axis
            if strict and _overdriven(stretch.duties, settled):
                return None
            block = np.array([time, *(stretch[name] for name in _SIGNALS)])
            table = np.hstack([table, block[:, time <= march.time]])
        table = table[:, max(int(np.searchsorted(table[0], start - settled.period)) - 1, 0) :]
        returned, sent, comp = (
            _amplitude(table[0], values, frequency, start, window, settled.period)
            for values in table[1:]
        )
        gain = returned / sent
        agrees = previous is not None and abs(gain / previous - 1) < _AGREEMENT
        if agrees:
            break
        previous = gain
    return Tone(frequency, returned / comp, comp / sent, agrees)


def _amplitude(
    time: Array, values: Array, frequency: float, start: float, window: float, period: float
) -> complex:
    """Without the drift of the slow modes, which the same cycle a window apart shows."""
    before, after = (
        means(time, values, np.array([end - period, end]))[0] for end in (start, start + window)
    )
    return phasor(time, values - (after - before) * time / window, frequency, start, start + window)


def _share(settled: Settled, least: float) -> float:
    steady = settled.steady
    rings = steady.regime == "discontinuous"
    return gentleness(steady.duty, settled.period, least) if rings and steady.duty else 1.0


def _overdriven(duties: Array, settled: Settled) -> bool:
    whole = duties[1:] if len(duties) > 1 else duties  # the first row may be part of a cycle
    middle = np.median(whole)
    return bool(np.ptp(whole) > 0.3 * _share(settled, _CLEAR) * min(middle, 1.05 - middle))
