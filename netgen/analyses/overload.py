"""The current limit, and what the protection does about a fault."""

from dataclasses import replace

import numpy as np

from netgen.analyses.ledger import Ledger, tally
from netgen.analyses.march import March
from netgen.analyses.regime import REGULATING
from netgen.analyses.results import Overload
from netgen.analyses.rig import CYCLE_LIMIT, Rig
from netgen.analyses.settling import longest_pause
from netgen.analyses.startup import BAND, has_arrived
from netgen.analyses.steady import Settled
from netgen.analyses.stretch import Stretch
from netgen.analyses.trace import Trace
from netgen.designing.record import Check
from netgen.measure.response import settling_time
from netgen.measure.signals import crossings

_LEAD_IN = 10  # cycles
_HELD_CYCLES = 300  # of a fault that trips nothing
_LIMITED_CYCLES = 8
_EDGE = 1e-6


def overload(rig: Rig, settled: Settled) -> Overload:
    result = Overload(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method="transient",
        current_limit=None,
        il_peak=settled.steady.il_peak,
        restart_delay=None,
        off_time=None,
        recovery_time=None,
    )
    if (regime := settled.steady.regime) not in REGULATING:
        message = f"No fault was applied, because the regime is {regime.replace('_', ' ')}."
        return replace(result, checks=(Check("overload_measured", "warning", message),))
    limit = _current_limit(rig, settled)
    fault = _Fault(rig, settled)
    fault.apply(rig.design.spec.bench.overload_resistance or default_resistance(rig, limit))
    recovery = fault.recover()
    checks = fault.checks(recovery)
    if limit is None:
        message = "A rising load pulled the output down before the current limit acted."
        checks.append(Check("current_limit_measured", "warning", message))
    events = fault.events
    return replace(
        result,
        checks=tuple(checks),
        netlist=rig.record(fault.march.time, settled.state, fault.march.bench),
        waveforms=fault.trace.waveforms(),
        current_limit=limit,
        il_peak=float(fault.rows["il.high"].max()),
        restart_delay=events["paused"] - events["limited"] if "paused" in events else None,
        off_time=events["restarted"] - events["paused"] if "restarted" in events else None,
        recovery_time=recovery,
    )


