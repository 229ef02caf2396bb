"""One spec, designed, simulated at one operating point, judged and stored."""

import os
import platform
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

from netgen.analyses.analyse import Analyser, Progress
from netgen.analyses.names import known_analyses
from netgen.analyses.results import Measured
from netgen.designing.design import design
from netgen.designing.record import Check, Design
from netgen.engine import Diagnosis, diagnose
from netgen.errors import SimulatorError
from netgen.frozen import FrozenMap
from netgen.spec.load import SpecLike, as_spec
from netgen.spec.point import Quantity, read_point
from netgen.store.evidence import keep_evidence
from netgen.store.folder import RESULT, Folder
from netgen.store.record import Run
from netgen.store.runs import REPORT, file_names, read_only, run_files
from netgen.store.specs import spec_files
from netgen.studies.limits import judge_limits

DEFAULT_ANALYSES = ("steady", "startup", "loop")


def run(
    spec: SpecLike,
    analyses: Iterable[str] = DEFAULT_ANALYSES,
    *,
    vin: Quantity = None,
    iout: Quantity = None,
    method: str = "fast",
    model: str = "switching",
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Run:
    """Design the converter, simulate it and hold the results against the spec's limits.

    `spec` is a Spec or a file. `vin` and `iout` move the operating point and leave the design as
    it is. With `out`, the run folder and its report are written there; without, nothing is.
    `progress` is called with an analysis's name and the fraction of it done.
    """
    vin, iout = read_point(vin, iout)
    spec, names = as_spec(spec), known_analyses(analyses)
    board = design(spec)
    vin = spec.requirements.vin_nom if vin is None else vin
    iout = spec.requirements.iout if iout is None else iout
    bench = partial(
        Analyser, board, vin=vin, iout=iout, method=method, model=model, progress=progress
    )
    analyser = bench()
    folder = None if out is None else Folder(out)
    stored_spec = spec_files(spec, folder.path) if folder else {}
    if folder:
        folder.reserve(dict.fromkeys(file_names(names)) | stored_spec)
    simulator = diagnose()

    measured, error = _measure(names, analyser, bench)
    result = Run(
        design=board,
        vin=vin,
        iout=iout,
        method=method,
        model=model,
        measured=FrozenMap(measured),
        limits=judge_limits(spec.requirements, measured, model),
        failure=_failure(error, [name for name in names if name not in measured]),
        versions=versions(simulator),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        folder=folder.path if folder else None,
    )
    # What was measured before a failure is kept, but not at the price of an earlier whole run.
    if folder and measured and not (error and (folder.path / RESULT).exists()):
        # The results come first and by themselves: they outlast a Ctrl-C during the plots.
        folder.commit(stored_spec | run_files(result), expected=[REPORT])
        if progress:
            progress("report", 0.0)
        write_run_report(result, folder.path)
    if isinstance(error, KeyboardInterrupt):
        raise error
    if error:
        raise _explained(error, board, keep_evidence(error, spec, folder) if folder else None)
    return result


def write_run_report(result: Run, folder: Path) -> Path:
    from netgen.report.run_report import write_report
    from netgen.studies.comparison import compare_run, comparison_section

    comparison = compare_run(result)
    section = comparison_section(comparison) if comparison else None
    return write_report(result, folder / REPORT, section)


def versions(simulator: Diagnosis | None) -> FrozenMap[str]:
    """None is a simulator on another machine."""
    ngspice = {"ngspice": str(simulator.version)} if simulator else {}
    return FrozenMap({"netgen": version("netgen"), **ngspice, "python": platform.python_version()})


def _measure(
    names: list[str], analyser: Analyser, bench: Callable[..., Analyser]
) -> tuple[dict[str, Measured], SimulatorError | KeyboardInterrupt | None]:
    """What was measured until a failure. A run that ngspice gives up gets one careful retry."""
    measured: dict[str, Measured] = {}
    for name in names:
        try:
            try:
                found = analyser.measure(name)
            except SimulatorError as error:
                if "cut short" not in str(error) or analyser.rig.careful:
                    raise
                analyser = bench(careful=True)
                found = analyser.measure(name)
        except SimulatorError as error:
            return measured, SimulatorError(f"{name}: {error}", error.netlist, error.log)
        except KeyboardInterrupt as stop:
            return measured, stop
        measured[name] = read_only(found)
    return measured, None


def _failure(error: BaseException | None, missing: list[str]) -> Check | None:
    if isinstance(error, KeyboardInterrupt):
        return Check("interrupted", "error", f"The run was stopped before {', '.join(missing)}.")
    return Check("simulator", "error", str(error)) if error else None


def _explained(error: SimulatorError, board: Design, folder: Path | None) -> SimulatorError:
    faults = [f"\n  {check.message}" for check in board.checks if check.level == "error"]
    cause = f"\nThe design breaks these rules:{''.join(faults)}" if faults else ""
    return SimulatorError(f"{error}{cause}", error.netlist, error.log, folder)
