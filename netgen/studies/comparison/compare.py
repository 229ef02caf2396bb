"""A design held against curve files or its spec's references, and the results stored."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from netgen.analyses.analyse import Analyser, Progress
from netgen.engine import diagnose
from netgen.errors import InputError, SimulatorError
from netgen.spec.load import SpecLike, as_spec
from netgen.spec.model import Reference
from netgen.spec.point import Quantity, read_point
from netgen.store.evidence import keep_evidence
from netgen.store.folder import Folder
from netgen.store.record import Run
from netgen.store.runs import REPORT
from netgen.store.specs import spec_files
from netgen.studies.comparison.judging import judge
from netgen.studies.comparison.page import write_comparison
from netgen.studies.comparison.record import (
    Comparison,
)
from netgen.studies.comparison.requests import Request, from_files, from_reference, from_references
from netgen.studies.comparison.simulations import Simulations
from netgen.studies.comparison.stored import FILES, comparison_files
from netgen.studies.comparison.tolerances import Given

File = str | os.PathLike[str]


def compare(
    spec: SpecLike,
    curves: File | Sequence[File] = (),
    *,
    x: str | None = None,
    y: str | Sequence[str] = (),
    tolerance: Given = None,
    vin: Quantity = None,
    iout: Quantity = None,
    method: str = "fast",
    model: str = "switching",
    out: File | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare the simulation with curve files, or without any with the spec's references.

    `x` and `y` name columns whose headings do not say what they hold. `vin`, `iout` and `tolerance`
    serve whatever does not state its own. With `out`, the results and a report are written there.
    """
    vin, iout = read_point(vin, iout)
    spec = as_spec(spec)
    paths = [curves] if isinstance(curves, str | os.PathLike) else curves
    simulations = Simulations(spec, method, model, progress)
    Analyser(simulations.board(), method=method, model=model)  # refuses an unknown one
    defaults = Reference(x=x, vin=vin, iout=iout)
    if paths:
        ys = [y] if isinstance(y, str) else y
        requests = from_files(paths, simulations, defaults, ys, tolerance)
    elif x or y:
        raise InputError("--x and --y name the columns of a curve file, and none was given.")
    else:
        requests = from_references(simulations, defaults, tolerance)
    folder = None if out is None else Folder(out, "compare")
    stored_spec = spec_files(spec, folder.path) if folder else {}
    if folder:
        folder.reserve(dict.fromkeys((*FILES, REPORT)) | stored_spec)
    comparison = judge(requests, simulations, str(diagnose().version))
    comparison = replace(comparison, folder=folder.path if folder else None)
    if folder and simulations.any_measured:
        folder.commit(stored_spec | comparison_files(comparison), expected=[REPORT])
        write_comparison(comparison, folder.path)
    for error in simulations.errors[:1]:
        kept = keep_evidence(error, spec, folder) if folder else None
        rest = (
            f" The rest is in {folder.path / REPORT}."
            if folder and simulations.any_measured
            else ""
        )
        raise SimulatorError(f"{error}{rest}", error.netlist, error.log, kept)
    return comparison


def compare_run(run: Run) -> Comparison | None:
    """With those of its spec's references that the run has measured. Nothing is simulated."""
    simulations = Simulations.of_run(run)
    requests: list[Request] = []
    for reference in run.design.spec.references:
        if not reference.conditions:
            with suppress(InputError):  # `compare` is the one to say what is wrong with it
                requests += from_reference(reference, simulations)
    requests = [own for own in requests if all(simulations.has(own.setup, n) for n in own.needs)]
    requests = [own for own in requests if not own.curve or own.curve.x in ("frequency", "time")]
    return judge(requests, simulations, run.versions.get("ngspice", "")) if requests else None
