"""One random design, tried at its four corners."""

import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np
from random_specs import random_design

from netgen.analyses.analyse import Analyser
from netgen.analyses.loop import loop_by_injection
from netgen.analyses.regime import ONE_CYCLE, REGULATING
from netgen.analyses.results import Loop, Measured, Startup, Steady
from netgen.designing.record import Check, Design
from netgen.errors import NetgenError

LIGHT_LOAD = 0.05
_PATIENCE = 600  # seconds, after which a point counts as not converged
_DOUBTS = ("loop_margins", "ring_margin", "k_factor", "zero_cross")
EXTRAS = ("startup", "direct", "inject")


@dataclass
class Outcome:
    seed: int
    label: str
    regime: str = "failed"
    method: str = "none"
    cycles: int = 0
    seconds: float = 0.0
    converged: bool = False
    sound: bool = False  # it regulates, and nothing says that it is unstable
    foretold: bool = False  # a design check warns that it may not be
    phase_margin: float | None = None
    started: bool | None = None
    compared: bool = False
    differs: list[str] = field(default_factory=list)  # from the direct method
    injected: tuple[float, float] | None = None  # dB and degrees by which the loop differs from it
    notes: dict[str, str] = field(default_factory=dict)  # netgen's warnings and errors, by id

    @property
    def as_injected(self) -> bool:
        return not self.injected or (abs(self.injected[0]) <= 0.5 and abs(self.injected[1]) <= 3)

    @property
    def silent(self) -> bool:
        """Whether it contradicts the direct method, and nothing in its result casts doubt."""
        of_loop = {id for id in self.notes if id.startswith("loop_")}
        steady = bool(self.differs) and not self.notes.keys() - of_loop
        return steady or not (self.as_injected or of_loop)

    def __str__(self) -> str:
        margin = "" if self.phase_margin is None else f", {self.phase_margin:.0f} deg"
        found = f"{self.regime}, {self.method}, {self.cycles} cycles{margin}, {self.seconds:.0f} s."
        if self.injected:
            found += " Against injection: {:+.2f} dB, {:+.1f} deg.".format(*self.injected)
        return " ".join([f"{self.seed} {self.label}: {found}", *self.notes.values(), *self.differs])


def try_design(seed: int, extras: Collection[str] = ()) -> list[Outcome]:
    """The chosen EXTRAS are run at one corner, which turns with the seed."""
    made, outcomes = random_design(seed), []
    if made.spec.options.phases > 1:
        extras = ()  # a cycle costs the square of the phases, and these take thousands
    needs = made.spec.requirements
    corners = [
        (vin, share * needs.iout)
        for share in (1, LIGHT_LOAD)
        for vin in (needs.vin_min, needs.vin_max)
    ]
    for index, (vin, iout) in enumerate(corners):
        outcome = Outcome(seed, f"{made.chip.name} {made.spec.topology} {vin:g} V {iout:.3g} A")
        outcome.foretold = any(c.id in _DOUBTS and c.level != "ok" for c in made.checks)
        sampled, began = index == seed % len(corners), time.monotonic()
        try:
            _try_point(made, vin, iout, outcome, extras if sampled else ())
        except NetgenError as error:
            outcome.converged = False
            outcome.notes["failed"] = str(error)
        outcome.seconds = time.monotonic() - began
        outcomes.append(outcome)
    return outcomes


def _try_point(
    made: Design, vin: float, iout: float, outcome: Outcome, extras: Collection[str]
) -> None:
    def watch(analysis: str, fraction: float) -> None:
        if analysis == "steady" and time.monotonic() > deadline:
            raise NetgenError(f"No steady state within {_PATIENCE} s.")

    deadline = time.monotonic() + _PATIENCE
    analyser = Analyser(made, vin=vin, iout=iout, progress=watch)
    steady = analyser.settled.steady
    outcome.regime, outcome.method, outcome.cycles = steady.regime, steady.method, steady.cycles
    results: list[Measured] = [steady]
    doubts: list[Check] = []
    if steady.regime in ONE_CYCLE:
        results.append(loop := analyser.measure("loop"))
        assert isinstance(loop, Loop)
        outcome.phase_margin = loop.phase_margin
        if "inject" in extras and loop.method == "periodic_ac":
            # At a fiftieth of the switching frequency a sine takes few cycles.
            frequency = np.array([0.02 / analyser.settled.period])
            tone = loop_by_injection(analyser.rig, analyser.settled, frequency)
            outcome.injected = _apart(loop, tone)
            doubts = [check for check in tone.checks if check.id == "loop_settled"]
    outcome.converged = all(check.id != "settled" for check in steady.checks)
    faultless = all(check.level != "error" for each in results for check in each.checks)
    outcome.sound = steady.regime in REGULATING and faultless and (outcome.phase_margin or 1) > 0
    if "startup" in extras:
        results.append(started := analyser.measure("startup"))
        assert isinstance(started, Startup)
        outcome.started = all(check.level != "error" for check in started.checks)
    doubts += [check for each in results for check in each.checks if check.level != "ok"]
    outcome.notes = {check.id: check.message for check in doubts}
    if "direct" in extras:
        plain = Analyser(made, vin=vin, iout=iout, method="direct").settled.steady
        outcome.compared, outcome.differs = True, list(_contradictions(steady, plain))


def _apart(loop: Loop, tone: Loop) -> tuple[float, float]:
    gain, phase = (
        np.interp(np.log(tone.frequency[0]), np.log(loop.frequency), curve) - injected[0]
        for curve, injected in ((loop.gain, tone.gain), (loop.phase, tone.phase))
    )
    return float(gain), float((phase + 180) % 360 - 180)


def _contradictions(fast: Steady, direct: Steady) -> Iterator[str]:
    if fast.regime != direct.regime:
        yield f"Directly the regime is {direct.regime}."
    allowed = {"vout": 1e-3 * abs(direct.vout), "vout_ripple": 0.03 * (direct.vout_ripple or 0)}
    for name, limit in (allowed | {"efficiency": 0.002}).items():
        one, other = getattr(fast, name) or 0, getattr(direct, name) or 0
        if abs(one - other) > limit:
            yield f"{name} is {one:.5g}, and directly {other:.5g}."
