"""From enable until the output has settled."""

import numpy as np

from netgen.analyses.ledger import Ledger, tally
from netgen.analyses.march import March
from netgen.analyses.results import Startup, Steady
from netgen.analyses.rig import CYCLE_LIMIT, Rig
from netgen.analyses.settling import longest_pause
from netgen.analyses.steady import Settled
from netgen.analyses.trace import Trace
from netgen.designing.record import Check
from netgen.errors import InputError
from netgen.measure.patterns import burst_starts
from netgen.measure.response import overshoot, rise_time, settling_time

BAND = 0.02


def start_up(rig: Rig, settled: Settled) -> Startup:
    """The figures are read from each cycle's mean, against the steady state's output."""
    final = settled.steady.vout
    expected = _expected_time(rig)
    march, rows, trace = March(rig, rig.circuit.cold), Ledger(), Trace()
    problem = None
    while problem is None:
        stretch = march.advance()
        rows += tally(stretch)
        trace.add(stretch)
        rig.progress(min(march.time / (1.15 * expected), 1.0))
        if has_arrived(rig, rows, settled.steady, soonest=0.8 * expected):
            break
        problem = _problem(rig, march, rows, settled.steady, expected)

    waveforms = trace.waveforms()
    time = np.concatenate([[0.0], rows.middles])
    level = np.concatenate([waveforms["vout"][:1], rows["vout"]])
    checks = [problem] if problem else []
    startup_time = rise = over = None
    if problem is None or problem.level != "error":
        startup_time = settling_time(time, level, final, BAND * abs(final))
        over = overshoot(level, final)
        if abs(level[0] / final - 1) > BAND:
            rise = rise_time(time, level, final)
        else:
            checks.append(Check("rise_time", "ok", "The output starts at its settled value."))
    if problem is None and rows.flagged("hiccup").any():
        message = "The first start tripped the overload protection. Lengthen the soft start."
        checks.append(Check("startup_restart", "warning", message))
    return Startup(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method="transient",
        checks=tuple(checks),
        netlist=rig.record(march.time, rig.circuit.cold),
        waveforms=waveforms,
        vout=rows.rows(-8).mean("vout"),
        startup_time=startup_time,
        rise_time=rise,
        overshoot=over,
        il_peak=float(rows["il.high"].max()),
    )


def has_arrived(rig: Rig, rows: Ledger, steady: Steady, soonest: float = 0.0) -> bool:
    """Whether the output has stayed near its steady value long enough to show any overshoot."""
    if steady.regime in ("off", "hiccup") or rows.duration < soonest:
        return False
    hold = max(0.06 * rows["length"][rows.flagged("running")].sum(), 2 * rig.response_time)
    recent = rows.since(rows["start"][0] + rows.duration - hold)
    error = np.abs(recent["vout"] - steady.vout)
    swing = 0.0 if steady.method == "shooting" else steady.vout_ripple or 0.0
    inside = error.max() < 0.75 * BAND * abs(steady.vout) + swing
    receding = error[-1] > error[0] + 5e-4 * abs(steady.vout) + swing
    turned = np.ptp(recent["vout"]) < 0.25 * BAND * abs(steady.vout) + swing
    return bool(recent.flagged("running").all() and inside and turned and not receding)


def _expected_time(rig: Rig) -> float:
    period = rig.circuit.period
    expected = max(rig.design.predicted.get("soft_start", 0.0), 100 * period)
    if rig.bench.model == "switching" and 1.2 * expected > CYCLE_LIMIT * period:
        raise InputError(
            f"A soft start of {expected:.3g} s takes {expected / period:,.0f} switching cycles, "
            f"and the limit is {CYCLE_LIMIT:,}. Use the averaged model, or a smaller parts.css."
        )
    return expected


def _problem(rig: Rig, march: March, rows: Ledger, steady: Steady, expected: float) -> Check | None:
    pauses = len(burst_starts(rows.flagged("hiccup")))
    if pauses > 1 or (pauses and steady.regime == "hiccup"):
        message = (
            "The converter does not start: it trips its overload protection. Lengthen the soft "
            "start, or lower the load or the output capacitance."
        )
        return Check("startup", "error", message)
    if march.paused_for > longest_pause(rig):
        cause = "it latches off after an overload" if pauses else "the controller stays off"
        return Check("startup", "error", f"The converter does not start: {cause}.")
    most = 4 * expected / rig.circuit.period + 2000
    if march.cycles > (min(most, CYCLE_LIMIT) if rig.bench.model == "switching" else most):
        vout = rows["vout"][-1]
        message = (
            f"After {march.time:.3g} s the output is at {vout:.4g} V, "
            f"and has not settled at its steady {steady.vout:.4g} V."
        )
        reached = np.max(rows["vout"] / steady.vout) > 1 - BAND
        return Check("startup", "warning" if reached else "error", message)
    return None
