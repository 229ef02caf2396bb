"""One random design, tried at its four corners."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, field

from random_specs import random_design

from netgen.analyses.analyse import Analyser
from netgen.analyses.regime import ONE_CYCLE, REGULATING
from netgen.analyses.results import Loop, Measured, Startup, Steady
from netgen.designing.record import Design
from netgen.errors import NetgenError

LIGHT_LOAD = 0.05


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
    phase_margin: float | None = None
    started: bool | None = None
    compared: bool = False
    differs: list[str] = field(default_factory=list)  # from the direct method
    notes: dict[str, str] = field(default_factory=dict)  # netgen's warnings and errors, by id

    @property
    def silent(self) -> bool:
        """Whether it contradicts the direct method, and nothing in its result casts doubt."""
        return bool(self.differs) and not self.notes.keys() - {"loop_linearity"}

    def __str__(self) -> str:
        margin = "" if self.phase_margin is None else f", {self.phase_margin:.0f} deg"
        found = f"{self.regime}, {self.method}, {self.cycles} cycles{margin}, {self.seconds:.0f} s."
        return " ".join([f"{self.seed} {self.label}: {found}", *self.notes.values(), *self.differs])


def try_design(seed: int, *, start_up: bool = False, direct: bool = False) -> list[Outcome]:
    """The start-up and the direct method are run at one corner, which turns with the seed."""
    made, outcomes = random_design(seed), []
    needs = made.spec.requirements
    corners = [
        (vin, share * needs.iout)
        for share in (1, LIGHT_LOAD)
        for vin in (needs.vin_min, needs.vin_max)
    ]
    for index, (vin, iout) in enumerate(corners):
        outcome = Outcome(seed, f"{made.chip.name} {made.spec.topology} {vin:g} V {iout:.3g} A")
        sampled, began = index == seed % len(corners), time.monotonic()
        try:
            _try_point(made, vin, iout, outcome, start_up and sampled, direct and sampled)
        except NetgenError as error:
            outcome.converged = False
            outcome.notes["failed"] = str(error)
        outcome.seconds = time.monotonic() - began
        outcomes.append(outcome)
    return outcomes


def _try_point(
    made: Design, vin: float, iout: float, outcome: Outcome, start_up: bool, direct: bool
) -> None:
    analyser = Analyser(made, vin=vin, iout=iout)
    steady = analyser.settled.steady
    outcome.regime, outcome.method, outcome.cycles = steady.regime, steady.method, steady.cycles
    results: list[Measured] = [steady]
    if steady.regime in ONE_CYCLE:
        results.append(loop := analyser.measure("loop"))
        assert isinstance(loop, Loop)
        outcome.phase_margin = loop.phase_margin
    outcome.converged = all(check.id != "settled" for check in steady.checks)
    faultless = all(check.level != "error" for each in results for check in each.checks)
    outcome.sound = steady.regime in REGULATING and faultless and (outcome.phase_margin or 1) > 0
    if start_up:
        results.append(started := analyser.measure("startup"))
        assert isinstance(started, Startup)
        outcome.started = all(check.level != "error" for check in started.checks)
    outcome.notes = {c.id: c.message for each in results for c in each.checks if c.level != "ok"}
    if direct:
        plain = Analyser(made, vin=vin, iout=iout, method="direct").settled.steady
        outcome.compared, outcome.differs = True, list(_contradictions(steady, plain))


def _contradictions(fast: Steady, direct: Steady) -> Iterator[str]:
    if fast.regime != direct.regime:
        yield f"Directly the regime is {direct.regime}."
    allowed = {"vout": 1e-3 * abs(direct.vout), "vout_ripple": 0.03 * (direct.vout_ripple or 0)}
    for name, limit in (allowed | {"efficiency": 0.002}).items():
        one, other = getattr(fast, name) or 0, getattr(direct, name) or 0
        if abs(one - other) > limit:
            yield f"{name} is {one:.5g}, and directly {other:.5g}."
