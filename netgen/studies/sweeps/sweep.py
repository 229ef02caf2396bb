"""A sweep from its arguments to its folder."""

import math
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import cast

from netgen.analyses.analyse import Progress
from netgen.analyses.names import known_analyses
from netgen.designing.design import design
from netgen.designing.record import Design
from netgen.engine import diagnose, shut_down
from netgen.errors import InputError, NetgenError, SimulatorError
from netgen.netlist.bench import Model
from netgen.spec.faults import shown, suggestion
from netgen.spec.load import SpecLike, as_spec
from netgen.spec.point import Quantity, read_point
from netgen.store.folder import RESULT
from netgen.studies.run import versions
from netgen.studies.sweeps import corners as worst
from netgen.studies.sweeps import grid
from netgen.studies.sweeps.axes import Vary, read_axes, refuse_too_many
from netgen.studies.sweeps.cluster import ClusterPool
from netgen.studies.sweeps.journal import TABLE, Journal
from netgen.studies.sweeps.local import LocalPool, Pool
from netgen.studies.sweeps.monte_carlo import DISTRIBUTIONS, sample_cases, statistics
from netgen.studies.sweeps.points import Jobs, changes_board
from netgen.studies.sweeps.record import OPERATING, Axis, Plan, Sweep
from netgen.studies.sweeps.runner import Runner
from netgen.studies.sweeps.stored import json_pieces, table_text
from netgen.studies.sweeps.tolerances import tolerances

DEFAULT_ANALYSES = ("steady",)
_MOST_JOBS = 256
_LONGEST_TIMEOUT = 1e6
_PROBES = 12  # points that are designed beforehand, to refuse a sweep of which none can be


