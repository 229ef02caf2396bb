"""Running a family's benches and judging what they read.

A family's `benches` module provides `rig(chip)`, `benches(chip)` and `NOT_MODELLED`, the reason
for each row that has no bench.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

from netgen.controllers import chip_names, family_module, load_chip
from netgen.controllers.chip import Chip
from netgen.errors import InputError, SimulatorError
from netgen.spec.faults import suggestion
from netgen.spec.names import controller_name
from netgen.store.files import new_folder
from netgen.store.folder import Folder
from netgen.studies.verification.bench import Bench, NotMeasuredError
from netgen.studies.verification.rows import Row, Status, Verification, objection

Progress = Callable[[str, float], None]


def verify(
    controller: str | Chip | None = None,
    *,
    rows: Collection[str] | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Measure each row of a controller's electrical table at the macromodel's pins.

    With no controller, every one is verified. `rows` keeps to the rows with these keys.
    `progress` gets the controller's name and the fraction of its benches done.
    """
    if controller is None:
        chips = [load_chip(name) for name in chip_names()]
    elif isinstance(controller, str):
        chips = [load_chip(controller_name(controller))]
    else:
        chips = [controller]
    known = dict.fromkeys(key for chip in chips for key in chip.electrical)
    rows = [rows] if isinstance(rows, str) else rows
    if rows is not None and not rows:
        raise InputError("rows names none. Leave it out to verify them all.")
    for key in rows or ():
        if key not in known:
            raise InputError(f"There is no row {key!r}. {suggestion(key, known, 'The rows are')}")
    return Verification(tuple(row for chip in chips for row in _rows(chip, rows, progress)))


def _rows(specimen: Chip, only: Collection[str] | None, progress: Progress | None) -> Iterator[Row]:
    # The benches and the verdicts see the table alone, and the specimen only through its pins.
    table = load_chip(specimen.name)
    wanted = [key for key in table.electrical if only is None or key in only]
    readings = _measure(table, specimen, wanted, progress)
    excuses = family_module(table, "benches").NOT_MODELLED
    for key in wanted:
        figure, reading = table.electrical[key], readings.get(key)
        status: Status
        if isinstance(reading, float):
            fault = objection(figure, reading)
            status, note = ("fail", fault) if fault else ("pass", figure.note)
        elif reading is None and key in excuses:
            status, note = "not_modelled", excuses[key]
        else:
            status, note = "fail", reading or "No bench measures this row."
        yield Row(
            controller=table.name,
            key=key,
            parameter=figure.parameter,
            conditions=figure.conditions,
            unit=figure.unit,
            min=figure.min,
            typ=figure.typ,
            max=figure.max,
            simulated=reading if isinstance(reading, float) else None,
            status=status,
            note=note,
        )


def _measure(
    table: Chip, specimen: Chip, wanted: list[str], progress: Progress | None
) -> dict[str, float | str]:
    """By row, its reading or why there is none."""
    from netgen.netlist.library import controller_library

    family = family_module(table, "benches")
    rig = replace(family.rig(table), library=controller_library(specimen))
    benches = [bench for bench in family.benches(table) if set(bench.rows) & set(wanted)]
    readings: dict[str, float | str] = {}
    for done, bench in enumerate(benches):
        if progress is not None:
            progress(table.name, done / len(benches))
        try:
            readings |= bench.read(rig)
        except NotMeasuredError as error:
            readings |= dict.fromkeys(bench.rows, f"Not measured: {error}.")
        except SimulatorError as error:
            raise _with_evidence(error, table, bench) from error
    if progress is not None:
        progress(table.name, 1.0)
    return readings


def _with_evidence(error: SimulatorError, chip: Chip, bench: Bench) -> SimulatorError:
    """The error, with the row that it struck and a folder that keeps the netlist and the log."""
    if not error.log:  # the simulator never ran
        return error
    try:
        folder = new_folder(f"verify-{chip.name.lower()}")
        Folder(folder).commit({"netlist.cir": error.netlist, "ngspice.log": error.log})
    except InputError:
        folder = None
    message = f"{chip.name}, row {bench.rows[0]}: {error}"
    return SimulatorError(message, error.netlist, error.log, folder)
