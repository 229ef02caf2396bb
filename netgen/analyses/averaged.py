"""The averaged model's steady state, which is an operating point, and its AC sweeps."""

from dataclasses import replace

import numpy as np

from netgen.analyses.ledger import Ledger, phase_probes, tally
from netgen.analyses.loop import frequencies, loop_result, no_loop
from netgen.analyses.regime import ONE_CYCLE, OSCILLATING, regime_checks
from netgen.analyses.results import Loop, Steady
from netgen.analyses.rig import Rig
from netgen.analyses.section import changed, state_at
from netgen.analyses.settling import Settling
from netgen.analyses.steady import Settled
from netgen.analyses.stretch import Stretch
from netgen.designing.record import Check
from netgen.engine.waveforms import Waveforms
from netgen.errors import SimulatorError
from netgen.frozen import FrozenMap
from netgen.measure.bode import decibels
from netgen.measure.signals import Array
from netgen.netlist.bench import AcSweep, Bench
from netgen.netlist.circuit import State

_PER_DECADE = 100
_KICK = 0.02  # of the inductor's ripple
_GAVE_UP = "Transient op"  # in the log
_BLIND = (
    "The averaged model does not switch, so it gives no voltage ripple, input power, efficiency, "
    "losses or stresses, and its steps leave out the ripple. Use the switching model for those."
)
_RING = (
    "In discontinuous conduction the switch node rings, which the averaged model leaves out. "
    "That can move the gain by several dB from one load to the next: confirm it with the "
    "switching model."
)


def settle(rig: Rig) -> Settled:
    # A short run from the estimate leaves comparators with hysteresis as they are in service.
    stop = 5 * rig.response_time
    waves = rig.run(rig.transient(stop, max_step=stop / 20), rig.circuit.guess)
    rest = _at_rest(rig, state_at(rig.circuit, waves))
    restarts = rig.design.spec.options.overload in ("hiccup", "latch")
    if rest is None or (restarts and rest["limit"][-1] > 0.5):
        pattern = Settling(rig, rig.circuit.guess).run()
        if pattern.rows.flagged("hiccup").any() or not (rest := _at_rest(rig, pattern.state)):
            begin = pattern.rows["start"][0]
            shown = pattern.trace.waveforms(begin, begin + pattern.rows.duration)
            settled = _settled(rig, pattern.rows, pattern.last, "transient", calm=pattern.settled)
            return replace(settled, steady=replace(settled.steady, waveforms=shown))
    return _settled(rig, tally(rest, parts=True), rest, "operating_point")


def loop(rig: Rig, settled: Settled) -> Loop:
    regime = settled.steady.regime
    if regime not in OSCILLATING and (refusal := no_loop(rig, settled)):
        return refusal
    frequency, probes = frequencies(rig, settled.period), rig.circuit.probes
    sweep = AcSweep(start=frequency[0], stop=1.05 * frequency[-1], per_decade=_PER_DECADE)
    waves = {
        port: _sweep(rig, sweep, settled.state, replace(rig.bench, ac=port))
        for port in ("loop", "output", "line")
    }

    def ratio(port: str, top: str, bottom: str) -> Array:
        values = waves[port][probes[top]] / waves[port][probes[bottom]]
        logarithm = np.log(np.abs(values)) + 1j * np.unwrap(np.angle(values))
        wanted: Array = np.interp(np.log(frequency), np.log(waves[port].axis), logarithm)
        return np.exp(wanted)

    result = loop_result(
        rig,
        frequency,
        ratio("loop", "returned", "comp"),
        ratio("loop", "comp", "sent"),
        method="ac",
        netlist=rig.deck(sweep, settled.state, probes.values()),
        checks=[Check("averaged_ring", "warning", _RING)] * (regime == "discontinuous"),
        output_impedance=np.abs(ratio("output", "vout", "iout")),
        line_rejection=decibels(ratio("line", "vin", "vout")),
    )
    if regime not in OSCILLATING:
        return result
    message = "The converter oscillates: the curves are those of a point that it cannot hold."
    result = replace(result, checks=(*result.checks, Check("loop_stability", "error", message)))
    if result.phase_margin is None or result.phase_margin > 0:
        return replace(result, phase_margin=None, gain_margin=None)
    return result


def _at_rest(rig: Rig, near: State) -> Stretch | None:
    """A run from the operating point, if ngspice finds one that stays put.

    Where its search fails, ngspice passes off the end of a short transient as the operating point.
    """
    stop = 10 * rig.response_time
    hold = replace(rig.transient(stop, max_step=stop / 10), from_operating_point=True)
    try:
        waves = rig.run(hold, near)
    except SimulatorError:
        return None
    rest = Stretch(rig.circuit, waves, np.array([0, waves.axis[-1]]))
    moves = np.ptp(rest["vout"]) / abs(rig.target) + np.ptp(rest["duty"])
    return rest if moves < 2e-4 and _GAVE_UP not in waves.log else None


def _sweep(rig: Rig, sweep: AcSweep, state: State, bench: Bench) -> Waveforms:
    waves = rig.run(sweep, state, rig.circuit.probes.values(), bench)
    if _GAVE_UP in waves.log:
        message = "ngspice lost the averaged circuit's operating point. Use the switching model."
        raise SimulatorError(message, rig.deck(sweep, state, None, bench), waves.log)
    return waves


