"""The output's answer to a step of the load or of the input, there and back."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from netgen.analyses.ledger import Ledger, tally
from netgen.analyses.march import March
from netgen.analyses.regime import REGULATING
from netgen.analyses.results import Step
from netgen.analyses.rig import Rig
from netgen.analyses.steady import Settled
from netgen.analyses.trace import Trace
from netgen.designing.overvoltage import overvoltage_checks
from netgen.designing.record import Check
from netgen.errors import InputError
from netgen.measure.response import has_settled, settling_time
from netgen.netlist.bench import Bench, Profile
from netgen.spec.model import Spec

LOAD_SLEW = 1e6  # A/s
LINE_SLEW = 1e5  # V/s
LEG_LIMIT = 6000  # cycles
_LEAD_IN = 10  # cycles
_STOPS = Check(
    "step_measured",
    "error",
    "The step stops the converter: it trips the overload protection or the UVLO. Make it smaller.",
)


def load_change(spec: Spec, iout: float) -> float:
    """Down by the step's size; up where the load is smaller than that."""
    size = spec.bench.load_step or spec.requirements.iout / 2
    return -size if size <= iout else size


def line_change(spec: Spec, vin: float) -> float:
    """Up by the step's size; down if it is negative, or would pass the highest input."""
    above, below = spec.requirements.vin_max - vin, vin - spec.requirements.vin_min
    room = max(above, below)
    size = spec.bench.line_step or (min(vin / 4, room) if room > 0.02 * vin else vin / 10)
    change = -size if 0 < size <= below * (1 + 1e-9) and size > above else size
    if vin + change <= 0:
        raise InputError(f"bench.line_step: {size:g} V takes the input below zero; make it less.")
    return change


def load_step(rig: Rig, settled: Settled) -> Step:
    def bench(course: Profile) -> Bench:
        return replace(rig.bench, load_profile=course)

    spec = rig.design.spec
    change = load_change(spec, rig.bench.iout)
    return _step(rig, settled, change, spec.bench.load_slew or LOAD_SLEW, bench)


def line_step(rig: Rig, settled: Settled) -> Step:
    def bench(course: Profile) -> Bench:
        return replace(rig.bench, vin_profile=tuple((t, vin + v) for t, v in course))

    spec, vin = rig.design.spec, rig.bench.vin
    change = line_change(spec, vin)
    found = _step(rig, settled, change, spec.bench.line_slew or LINE_SLEW, bench)
    exceeded = overvoltage_checks(rig.design, vin + change, "After the step") if change > 0 else ()
    return replace(found, checks=(*exceeded, *found.checks))


def _step(
    rig: Rig, settled: Settled, change: float, slew: float, bench: Callable[[Profile], Bench]
) -> Step:
    regime, vout = settled.steady.regime, settled.steady.vout
    result = Step(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method="transient",
        size=abs(change),
        slew=slew,
        undershoot=None,
        overshoot=None,
        settling_time=None,
    )
    if regime not in (*REGULATING, "bypass"):
        message = f"No step was applied, because the regime is {regime.replace('_', ' ')}."
        return replace(result, checks=(Check("step_measured", "warning", message),))

    march, trace = March(rig, settled.state), Trace()
    course: Profile = ((0.0, 0.0),)
    legs, times, bands, checks = [], [], [], []
    for leg, level in enumerate((change, 0.0)):
        begin = march.time + _LEAD_IN * settled.period
        course += ((begin, course[-1][1]), (begin + abs(change) / slew, level))
        march.bench = bench(course)
        rows, final = _hold(march, trace, begin, course[-1][0], settled, leg)
        if march.paused_for:
            netlist = rig.record(march.time, settled.state, march.bench)
            return replace(result, checks=(_STOPS,), netlist=netlist, waveforms=trace.waveforms())
        legs.append(rows)
        if final is not None:
            bands.append(_band(rows, settled))
            entered = settling_time(rows.middles, rows["vout"], final, bands[-1])
            times.append(0.0 if entered in (None, rows.middles[0]) else float(entered - begin))
        if rows.flagged("limit").any():
            message = "The step takes the converter to its current limit."
            checks.append(Check("step_limit", "warning", message))
    if len(times) < len(legs):
        message = f"The output had not settled {LEG_LIMIT:,} cycles after the step."
        checks.append(Check("step_measured", "warning", message))
    both = legs[0] + legs[1]
    down, up = vout - float(both["vout.low"].min()), float(both["vout.high"].max()) - vout
    return replace(
        result,
        checks=tuple(dict.fromkeys(checks)),
        netlist=rig.record(march.time, settled.state, march.bench),
        waveforms=trace.waveforms(),
        undershoot=max(down if vout > 0 else up, 0.0),
        overshoot=max(up if vout > 0 else down, 0.0),
        settling_time=max(times) if len(times) == len(legs) else None,
        band=max(bands, default=None),
    )


def _hold(
    march: March, trace: Trace, begin: float, done: float, settled: Settled, leg: int
) -> tuple[Ledger, float | None]:
    """The rows from the step on, and the level at which the output settles, if it does."""
    rig, vout = march.rig, settled.steady.vout
    ledger, last_cycle = Ledger(), march.cycles + LEG_LIMIT
    while march.cycles < last_cycle and not march.paused_for:
        stretch = march.advance()
        ledger += tally(stretch)
        trace.add(stretch)
        rig.progress((leg + len(ledger) / (len(ledger) + 200)) / 2)
        if march.time < done + 3 * rig.response_time:
            continue
        rows = ledger.since(begin - settled.period / 2)
        band, tail = _band(rows, settled), rows.rows(-(len(rows) // 4))
        if np.abs(tail["vout"] - vout).max() < 0.6 * band:
            return rows, vout
        # In bypass or dropout the output settles somewhere else.
        sixth = len(rows) // 6
        levels = [rows.rows(-k * sixth, -(k - 1) * sixth or None).mean("vout") for k in (3, 2, 1)]
        if np.ptp(tail["vout"]) < band and has_settled(levels, band / 20):
            return rows, levels[-1]
    return ledger.since(begin - settled.period / 2), None


def _band(rows: Ledger, settled: Settled) -> float:
    """A tenth of the excursion, kept between 0.1 % and 1 % of the output, and above any bursts."""
    vout = settled.steady.vout
    excursion = np.abs(rows["vout"] - vout).max()
    bursts = 2 * (settled.steady.vout_ripple or 0.0) if settled.steady.regime == "skipping" else 0.0
    return max(float(np.clip(excursion / 10, 1e-3 * abs(vout), 1e-2 * abs(vout))), bursts)
