"""What the converter is doing, and whether that is a fault."""

import numpy as np

from netgen.analyses.ledger import Ledger
from netgen.analyses.orbit import Orbit
from netgen.analyses.rig import Rig
from netgen.analyses.stretch import Stretch
from netgen.designing.record import Check, Level
from netgen.measure.patterns import alternates
from netgen.measure.signals import Array

ONE_CYCLE = ("continuous", "discontinuous")
REGULATING = (*ONE_CYCLE, "skipping")
OSCILLATING = ("subharmonic", "unstable")
_VERDICTS: dict[str, tuple[Level, str]] = {
    "continuous": ("ok", "The converter regulates in continuous conduction."),
    "discontinuous": ("ok", "The converter regulates in discontinuous conduction."),
    "skipping": ("ok", "The converter regulates by skipping pulses."),
    "bypass": ("ok", "The input is above the set output, and passes through."),
    "subharmonic": (
        "error",
        "The inductor current oscillates at a fraction of the switching frequency. "
        "Add slope compensation, or lower the loop's gain at high frequency.",
    ),
    "unstable": ("error", "The loop oscillates. Lower its crossover, or redo its compensation."),
    "dropout": (
        "error",
        "The duty cycle is at its maximum and the output is low. "
        "Raise the input, or lower the frequency or the load.",
    ),
    "current_limit": (
        "error",
        "The current limit holds the output down. Lower the load or the sense resistor.",
    ),
    "hiccup": (
        "error",
        "The converter is overloaded, and keeps pausing and restarting. "
        "Lower the load or the sense resistor.",
    ),
    "off": (
        "error",
        "The controller does not run: its input is below the UVLO or VCC threshold, it is too "
        "hot, or it has latched off after an overload.",
    ),
}


def pulsed(rows: Ledger) -> Array:
    return np.asarray(rows["duty"] > 0)


def is_calm(rows: Ledger) -> bool:
    """Whether the inductor's current is all but the same in every cycle."""
    return bool(np.ptp(rows["il.high"]) <= 0.03 * rows.span("il"))


def classify(rig: Rig, rows: Ledger, last: Stretch, orbit: Orbit | None) -> str:
    """`rows` are whole repeats of what happens; `orbit` may be one that it has left."""
    if not rows.flagged("running").any():
        return "off"
    if rows.flagged("hiccup").any():
        return "hiccup"
    share = rows.mean("vout") / rig.target
    limited = rows.flagged("limit")
    if limited.any() and share < 0.98 and (orbit is None or orbit.stable):
        # An emulated ramp reaches the limit on a long enough pulse, whatever the current.
        starved = rig.design.spec.topology == "buck" and rig.bench.vin < 1.05 * rig.target
        return "dropout" if starved else "current_limit"
    passes_through = rig.design.spec.topology == "boost" and rig.bench.vin > 0.99 * rig.target
    if "duty" not in rows:
        return "bypass" if passes_through else "dropout" if share < 0.99 else "continuous"
    pulses = pulsed(rows)
    if passes_through and not pulses.any():
        return "bypass"
    if rows["at_maximum"].mean() > 0.5 and share < 0.995:
        return "dropout"
    oscillation = _oscillation(rows, orbit)
    # Dither sweeps the duty too, but slowly, and the loop keeps the output still.
    still = np.ptp(rows["vout"]) < 0.005 * abs(rig.target)
    swept = "dither_period" in rig.design.predicted and still and (orbit is None or orbit.stable)
    # The switch node's ring can set discontinuous cycles a little apart, and do no more.
    slight = still and np.ptp(rows["il.high"]) < 0.15 * rows.span("il") and last.rests
    if oscillation and not slight and not (swept and oscillation == "unstable"):
        return oscillation
    if limited.all():
        return "current_limit"
    if not pulses.all():
        return "skipping"
    return "discontinuous" if last.rests else "continuous"


def regime_checks(rig: Rig, regime: str, vout: float) -> list[Check]:
    level, message = _VERDICTS[regime]
    if regime == "dropout" and rig.bench.vin < rig.design.spec.requirements.vin_min:
        level = "warning"
    if regime in REGULATING and abs(vout / rig.target - 1) > 0.05:
        message = (
            f"The output is {vout:.4g} V where the divider sets {rig.target:.4g} V. "
            "Check the minimum on-time, the load and the slope compensation."
        )
        return [Check("regulation", "error", message)]
    return [Check("regime", level, message)]


def _oscillation(rows: Ledger, orbit: Orbit | None) -> str | None:
    duty, peaks = rows["duty"], rows["il.high"]
    if orbit is not None and not orbit.stable:
        if len(rows) == 1 or np.ptp(duty) > 0.02 * duty.max():
            return "subharmonic" if orbit.multipliers[0].real < 0 else "unstable"
        return None
    # Pulses that are skipped at light load start from no current; those of an oscillation do not.
    skipping = not pulsed(rows).all() and not rows["at_maximum"].any()
    if len(rows) < 4 or (skipping and rows["il.low"].min() < 0.05 * peaks.max()):
        return None
    on_time = duty * rows["length"]
    if skipping and np.ptp(on_time[pulsed(rows)]) < 0.1 * on_time.max() + 20e-9:
        return None  # every pulse has the minimum on-time
    if np.ptp(rows["il"]) > 0.15 * np.median(peaks - rows["il.low"]) or (
        np.ptp(duty) > 0.1 * duty.max()
    ):
        return "subharmonic" if alternates(rows["il"]) else "unstable"
    return None
