"""The loop's gain and margins."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from netgen.analyses.injection import inject
from netgen.analyses.periodic_ac import Linearised, injection_size, linearise
from netgen.analyses.regime import ONE_CYCLE, OSCILLATING
from netgen.analyses.results import Loop
from netgen.analyses.rig import Rig
from netgen.analyses.steady import Settled
from netgen.designing.record import Check
from netgen.measure.bode import decibels, degrees, margins
from netgen.measure.signals import Array

POINTS = 100
INJECTED_POINTS = 12
# How far the gains from steps up and down may differ, in nepers. A smooth curve cancels in their
# mean. A kink does not, and discontinuous conduction has many, as where a diode stops the ring.
_LOPSIDED, _LOPSIDED_DISCONTINUOUS = 0.35, 0.15


def frequencies(rig: Rig, period: float) -> Array:
    """Up to half the switching frequency, from well below the crossover."""
    lowest = min(1e-4 / period, 0.01 * rig.design.predicted.get("crossover", np.inf))
    return np.geomspace(max(lowest, 1.0), 0.5 / period, POINTS)


def loop_by_periodic_ac(rig: Rig, settled: Settled) -> Loop:
    orbit, regime = settled.orbit, settled.steady.regime
    if orbit is None or _astray(settled) or regime not in ONE_CYCLE + OSCILLATING:
        return loop_by_injection(rig, settled)
    frequency = frequencies(rig, orbit.timing.period)
    central, *one_sided = linearise(rig, orbit)
    plant, compensator = central.responses(frequency)
    result = loop_result(
        rig, frequency, plant, compensator, method="periodic_ac", netlist=_record(rig, settled)
    )
    checks = list(result.checks)
    if central.at_edge or _lopsided(one_sided, result.crossover, regime):
        message = (
            "The circuit answers small steps up and down differently, as it does at the edge "
            "of a regime, so the loop gain is uncertain. Confirm it with the direct method."
        )
        checks.append(Check("loop_linearity", "warning", message))
    if regime in ONE_CYCLE and not 0 < (result.phase_margin or 90) < 180:
        message = "The curve does not fit a converter that holds steady, so no margin is given."
        checks.append(Check("loop_measured", "warning", message))
        result = replace(result, crossover=None, phase_margin=None, gain_margin=None)
    if not orbit.stable and regime in ONE_CYCLE:
        message = "The curve is that of an orbit around which the converter wavers slightly."
        checks.append(Check("loop_stability", "warning", message))
    if central.rings:
        message = (
            "The switch node still rings when the next pulse begins, so the gain can move by "
            "10 dB or more with the ring's phase, as load or input change. The averaged model has "
            "no ring."
        )
        checks.append(Check("loop_ring", "ok", message))
        if "dither_period" in rig.design.predicted:
            message = (
                "The dither sweeps the ring's phase. This is the gain at the centre frequency; "
                "the direct method, like a bench, gives its mean over the sweep."
            )
            checks.append(Check("loop_dither", "warning", message))
    if regime in OSCILLATING:
        message = "The converter oscillates: the curve is that of the orbit that it cannot hold."
        checks.append(Check("loop_stability", "error", message))
        if result.phase_margin is None or result.phase_margin > 0:
            # Margins only mean something where the current loop inside is itself stable.
            result = replace(result, phase_margin=None, gain_margin=None)
    return replace(result, checks=tuple(checks))


def _lopsided(one_sided: list[Linearised], crossover: float | None, regime: str) -> bool:
    if crossover is None:
        return False
    ahead, behind = (np.prod(model.responses(np.array([crossover]))) for model in one_sided)
    allowed = _LOPSIDED_DISCONTINUOUS if regime == "discontinuous" else _LOPSIDED
    return bool(abs(np.log(ahead / behind)) > allowed)


def loop_by_injection(rig: Rig, settled: Settled, wanted: Array | None = None) -> Loop:
    if refusal := no_loop(rig, settled):
        return refusal
    if wanted is None:
        crossover = rig.design.predicted.get("crossover", 0.02 / settled.period)
        lowest = np.clip(crossover / 10, 5e-4 / settled.period, 0.02 / settled.period)
        wanted = np.geomspace(lowest, 0.45 / settled.period, INJECTED_POINTS)
    tones = []
    for index, frequency in enumerate(wanted):
        rig.progress(index / len(wanted))
        tones.append(inject(rig, settled, frequency))
    checks = []
    if restless := [f"{tone.frequency:.0f}" for tone in tones if not tone.settled]:
        message = f"The response had not settled at {', '.join(restless)} Hz."
        checks.append(Check("loop_settled", "warning", message))
    return loop_result(
        rig,
        np.array([tone.frequency for tone in tones]),
        np.array([tone.plant for tone in tones]),
        np.array([tone.compensator for tone in tones]),
        method="injection",
        netlist=_record(rig, settled),
        checks=checks,
    )


def no_loop(rig: Rig, settled: Settled) -> Loop | None:
    """The empty result for a regime that has no small-signal loop gain; else None."""
    regime = settled.steady.regime
    astray = _astray(settled)
    if regime in ONE_CYCLE and not astray:
        return None
    why = "the output is not regulated" if astray else f"the regime is {regime.replace('_', ' ')}"
    message = f"There is no loop gain to measure: {why}."
    check = Check("loop_measured", "ok" if regime == "bypass" else "warning", message)
    empty = np.empty(0)
    return loop_result(rig, empty, empty, empty, method="none", netlist="", checks=[check])


def _astray(settled: Settled) -> bool:
    return any(check.id == "regulation" for check in settled.steady.checks)


def loop_result(
    rig: Rig,
    frequency: Array,
    plant: Array,
    compensator: Array,
    *,
    method: str,
    netlist: str,
    checks: Iterable[Check] = (),
    **extra: Any,
) -> Loop:
    """`plant` is returned over COMP, and `compensator` COMP over sent."""
    # Shown with the plant starting from 0 degrees, so that the two phases add up to the loop's.
    sign = -1 if len(plant) and abs(np.angle(plant[0]) + np.pi / 4) > 0.6 * np.pi else 1
    plant_phase = degrees(sign * plant, -45)
    compensator_phase = degrees(sign * compensator, 120)
    gain, phase = decibels(plant * compensator), plant_phase + compensator_phase
    found = margins(frequency, gain, phase)
    return Loop(
        vin=rig.bench.vin,
        iout=rig.bench.iout,
        method=method,
        checks=(*checks, *_gaps(frequency, found.crossover, found.gain_margin)),
        netlist=netlist,
        crossover=found.crossover,
        phase_margin=found.phase_margin,
        gain_margin=found.gain_margin,
        frequency=frequency,
        gain=gain,
        phase=phase,
        plant_gain=decibels(plant),
        plant_phase=plant_phase,
        compensator_gain=decibels(compensator),
        compensator_phase=compensator_phase,
        **extra,
    )


def _gaps(frequency: Array, crossover: float | None, gain_margin: float | None) -> list[Check]:
    if not len(frequency):
        return []
    band = f"between {frequency[0]:.0f} Hz and {frequency[-1] / 1e3:.0f} kHz"
    if crossover is None:
        return [Check("loop_measured", "warning", f"The gain does not fall through 0 dB {band}.")]
    if gain_margin is None:
        message = f"The phase does not reach zero {band}, so there is no gain margin to give."
        return [Check("gain_margin_measured", "ok", message)]
    return []


def _record(rig: Rig, settled: Settled) -> str:
    """One injected tone, near the crossover."""
    sine = f"{injection_size(rig):.3g}*sin({2 * np.pi / rig.response_time:.6g}*time)"
    return rig.record(10 * rig.response_time, settled.state, injection=sine)