def _current_limit(rig: Rig, settled: Settled) -> float | None:
    """The most that the converter delivers at its set output, found with a slowly rising load."""
    rated = max(rig.design.spec.requirements.iout, rig.bench.iout)
    vout = abs(settled.steady.vout)
    # By the rated current in eight response times, and twice as fast for each further multiple.
    times = 8 * rig.response_time * np.arange(7)
    added = rated * (2.0 ** np.arange(7) - 1) / vout
    ramp = tuple(zip(times.tolist(), added.tolist(), strict=True))
    march, rows = March(rig, settled.state, replace(rig.bench, fault_profile=ramp)), Ledger()
    while march.time < times[-1] and not march.paused_for:
        rows += tally(march.advance(24))
        limited = np.flatnonzero(rows.flagged("limit"))
        if len(limited) >= _LIMITED_CYCLES:
            first = limited[_LIMITED_CYCLES // 4]
            held = rows.rows(first, limited[_LIMITED_CYCLES - 1] + 1)
            # By then the output capacitors help out, and their share is not the converter's.
            return (held.mean("p_out") + held.mean("output_storing")) / abs(held.mean("vout"))
        if abs(rows["vout"][-1]) < 0.7 * vout:
            break
    return None


def default_resistance(rig: Rig, limit: float | None) -> float:
    """A short; but nothing in a boost can limit one, so that gets 1.5 times its limit."""
    amperes, volts = limit or 2 * rig.design.spec.requirements.iout, abs(rig.target)
    if rig.design.spec.topology == "boost":
        return volts / (1.5 * amperes - min(rig.bench.iout, amperes))
    return volts / (20 * amperes)


class _Fault:
    """A resistance across the output, taken away once the protection has acted."""

    def __init__(self, rig: Rig, settled: Settled) -> None:
        self.rig, self.settled = rig, settled
        self.march, self.rows, self.trace = March(rig, settled.state), Ledger(), Trace()
        self.events: dict[str, float] = {}
        self.timed = "restart_delay" in rig.design.predicted and (
            rig.design.spec.options.overload != "cycle_by_cycle"
        )

    def apply(self, resistance: float) -> None:
        march, period = self.march, self.settled.period
        begin = _LEAD_IN * period
        course = ((0.0, 0.0), (begin, 0.0), (begin + _EDGE, 1 / resistance))
        march.bench = replace(self.rig.bench, fault_profile=course)
        delay = self.rig.design.predicted["restart_delay"] if self.timed else 0.0
        patience = max(_HELD_CYCLES * period, 6 * self.rig.response_time)
        while "paused" not in self.events and march.cycles < CYCLE_LIMIT / 2:
            self._advance()
            self.rig.progress(0.5 * min(march.time / (delay + patience), 1.0))
            if march.time > begin + patience + 4 * delay * ("limited" in self.events):
                break
        if "paused" in self.events:
            self._advance()  # the inductor empties into the fault, not into the output capacitors
        self.events["removed"] = march.time
        removal = ((march.time, 1 / resistance), (march.time + _EDGE, 0.0))
        march.bench = replace(self.rig.bench, fault_profile=course + removal)

    def recover(self) -> float | None:
        """From the restart, or else from the fault's end, until the output is back."""
        rig, march, steady = self.rig, self.march, self.settled.steady
        soft_start = rig.design.predicted.get("soft_start", 0.0)
        last_cycle = min(march.cycles + 3 * soft_start / self.settled.period + 3000, CYCLE_LIMIT)
        while march.cycles < last_cycle and march.paused_for < longest_pause(rig):
            self._advance()
            begin = self.events.get("restarted" if "paused" in self.events else "removed")
            if begin is None:
                continue
            rows = self.rows.since(begin)
            rig.progress(0.5 + 0.5 * rows.duration / (rows.duration + soft_start / 2))
            if has_arrived(rig, rows, steady):
                band = BAND * abs(steady.vout)
                back = settling_time(rows.middles, rows["vout"], steady.vout, band)
                return None if back is None else back - begin
        return None

    def checks(self, recovery: float | None) -> list[Check]:
        events, checks = self.events, []
        if "limited" not in events:
            message = "The fault did not reach the current limit. Lower bench.overload_resistance."
            checks.append(Check("overload_measured", "warning", message))
        elif "paused" not in events:
            message = "The converter limits cycle by cycle: it has no restart delay or off-time."
            if self.timed:
                message = "The restart timer did not trip during the fault."
            checks.append(Check("restart", "warning" if self.timed else "ok", message))
        if "paused" in events and "restarted" not in events:
            meant = self.rig.design.spec.options.overload == "latch"
            message = "The converter latches off: it has no off-time and does not recover."
            checks.append(Check("restart", "ok" if meant else "error", message))
        elif recovery is None:
            message = "The output did not come back after the fault was taken away."
            checks.append(Check("recovery", "error", message))
        return checks

    def _advance(self) -> None:
        stretch = self.march.advance()
        self.rows += tally(stretch)
        self.trace.add(stretch)
        self._note(stretch, "limited", "limit", 0.0)
        self._note(stretch, "paused", "hiccup", self.events.get("limited"))
        self._note(stretch, "restarted", "running", self.events.get("paused"))

    def _note(self, stretch: Stretch, event: str, level: str, after: float | None) -> None:
        if after is not None and event not in self.events and level in stretch.circuit.probes:
            times = crossings(stretch.waves.axis, stretch[level], 0.5)
            if len(times := times[(times >= after) & (times <= stretch.edges[-1])]):
                self.events[event] = float(times[0])
