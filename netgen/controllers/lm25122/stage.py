"""The LM25122 boost's operating point and small-signal model. Currents are those of one phase."""

from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from netgen.controllers.lm25122 import control
from netgen.designing import single_ended
from netgen.designing.capacitors import Waveform
from netgen.designing.dividers import set_point
from netgen.designing.loop import Stage
from netgen.designing.losses import resistance
from netgen.designing.record import Design
from netgen.designing.ring import Ringing
from netgen.designing.single_ended import Point


def interleaved(current: Waveform, phases: int) -> Waveform:
    """The sum of evenly spaced phases, over one period of that sum."""
    times = [time for time, _ in current]

    def at(time: float, inside: float) -> float:
        n = min(bisect_right(times, inside), len(times) - 1)
        (t0, i0), (t1, i1) = current[n - 1], current[n]
        return i0 + (i1 - i0) * (time - t0) / (t1 - t0)

    edges = sorted({0.0, 1.0, *(round(time * phases % 1, 9) for time in times)})
    return [
        (edge, sum(at((edge + n) / phases, ((a + b) / 2 + n) / phases) for n in range(phases)))
        for a, b in pairwise(edges)
        for edge in (a, b)
    ]


def point_at(design: Design, vin: float, iout: float) -> Point:
    winding = resistance(design, "l")
    cell = single_ended.cell_of(
        design,
        vin=vin,
        vout=set_point(design),
        fsw=control.frequency(design),
        henries=design.value("l"),
        windings=(winding, winding + design.value("rs")),  # rs also carries the off-time
        stacked=True,
    )
    return cell.at(iout / design.spec.options.phases)


def load_limit(design: Design, vin: float, threshold: float) -> float:
    return control.load_at_limit(design, threshold, lambda iout: point_at(design, vin, iout).peak)


def k_factor(design: Design, vin: float) -> float:
    """SNVS954H equation 7."""
    added = control.slope(design) * design.value("l") / control.sense(design)
    return (vin + added) / set_point(design)


def stage_at(design: Design, vin: float, iout: float) -> Stage | None:
    point, phases = point_at(design, vin, iout), design.spec.options.phases
    if vin >= point.cell.vout or not control.has_off_time(design, point.duty):
        return None
    one = single_ended.stage(point, sense=control.sense(design), slope=control.slope(design))

    def together(s: complex) -> tuple[complex, complex]:
        transconductance, own = one(s)
        return phases * transconductance, phases * own

    if isinstance(one, Ringing):
        return replace(one, quiet=together, stiffness=phases * one.stiffness)
    return together
