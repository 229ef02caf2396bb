"""What is to be compared, read and checked in full before anything is simulated."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from netgen.analyses.names import ANALYSES
from netgen.curves.quantities import analysis_named_in
from netgen.curves.read import read_curves
from netgen.curves.record import Curve
from netgen.designing.record import Design
from netgen.errors import InputError
from netgen.frozen import FrozenMap
from netgen.spec.faults import shown
from netgen.spec.model import Reference
from netgen.studies.comparison.figures import check_figure
from netgen.studies.comparison.simulations import Setup, Simulations
from netgen.studies.comparison.tolerances import Given, Tolerance, tolerances_for
from netgen.units import format_quantity

_STEPPED = {"load_step": "iout", "line_step": "vin"}
_STEADY_ONLY = ("sw", "iin")


@dataclass(frozen=True)
class Request:
    reference: Reference
    setup: Setup
    curve: Curve | None = None
    channels: tuple[Curve, ...] = ()  # of a waveform: all that were captured with it
    notes: tuple[str, ...] = ()
    tolerance: Tolerance | None = None  # None takes the default for its kind

    @property
    def quantity(self) -> str:
        return self.curve.y if self.curve else self.reference.quantity or ""

    @property
    def needs(self) -> set[str]:
        """The analyses. A waveform is averaged over the steady state's period."""
        return {self.quantity.partition(".")[0], *["steady"] * bool(self.channels)}


def from_references(simulations: Simulations, defaults: Reference, given: Given) -> list[Request]:
    """The spec's own. `defaults` and `given` serve those with no operating point or tolerance."""
    spec, requests = simulations.spec, list[Request]()
    where = spec.path or "the spec"
    if not spec.references:
        raise InputError(
            f"{where} lists no [[references]], so there is nothing to compare with. Add some, or "
            "name a curve file: netgen compare SPEC CURVE.csv."
        )
    for index, reference in enumerate(spec.references):
        reference = replace(
            reference,
            vin=defaults.vin if reference.vin is None else reference.vin,
            iout=defaults.iout if reference.iout is None else reference.iout,
        )
        with _prefixed(f"{where}: references.{index}"):
            requests += from_reference(reference, simulations)
    unset = [request for request in requests if request.reference.tolerance is None]
    if given and not unset:
        raise InputError("--tolerance has no effect: every reference states its own.")
    others = iter(_with_tolerances(unset, given, "--tolerance"))
    return [next(others) if own.reference.tolerance is None else own for own in requests]


def from_reference(reference: Reference, simulations: Simulations) -> list[Request]:
    board = simulations.board(reference.conditions)
    if reference.curve:
        ys = [name.strip() for name in (reference.y or "").split(",") if name.strip()]
        own = _of_file(simulations.spec.folder / reference.curve, reference, ys, board)
    else:
        if reference.quantity == "steady.regulation":
            raise InputError("regulation is a curve; for one figure, give steady.vout.")
        check_figure(reference.quantity or "", board)
        own = [Request(reference, _setup(reference, board))]
    return _with_tolerances(own, reference.tolerance, "tolerance")


def from_files(
    paths: Sequence[str | os.PathLike[str]],
    simulations: Simulations,
    defaults: Reference,
    ys: Sequence[str],
    given: Given,
) -> list[Request]:
    requests: list[Request] = []
    for path in map(Path, paths):
        requests += _of_file(path, replace(defaults, source=path.name), ys, simulations.board())
    for request in requests:
        simulations.board(request.setup.changes)
    return _with_tolerances(requests, given, "--tolerance")


@contextmanager
def _prefixed(place: object) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _with_tolerances(requests: Sequence[Request], given: Given, key: str) -> list[Request]:
    found = tolerances_for([own.quantity for own in requests], given, key)
    return [replace(own, tolerance=t) for own, t in zip(requests, found, strict=True)]


def _setup(reference: Reference, board: Design) -> Setup:
    needs = board.spec.requirements
    vin = needs.vin_nom if reference.vin is None else reference.vin
    iout = needs.iout if reference.iout is None else reference.iout
    if vin <= 0:
        raise InputError("vin must be above zero.")
    return Setup(vin, iout, FrozenMap(reference.conditions))