def _settled(rig: Rig, rows: Ledger, last: Stretch, method: str, calm: bool = True) -> Settled:
    state, now = state_at(rig.circuit, last.waves), {p: last[p][-1] for p in rig.circuit.probes}
    regime = _regime(rig, rows, now) if calm else "unstable"
    if regime in ONE_CYCLE:
        regime = _oscillation(rig, state, now) or regime
    vout, checks = rows.mean("vout"), [Check("averaged_model", "ok", _BLIND)]
    alike = regime in (*ONE_CYCLE, "dropout")
    if not alike:
        message = (
            "The averaged model gives the frequency, the duty cycle and the inductor's ripple "
            "only where each cycle is like the last."
        )
        checks.append(Check("averaged_cycle", "ok", message))
    # Leakage shares the ripple unevenly between coupled windings, and the cell knows only its sum.
    rippled = alike and not rig.design.spec.options.coupled
    if alike and not rippled:
        message = "The averaged model cannot tell how coupled windings share the ripple current."
        checks.append(Check("averaged_cycle", "ok", message))
    if own := [role for role in ("q_high", "q_low", "diode") if _users_own(rig, role)]:
        message = (
            f"The averaged model cannot use the SPICE model of {' and '.join(own)}. It takes "
            "rds_on and vf from the part's figures, which are assumed unless the spec gives them."
        )
        checks.append(Check("averaged_parts", "warning", message))
    period = float(now["period"]) if alike else rig.circuit.period
    steady = Steady(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method=method,
        checks=(*regime_checks(rig, regime, vout), *checks),
        netlist=rig.record(10 * rig.response_time, state),
        regime=regime,
        vout=vout,
        fsw=1 / period if alike else None,
        duty=float(now["duty"]) if alike else None,
        vout_ripple=None,
        vin_ripple=None,
        il_mean=rows.mean("il"),
        il_ripple=float(now["il_crest"] - now["il_trough"]) if rippled else None,
        il_peak=float(now["il_crest"]) if rippled else None,
        p_in=None,
        p_out=rows.mean("p_out"),
        efficiency=None,
        losses=FrozenMap(),
        stresses=FrozenMap(),
        phase_currents=tuple(rows.mean(name) for name in phase_probes(rig.circuit) or ["il"]),
        multipliers=(),
    )
    return Settled(steady, state, period)


def _users_own(rig: Rig, role: str) -> bool:
    return any(part.model for part in rig.design.bank(role))


def _regime(rig: Rig, rows: Ledger, now: dict[str, float]) -> str:
    if not rows.flagged("running").any():
        return "off"
    if rows.flagged("hiccup").any():
        return "hiccup"
    if rig.design.spec.topology == "boost" and now["duty"] <= 0 < rig.bench.vin - 0.99 * rig.target:
        return "bypass"
    if now["limit"] > 0.5:
        return "current_limit"
    if now["duty"] >= now["most"] - 1e-6:
        return "dropout"
    if now["skipping"] > 0.5:
        return "skipping"
    return "discontinuous" if now["idle"] > 1e-3 else "continuous"


def _oscillation(rig: Rig, state: State, now: dict[str, float]) -> str | None:
    """An operating point is found whether or not it is stable."""
    probes, half = rig.circuit.probes, 0.5 / now["period"]
    sweep = AcSweep(start=frequencies(rig, now["period"])[0], stop=half, per_decade=_PER_DECADE)
    waves = _sweep(rig, sweep, state, rig.bench)
    # At a stable double pole the current lags COMP by a quarter turn; at an unstable one it leads.
    if now["idle"] <= 0 and (waves[probes["cell"]] / waves[probes["comp"]])[-1].imag > 0:
        return "subharmonic"
    # Nyquist: 1 + T comes in from below and, unless it has circled the origin, ends near 1.
    turns = np.unwrap(np.angle(1 - waves[probes["returned"]] / waves[probes["sent"]]))
    if turns[-1] < -np.pi:
        return "subharmonic" if _crossing(waves.axis, turns) > 0.7 * half else "unstable"
    # The same for the source's impedance against the converter's, which is negative.
    passed = _sweep(rig, sweep, state, replace(rig.bench, ac="line"))[probes["vin"]]
    if np.unwrap(np.angle(passed))[-1] > np.pi / 2 or _rings_on(rig, state, now):
        return "unstable"
    return None


def _crossing(frequency: Array, turns: Array) -> float:
    return float(frequency[np.flatnonzero(turns > -np.pi)[-1]])


def _rings_on(rig: Rig, state: State, now: dict[str, float]) -> bool:
    """After a kick. It finds what Nyquist's test misses: a power stage that is itself unstable."""
    coil = next(v.name for v in rig.circuit.variables if v.unit == "A" and v.storage and v.slow)
    kick = _KICK * (now["il_crest"] - now["il_trough"])
    start = changed(state, {coil: state.variables[coil] + kick})
    stop = 12 * rig.response_time
    waves = rig.run(rig.transient(stop, max_step=stop / 240), start, [rig.circuit.probes["duty"]])
    duty = waves[rig.circuit.probes["duty"]]
    earlier, later = (
        duty[np.abs(waves.axis / stop - middle) <= 1 / 6] for middle in (1 / 2, 5 / 6)
    )
    swings = np.abs(np.diff(later)).sum() > 1.5 * np.ptp(later)
    return bool(swings and np.ptp(later) > max(0.98 * np.ptp(earlier), 1e-4))
