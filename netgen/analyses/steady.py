"""The steady state: by shooting where there is a stable orbit, else by simulating on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from netgen.analyses import accounts
from netgen.analyses.ledger import Ledger, phase_probes, tally
from netgen.analyses.orbit import Orbit
from netgen.analyses.regime import ONE_CYCLE, classify, is_calm, pulsed, regime_checks
from netgen.analyses.results import Steady
from netgen.analyses.rig import Rig
from netgen.analyses.settling import Pattern, Settling
from netgen.analyses.shooting import Found, Missed, find_orbit
from netgen.analyses.trace import Trace
from netgen.designing.record import Check
from netgen.measure.signals import Array
from netgen.netlist.circuit import State

_SHOWN_CYCLES = {"continuous": 2, "discontinuous": 2, "bypass": 2, "subharmonic": 12}
_RECORDED_CYCLES = 20
_SECOND_TRIES = (40, 250, 1000)  # cycles


@dataclass(frozen=True)
class Settled:
    """The steady state, and a point on it from which another run can start."""

    steady: Steady
    state: State
    period: float
    orbit: Orbit | None = None


def settle_by_shooting(rig: Rig, warm: Orbit | None = None) -> Settled:
    found = find_orbit(rig, warm or rig.circuit.guess)
    if isinstance(found, Missed) and warm is not None and not found.skips:
        found = find_orbit(rig, rig.circuit.guess)
    if isinstance(found, Found):
        return _from_orbit(rig, found)
    # Simulating on may bring the circuit to where Newton's method can finish.
    settling = Settling(rig, found.state)
    for cycles in _SECOND_TRIES:
        if settling.run(cycles).settled:
            break
        if settling.looks_periodic and isinstance(found := find_orbit(rig, settling.state), Found):
            return _from_orbit(rig, found)
    return _simulated_on(rig, settling, None, "No cycle was found that repeats by itself")


def settle_directly(rig: Rig) -> Settled:
    return _from_pattern(rig, Settling(rig, rig.circuit.guess).run(), None)


def _from_orbit(rig: Rig, found: Found) -> Settled:
    orbit, last = found.orbit, found.shots[-1]
    if not orbit.stable:
        settling, unlimited = Settling(rig, orbit.nudged()), last.ending != "limit"
        reason = "The one-cycle orbit is unstable"
        return _simulated_on(rig, settling, orbit if unlimited else None, reason)
    if last.ending == "limit" and rig.design.spec.options.overload in ("hiccup", "latch"):
        reason = "The current limit starts the restart timer"
        return _simulated_on(rig, Settling(rig, orbit.state), None, reason)
    if "dither_period" in rig.design.predicted and last.duty:
        settling = Settling(rig, orbit.state, on_orbit=True)
        return _simulated_on(rig, settling, orbit, "The frequency is dithered")
    period, stretch, trace = orbit.timing.period, last.stretch.repeated(), Trace(detail=True)
    trace.add(stretch)
    rows = sum((tally(shot.stretch, parts=True) for shot in found.shots), Ledger())
    regime = classify(rig, rows, stretch, orbit)
    netlist = rig.record(_RECORDED_CYCLES * period, orbit.state)
    steady = _figures(rig, rows, regime, trace.waveforms(), "shooting", netlist)
    multipliers = () if orbit.inherited else orbit.multipliers
    return Settled(replace(steady, multipliers=multipliers), orbit.state, period, orbit)


def _simulated_on(rig: Rig, settling: Settling, orbit: Orbit | None, reason: str) -> Settled:
    settled = _from_pattern(rig, settling.run(), orbit)
    how = f"{reason}, so the circuit was simulated cycle by cycle."
    notes = [Check("steady_method", "ok", how)]
    if orbit and not orbit.stable and settled.steady.regime in ONE_CYCLE:
        message = (
            f"A Floquet multiplier of size {abs(orbit.multipliers[0]):.3f} says that no two cycles "
            "are quite alike, but the difference between them stays small."
        )
        notes.append(Check("orbit_stability", "warning", message))
    steady = replace(
        settled.steady,
        checks=(*settled.steady.checks, *notes),
        multipliers=orbit.multipliers if orbit else (),
    )
    return replace(settled, steady=steady)


def _from_pattern(rig: Rig, pattern: Pattern, orbit: Orbit | None) -> Settled:
    if not (pattern.rows.flagged("running") | pattern.rows.flagged("hiccup")).any():
        # What the capacitors still hold is the charge of a guess that was never true.
        pattern = Settling(rig, rig.circuit.cold).run()
    rows = pattern.rows
    regime = classify(rig, rows, pattern.last, orbit)
    if _repeats_each_cycle(rig, regime):
        rows = rows.rows(-16)  # the latest are the nearest to settled
    shown = rows.rows(-_SHOWN_CYCLES.get(regime, len(rows)))
    waveforms = pattern.trace.waveforms(shown["start"][0], shown["start"][0] + shown.duration)
    period = float(np.median(rows["length"])) if regime != "off" else rig.circuit.period
    netlist = rig.record(max(rows.duration, _RECORDED_CYCLES * period), pattern.state)
    steady = _figures(rig, rows, regime, waveforms, "direct", netlist)
    if not pattern.settled:
        message = (
            f"The circuit had not settled after {pattern.cycles:,} cycles, "
            "so the figures are those of its last ones."
        )
        steady = replace(steady, checks=(*steady.checks, Check("settled", "warning", message)))
    return Settled(steady, pattern.state, period, orbit)


def _repeats_each_cycle(rig: Rig, regime: str) -> bool:
    return regime in ONE_CYCLE and "dither_period" not in rig.design.predicted


def _figures(
    rig: Rig, rows: Ledger, regime: str, waveforms: Mapping[str, Array], method: str, netlist: str
) -> Steady:
    vout, p_in, p_out = rows.mean("vout"), accounts.input_power(rows), rows.mean("p_out")
    p_out = p_out if rig.bench.iout else 0.0
    checks = [*regime_checks(rig, regime, vout), accounts.balance_check(rig.circuit, rows)]
    # Where every cycle is alike, what differs between them is the simulator's noise.
    alike = method == "shooting" or (_repeats_each_cycle(rig, regime) and is_calm(rows))
    ripple = {n: rows.mean(f"{n}.ripple") if alike else rows.span(n) for n in ("vout", "vin", "il")}
    fsw = duty = None
    if "duty" in rows:
        duty = rows.mean("duty")
        if pulsed(rows).any():
            fsw = 1 / float(rows["length"][pulsed(rows)].mean())
        else:
            checks.append(Check("fsw", "ok", "Nothing switches, so there is no frequency."))
    efficiency = p_out / p_in if 0 <= p_out < p_in else None
    if efficiency is None:
        message = "The converter draws no more than it delivers, so it has no efficiency."
        checks.append(Check("efficiency_measured", "warning", message))
    return Steady(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method=method,
        checks=tuple(checks),
        netlist=netlist,
        waveforms=waveforms,
        regime=regime,
        vout=vout,
        fsw=fsw,
        duty=duty,
        vout_ripple=ripple["vout"],
        vin_ripple=ripple["vin"],
        il_mean=rows.mean("il"),
        il_ripple=ripple["il"],
        il_peak=float(rows["il.high"].max()),
        p_in=p_in,
        p_out=p_out,
        efficiency=efficiency,
        losses=accounts.losses(rig.circuit, rows),
        stresses=accounts.stresses(rig.circuit, rows),
        phase_currents=tuple(rows.mean(name) for name in phase_probes(rig.circuit) or ["il"]),
        multipliers=(),
    )
