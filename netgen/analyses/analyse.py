"""Running analyses by name at one operating point."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, cast

from netgen.analyses import averaged
from netgen.analyses.loop import loop_by_injection, loop_by_periodic_ac
from netgen.analyses.names import known_analyses
from netgen.analyses.orbit import Orbit
from netgen.analyses.overload import overload
from netgen.analyses.results import Measured
from netgen.analyses.rig import Rig
from netgen.analyses.startup import start_up
from netgen.analyses.steady import Settled, settle_by_shooting, settle_directly
from netgen.analyses.steps import line_step, load_step
from netgen.designing.overvoltage import overvoltage_checks
from netgen.designing.record import Design
from netgen.errors import InputError
from netgen.netlist.bench import Bench, Model

METHODS = ("fast", "direct")
MODELS = ("switching", "averaged")

Progress = Callable[[str, float], None]  # the analysis's name, and the fraction of it done
WarmStart = Orbit
T = TypeVar("T")

_TRANSIENTS: dict[str, Callable[[Rig, Settled], Measured]] = {
    "startup": start_up,
    "load_step": load_step,
    "line_step": line_step,
    "overload": overload,
}


class Analyser:
    """The analyses of one operating point. They share its steady state, which is found once.

    `warm` is a neighbouring point's `warm_start`. `careful` takes slower, safer solver settings,
    for a second try after a SimulatorError.
    """

    def __init__(
        self,
        design: Design,
        *,
        vin: float | None = None,
        iout: float | None = None,
        method: str = "fast",
        model: str = "switching",
        progress: Progress | None = None,
        warm: WarmStart | None = None,
        careful: bool = False,
    ) -> None:
        required = design.spec.requirements
        vin = required.vin_nom if vin is None else vin
        iout = required.iout if iout is None else iout
        if not 0 < vin < math.inf:
            raise InputError(f"vin must be a voltage above zero, not {vin:g}.")
        if not 0 <= iout < math.inf:
            raise InputError(f"iout must be a current of zero or more, not {iout:g}.")
        self._method = _one_of("method", method, METHODS)
        bench = Bench(vin=vin, iout=iout, model=cast(Model, _one_of("model", model, MODELS)))
        self.rig = Rig(design, bench, careful=careful)
        self._progress = progress or (lambda name, fraction: None)
        self._warm = warm
        self._overvoltage = overvoltage_checks(design, vin)
        self._settled: Settled | None = None

    @property
    def settled(self) -> Settled:
        if self._settled is None:
            settled, cost = self._costed("steady", self._settle)
            self._settled = replace(settled, steady=replace(settled.steady, **cost))
        return self._settled

    @property
    def warm_start(self) -> WarmStart | None:
        """None where there is no one-cycle orbit, or the steady state was not asked for."""
        return self._settled.orbit if self._settled else None

    def measure(self, name: str) -> Measured:
        """`cycles` and `seconds` leave out the steady state that an analysis starts from."""
        known_analyses([name])
        found = self._measure(name)
        # A converter that fails at this point fails whichever analysis was asked for.
        faults = [check for check in self.settled.steady.checks if check.level == "error"]
        checks = dict.fromkeys((*self._overvoltage, *found.checks, *faults))
        return replace(found, checks=tuple(checks))

    def _measure(self, name: str) -> Measured:
        settled = self.settled
        if name == "steady":
            return settled.steady
        job = _TRANSIENTS.get(name, self._loop)
        measured, cost = self._costed(name, partial(job, self.rig, settled))
        return replace(measured, **cost)

    def _settle(self) -> Settled:
        if self.rig.bench.model == "averaged":
            return averaged.settle(self.rig)
        if self._method == "direct":
            return settle_directly(self.rig)
        return settle_by_shooting(self.rig, self._warm)

    def _loop(self, rig: Rig, settled: Settled) -> Measured:
        if rig.bench.model == "averaged":
            return averaged.loop(rig, settled)
        return (loop_by_injection if self._method == "direct" else loop_by_periodic_ac)(
            rig, settled
        )

    def _costed(self, name: str, job: Callable[[], T]) -> tuple[T, dict[str, Any]]:
        began, cycles = time.perf_counter(), self.rig.cycles
        self.rig.progress = partial(self._progress, name)
        self._progress(name, 0.0)
        result = job()
        self._progress(name, 1.0)
        return result, {"cycles": self.rig.cycles - cycles, "seconds": time.perf_counter() - began}


def _one_of(what: str, value: str, choices: tuple[str, ...]) -> str:
    if value not in choices:
        raise InputError(f"There is no {what} {value!r}. Choose from {', '.join(choices)}.")
    return value
