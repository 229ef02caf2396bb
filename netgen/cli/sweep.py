from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from netgen.cli.shared import flags
from netgen.cli.shared.folders import output_folder
from netgen.cli.shared.printing import finish, print_table, say
from netgen.cli.shared.progress import show_progress
from netgen.cli.shared.tables import print_heading
from netgen.errors import SimulatorError
from netgen.spec.load import load_spec

if TYPE_CHECKING:
    from netgen.studies.sweeps.record import Sweep

_MOST_ROWS = 60
_INTERRUPTED = 130


def command(
    spec: flags.SpecFile,
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=VALUES", help="a,b,c or start:stop:count[:log]. Repeat for a grid."),
    ] = None,
    corners: Annotated[
        bool, Option("--corners", help="Find each figure's worst case within the tolerances.")
    ] = False,
    monte_carlo: Annotated[
        int | None, Option(metavar="N", help="Simulate N boards drawn within the tolerances.")
    ] = None,
    seed: Annotated[int, Option(metavar="S", help="The same seed draws the same boards.")] = 0,
    distribution: Annotated[
        str, Option(metavar="normal|uniform", help="How values are drawn.")
    ] = "normal",
    changes: flags.Set = None,
    vin: flags.Vin = None,
    iout: flags.Iout = None,
    analysis: flags.Analysis = None,
    method: flags.Method = "fast",
    model: flags.Model = "switching",
    jobs: Annotated[
        int | None, Option(metavar="N", help="Local workers. Default: one for each processor.")
    ] = None,
    cluster: Annotated[
        str | None, Option(metavar="ADDRESS", help="Use this Dask scheduler's workers.")
    ] = None,
    timeout: Annotated[
        float, Option(metavar="SECONDS", help="Time allowed for one try at one point.")
    ] = 1800.0,
    out: flags.Out = None,
    as_json: flags.Json = False,
) -> None:
    """Grids, worst-case corners and Monte Carlo.

    With nothing to vary, it plots efficiency against load at three inputs. With the same --out, a
    sweep that was stopped goes on where it was.
    """
    loaded = load_spec(spec, changes or ())
    volts, amps = flags.operating_point(vin, iout)
    if monte_carlo is None and (seed or distribution != "normal"):
        say("--seed and --distribution have no effect without --monte-carlo N.", err=True)

    from netgen.store.runs import REPORT
    from netgen.studies.sweeps.journal import FAILED, TABLE
    from netgen.studies.sweeps.stored import json_pieces
    from netgen.studies.sweeps.sweep import DEFAULT_ANALYSES, sweep

    names = flags.analysis_names(analysis, DEFAULT_ANALYSES)
    try:
        with output_folder(out, f"{spec.stem}-sweep") as folder, show_progress() as progress:
            result = sweep(
                loaded,
                vary or (),
                names,
                corners=corners,
                monte_carlo=monte_carlo,
                seed=seed,
                distribution=distribution,
                vin=volts,
                iout=amps,
                method=method,
                model=model,
                jobs=jobs,
                cluster=cluster,
                timeout=timeout,
                out=folder,
                progress=progress,
            )
    except KeyboardInterrupt as stop:
        say(" ".join(["Interrupted.", *getattr(stop, "__notes__", ())]), err=True)
        raise Exit(_INTERRUPTED) from None
    if as_json:
        for piece in json_pieces(result):
            print(piece, end="")
    else:
        _print(result)
        say(f"Table: {folder / TABLE}\nReport: {folder / REPORT}")
    if (folder / FAILED).is_dir() and any(point.status == "failed" for point in result.points):
        say(f"The failed points' netlists and logs are kept in {folder / FAILED}.", err=True)
        if all(point.status == "failed" for point in result.points):
            raise Exit(SimulatorError.exit_status)
    finish(result.passed)


def rebuild(folder: Path) -> Path:
    from netgen.studies.sweeps.page import write_sweep_report
    from netgen.studies.sweeps.stored import load_sweep

    return write_sweep_report(load_sweep(folder), folder)


def _print(result: "Sweep") -> None:
    from netgen.studies.sweeps import wording
    from netgen.studies.sweeps.monte_carlo import DISTRIBUTIONS

    def show(table: wording.Table) -> None:
        right = "".join("-r"[n in table.numeric] for n in range(len(table.headings)))
        print_table(table.headings, table.rows, right)
        say()

    plan = result.plan
    print_heading(result.design)
    if not (plan.corners or plan.monte_carlo):
        show(wording.point_table(result, result.points[:_MOST_ROWS]))
        if len(result.points) > _MOST_ROWS:
            say(f"These are the first {_MOST_ROWS} points.")
    if result.worst_cases:
        show(wording.worst_table(result))
    if result.statistics:
        say(f"Seed {plan.seed}. Values are {DISTRIBUTIONS[plan.distribution]}.\n")
        show(wording.spread_table(result.statistics.spreads))
        show(wording.yield_table(result))
    if assumed := sum(own.source == "assumed" for own in result.tolerances):
        say(f"The tolerances of {assumed} parts are assumed. The report lists them.")
    for check in wording.gathered_checks(result):
        say(f"{check.level}: {check.message} [{check.id}]")
    say(wording.summary(result))