def _of_file(path: Path, reference: Reference, ys: Sequence[str], board: Design) -> list[Request]:
    curves = read_curves(path, reference.x, ys)
    reference = replace(reference, source=reference.source or path.name)
    requests = []
    with _prefixed(path):
        curves = tuple(_with_analysis(curve, curves, path) for curve in curves)
        for curve in curves:
            stated = {key: curve.conditions.get(key) for key in ("vin", "iout")}
            own = replace(
                reference,
                vin=reference.vin if stated["vin"] is None else stated["vin"],
                iout=reference.iout if stated["iout"] is None else stated["iout"],
            )
            notes = (*curve.notes, *_disagreements(curve, reference, board))
            request = Request(reference, _setup(own, board), curve, (), notes)
            if curve.x == "time":
                request = _as_waveform(request, curve, curves, board)
            elif curve.x != "frequency":
                check_figure(curve.y, board)
            requests.append(request)
    return requests


def _with_analysis(curve: Curve, curves: Sequence[Curve], path: Path) -> Curve:
    if curve.x != "time" or "." in curve.y:
        return curve
    others = {other.y.partition(".")[0] for other in curves if other.x == "time"} & set(ANALYSES)
    analysis = analysis_named_in(f"{curve.name} {curve.title} {path.stem}")
    if not (analysis := min(others) if len(others) == 1 else analysis):
        options = ", ".join(f"{name}.{curve.y}" for name in ANALYSES if name != "loop")
        raise InputError(f"{shown(curve.name)} does not say what it shows. Give --y: {options}.")
    return replace(curve, y=f"{analysis}.{curve.y}")


def _disagreements(curve: Curve, reference: Reference, board: Design) -> Iterator[str]:
    for key, unit in (("vin", "V"), ("iout", "A")):
        stated, asked = curve.conditions.get(key), getattr(reference, key)
        if stated is not None and asked is not None and not np.isclose(stated, asked):
            yield f"The file's {key} of {format_quantity(stated, unit)} holds, not the one given."
    for key, unit in (("vout", "V"), ("fsw", "Hz")):
        stated, designed = curve.conditions.get(key), board.predicted[key]
        if stated and abs(abs(designed / stated) - 1) > 0.05:
            yield (
                f"It was taken at a {key} of {format_quantity(stated, unit)}, but this design "
                f"has {format_quantity(designed, unit, 3)}."
            )


def _as_waveform(request: Request, curve: Curve, curves: Sequence[Curve], board: Design) -> Request:
    analysis, _, probe = curve.y.partition(".")
    if probe in _STEADY_ONLY and analysis != "steady":
        raise InputError(f"{probe} can be compared in the steady state only. Pick others with --y.")
    if len(np.unique(curve.xs)) < 3:
        raise InputError(f"{shown(curve.name)} has too few points to find a trigger in.")
    channels = tuple(
        other
        for other in curves
        if other.x == "time"
        and other.y.startswith(f"{analysis}.")
        and other.conditions == curve.conditions
        and (other is curve or other.y != curve.y)
    )
    request = replace(request, channels=channels)
    key = _STEPPED.get(analysis)
    command = next((own for own in channels if own.y == f"{analysis}.{key}"), None)
    if command is None or getattr(board.spec.bench, analysis):
        return request
    # The capture shows the step itself. The load steps down from its point, the input up.
    middle = np.mean(np.percentile(command.ys, (1, 99)))
    levels = (command.ys[command.ys < middle], command.ys[command.ys > middle])
    if not all(map(len, levels)):
        return request
    low, high = (float(f"{np.median(own):.4g}") for own in levels)
    low = max(low, 0.0)
    if high - low < 0.02 * high:
        return request
    setup = replace(request.setup, iout=high) if key == "iout" else replace(request.setup, vin=low)
    changes = FrozenMap(
        {f"bench.{analysis}": min(float(f"{high - low:.4g}"), high), **setup.changes}
    )
    return replace(request, setup=replace(setup, changes=changes))
