"""A design, or a controller alone, as a folder for another simulator."""

import os
from collections.abc import Iterable
from pathlib import Path

from netgen.analyses.analyse import MODELS, Analyser, Progress
from netgen.analyses.names import known_analyses
from netgen.analyses.steady import Settled
from netgen.controllers import load_chip
from netgen.controllers.chip import Chip
from netgen.designing.design import design
from netgen.designing.overvoltage import overvoltage_checks
from netgen.designing.record import Check, Design
from netgen.errors import InputError
from netgen.exporting import settle
from netgen.exporting.decks import deck
from netgen.exporting.dialects import find_dialect
from netgen.exporting.heading import Heading
from netgen.exporting.library import library_name, library_text
from netgen.exporting.parts_list import parts_list
from netgen.exporting.plans import Planner
from netgen.exporting.ratings import estimated_stresses
from netgen.exporting.record import Export
from netgen.exporting.settle import Unsettled
from netgen.exporting.symbols import symbol_files
from netgen.frozen import FrozenMap
from netgen.netlist.bench import Bench, Model
from netgen.netlist.build import build_circuit
from netgen.netlist.library import controller_library
from netgen.spec.load import SpecLike, as_spec
from netgen.spec.model import Spec
from netgen.spec.names import controller_name
from netgen.spec.point import Quantity, read_point
from netgen.store.folder import Folder

DEFAULT_ANALYSES = ("startup",)
PARTS_LIST = "parts.csv"


def export(
    spec: SpecLike,
    to: str = "ngspice",
    out: str | os.PathLike[str] | None = None,
    *,
    analyses: Iterable[str] | None = None,
    vin: Quantity = None,
    iout: Quantity = None,
    model: str | None = None,
    simulate: bool = True,
    progress: Progress | None = None,
) -> Export:
    """Decks, library, symbols and parts list for ngspice, kicad, ltspice, pspice or xyce.

    `spec` is a Spec or a file; or a controller's name, for its library and symbols alone. With
    `out` the files are written there; without, they are only returned. `analyses` defaults to
    start-up. `model` defaults to switching for a design, and to both for a library. ngspice finds
    the steady state and the parts' stresses; without it, or without `simulate`, they are estimated.
    """
    vin, iout = read_point(vin, iout)
    dialect, folder = find_dialect(to), None if out is None else Folder(out, "export")
    if chip := named_chip(spec):
        if analyses is not None or vin is not None or iout is not None:
            raise InputError(
                f"The {chip.name}'s library alone has no analysis and no operating point. "
                f"For decks, give a spec: `netgen new {chip.name}` prints one."
            )
        models = [controller_library(chip, name, dialect.name) for name in _models(model)]
        files, checks = _library_files(models, Heading(chip, dialect)), tuple[Check, ...]()
    else:
        names = known_analyses(DEFAULT_ANALYSES if analyses is None else analyses)
        board = design(as_spec(spec))
        rig = Analyser(board, vin=vin, iout=iout, model=model or "switching").rig
        chip, heading = board.chip, Heading(board.chip, dialect, board, rig.bench)
        files = _library_files([build_circuit(board, rig.bench, dialect.name).library], heading)
        if folder:
            folder.reserve({**dict.fromkeys([PARTS_LIST, *(f"{n}.cir" for n in names)]), **files})
        points = _settle_all(board, rig.bench, simulate, progress)
        planner = Planner(rig, points[rig.bench])
        files |= {f"{name}.cir": deck(name, planner, dialect, heading) for name in names}
        files[PARTS_LIST] = _parts_list(board, points)
        checks = (
            *board.checks,
            *overvoltage_checks(board, rig.bench.vin),
            *_estimate_checks(board, rig.bench, points),
        )
    if folder:
        folder.commit(files)
    return Export(
        controller=chip.name,
        dialect=dialect.name,
        files=FrozenMap(files),
        checks=checks,
        folder=folder.path if folder else None,
    )


def named_chip(spec: SpecLike) -> Chip | None:
    """The controller that is meant by what is no file. A bare word that is neither is refused."""
    if isinstance(spec, Spec):
        return None
    name = os.fspath(spec)
    if os.path.isfile(name) or Path(name).suffix:
        return None
    try:
        return load_chip(controller_name(name))
    except InputError as error:
        if os.path.exists(name) or os.path.dirname(name):
            return None
        raise InputError(f"There is no such spec file, and it is an {error}") from None


def _models(model: str | None) -> list[Model]:
    every: list[Model] = ["switching", "averaged"]
    if model is not None and model not in MODELS:
        raise InputError(f"There is no model {model!r}. Choose from {', '.join(MODELS)}.")
    return [name for name in every if model in (None, name)]


def _library_files(models: list[str], heading: Heading) -> dict[str, str]:
    chip, dialect = heading.chip, heading.dialect
    text = heading.of_library() + library_text(models, chip, dialect)
    return {library_name(chip): text, **symbol_files(text, chip, dialect)}


def _rated_benches(board: Design) -> list[Bench]:
    needs = board.spec.requirements
    inputs = sorted({needs.vin_min, needs.vin_nom, needs.vin_max})
    return [Bench(vin=vin, iout=needs.iout) for vin in inputs]


def _settle_all(
    board: Design, bench: Bench, simulate: bool, progress: Progress | None
) -> dict[Bench, Settled | Unsettled]:
    budgets = dict.fromkeys(_rated_benches(board), settle.CYCLES_FOR_A_RATING)
    budgets[bench] = settle.CYCLES_FOR_A_DECK
    if not simulate:
        return dict.fromkeys(budgets, Unsettled("nothing was to be simulated"))
    found: dict[Bench, Settled | Unsettled] = {}

    def report(fraction: float) -> None:
        if progress:
            progress("steady", (len(found) + fraction) / len(budgets))

    for point, cycles in budgets.items():
        found[point] = settle.settle(board, point, cycles, report)
    return found


def _parts_list(board: Design, points: dict[Bench, Settled | Unsettled]) -> str:
    stresses, inputs = [], dict[str, list[str]]()
    for bench in _rated_benches(board):
        found = points[bench]
        # A converter that is off or pausing says nothing of what its parts meet when it runs.
        if isinstance(found, Settled) and found.steady.regime not in ("off", "hiccup"):
            stresses.append(found.steady.stresses)
            inputs.setdefault("simulated", []).append(f"{bench.vin:g}")
        else:
            stresses.append(estimated_stresses(board, bench))
            inputs.setdefault("estimated", []).append(f"{bench.vin:g}")
    basis = "; ".join(f"{how} at {'/'.join(volts)} V" for how, volts in inputs.items())
    return parts_list(board, build_circuit(board, bench), stresses, basis)


def _estimate_checks(
    board: Design, bench: Bench, points: dict[Bench, Settled | Unsettled]
) -> list[Check]:
    checks = []
    if isinstance(found := points[bench], Unsettled):
        message = f"The decks take the steady state from estimates, because {found.reason}."
        checks.append(Check("export_start", "warning", message))
    rated = (points[point] for point in _rated_benches(board))
    if reasons := dict.fromkeys(p.reason for p in rated if isinstance(p, Unsettled)):
        message = f"The parts list holds estimated stresses, because {', and '.join(reasons)}."
        checks.append(Check("export_stresses", "warning", message))
    return checks