def sweep(
    spec: SpecLike,
    vary: Vary = (),
    analyses: Iterable[str] = DEFAULT_ANALYSES,
    *,
    corners: bool = False,
    monte_carlo: int | None = None,
    seed: int = 0,
    distribution: str = "normal",
    vin: Quantity = None,
    iout: Quantity = None,
    method: str = "fast",
    model: str = "switching",
    jobs: int | None = None,
    cluster: str | None = None,
    timeout: float = 1800.0,
    out: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Simulate a grid, the worst-case corners, or `monte_carlo` boards drawn at random.

    `vary` maps keys to lists, or to text as `--vary` takes it. With nothing to vary, the grid is
    load at the lowest, nominal and highest input. `jobs` is the number of local workers, by default
    one for each processor; `cluster` is a Dask scheduler's address. `timeout` is the seconds
    allowed for one try at one point. With `out`, each point is stored there as it finishes, and the
    same call does only those that are missing. A point that fails is marked so, and raises nothing.
    """
    vin, iout = read_point(vin, iout)
    spec = as_spec(spec)
    nominal = design(spec)
    plan = Plan(
        axes=read_axes(vary, nominal.chip),
        analyses=tuple(known_analyses(analyses)),
        vin=vin,
        iout=iout,
        method=method,
        model=model,
        corners=corners,
        monte_carlo=monte_carlo or 0,
        seed=seed if monte_carlo else 0,
        distribution=distribution,
    )
    _check_arguments(plan, monte_carlo, timeout)
    open_pool = _pool(jobs, cluster)
    maker = Jobs(nominal, spec, plan, timeout)
    maker.job({}).analyser()  # refuses a wrong method, model or operating point
    empty = _prepared(nominal, plan, maker)

    simulator = None if cluster else diagnose()
    shut_down()  # the workers have their own
    if simulator and simulator.status != "ok":
        raise SimulatorError(f"{simulator.message} {simulator.remedy}")
    with ExitStack() as stack:
        path = Path(stack.enter_context(tempfile.TemporaryDirectory()) if out is None else out)
        journal = Journal(path, spec, plan)
        stack.enter_context(journal.claimed())
        runner = Runner(maker, journal, open_pool, progress or (lambda name, fraction: None))
        try:
            with closing(runner):
                result = replace(
                    _simulated(empty, runner),
                    versions=versions(simulator),
                    created=datetime.now(UTC).isoformat(timespec="seconds"),
                    folder=None if out is None else path,
                )
            if out is not None:
                _write(result, journal, progress)
        except (KeyboardInterrupt, NetgenError) as error:
            if out is not None and runner.stored:
                _say_how_to_go_on(error, runner.stored, path)
            raise
    return result


def _check_arguments(plan: Plan, monte_carlo: int | None, timeout: float) -> None:
    if monte_carlo is not None and monte_carlo < 1:
        raise InputError(f"--monte-carlo is a number of boards, from 1 up, not {monte_carlo}.")
    if plan.distribution not in DISTRIBUTIONS:
        hint = suggestion(plan.distribution, DISTRIBUTIONS)
        raise InputError(f"There is no distribution {shown(plan.distribution)}. {hint}")
    if not 0 < timeout <= _LONGEST_TIMEOUT:
        raise InputError(f"--timeout is in seconds, above 0 and up to {_LONGEST_TIMEOUT:.0f}.")
    for axis in plan.axes:
        if axis.key in OPERATING and getattr(plan, axis.key) is not None:
            raise InputError(f"--{axis.key} and --vary {axis.key} both set it. Give one of them.")
        if axis.key not in OPERATING and (plan.corners or plan.monte_carlo):
            raise InputError(
                f"--vary {axis.key}: corners and Monte Carlo study one design, so only vin and "
                "iout can vary. Use --set, and a sweep for each value."
            )


def _pool(jobs: int | None, cluster: str | None) -> Callable[[], Pool]:
    if cluster is not None:
        if jobs is not None:
            raise InputError("--jobs counts local workers. With --cluster, leave it out.")
        if not cluster.strip():
            raise InputError("--cluster needs a scheduler's address, such as tcp://127.0.0.1:8786.")
        return partial(ClusterPool, cluster.strip())
    if jobs is None:
        mine = getattr(os, "sched_getaffinity", None)
        jobs = min(len(mine(0)) if mine else os.cpu_count() or 1, _MOST_JOBS)
    if not 1 <= jobs <= _MOST_JOBS:
        raise InputError(f"--jobs is a number of workers from 1 to {_MOST_JOBS}, not {jobs}.")
    return partial(LocalPool, jobs)


def _prepared(nominal: Design, plan: Plan, maker: Jobs) -> Sweep:
    """The sweep without its points, once it is known to be possible."""
    needs = nominal.spec.requirements
    axes = grid.grid_axes(plan, needs)
    statistical = plan.corners or plan.monte_carlo
    spread = tolerances(nominal, cast(Model, plan.model)) if statistical else ()
    count = grid.size(axes) * (plan.monte_carlo if statistical else 1)
    if plan.corners:
        count += worst.most_points(grid.size(grid.operating_axes(plan, needs)), spread)
    try:
        refuse_too_many(count)
    except InputError as error:
        raise InputError(f"The sweep is too large: {error}") from None
    own_boards = changes_board(axis.key for axis in axes)
    if own_boards:
        _refuse_impossible(axes, maker)
    checks = () if own_boards else nominal.checks
    return Sweep(design=nominal, plan=plan, axes=axes, points=(), tolerances=spread, checks=checks)


def _refuse_impossible(axes: Sequence[Axis], maker: Jobs) -> None:
    every, errors = grid.grid_inputs(axes), []
    for inputs in [*every[:: math.ceil(len(every) / _PROBES)], every[-1]]:
        try:
            maker.job(inputs)
            return
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _simulated(empty: Sweep, runner: Runner) -> Sweep:
    plan, needs, result = empty.plan, empty.design.spec.requirements, empty
    if not (plan.corners or plan.monte_carlo):
        return replace(empty, points=tuple(runner.simulate("sweep", grid.grid_cases(empty.axes))))
    if plan.corners:
        points, cases = worst.find_worst_cases(
            grid.grid_inputs(grid.operating_axes(plan, needs)),
            empty.tolerances,
            runner.simulate,
            needs.iout if plan.chose_loads else None,
        )
        result = replace(result, points=tuple(points), worst_cases=cases)
    if plan.monte_carlo:
        fixed = {
            "vin": needs.vin_nom if plan.vin is None else plan.vin,
            "iout": needs.iout if plan.iout is None else plan.iout,
        }
        places = [{**fixed, **inputs} for inputs in grid.grid_inputs(plan.axes)]
        boards = sample_cases(plan, places, empty.tolerances, len(result.points))
        samples = runner.simulate("monte carlo", boards)
        found = statistics(samples, plan.monte_carlo, empty.tolerances)
        result = replace(result, points=(*result.points, *samples), statistics=found)
    return result


def _write(result: Sweep, journal: Journal, progress: Progress | None) -> None:
    # The results come first and by themselves: they outlast a Ctrl-C during the plots.
    text = b"".join(piece.encode() for piece in json_pieces(result))
    journal.finish({RESULT: text, TABLE: table_text(result)})
    if progress:
        progress("report", 0.0)
    from netgen.studies.sweeps.page import write_sweep_report

    write_sweep_report(result, journal.path)


def _say_how_to_go_on(error: BaseException, stored: int, path: Path) -> None:
    advice = (
        f"The points done so far ({stored:,}) are stored. "
        f"To go on, repeat the command with --out {path}"
    )
    if isinstance(error, NetgenError):
        cause = str(error).removesuffix(" Choose another folder with --out.")
        error.args = (f"{cause}\n{advice}",)
    else:
        error.add_note(advice)
