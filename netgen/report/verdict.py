"""What a reviewer reads first: whether the design holds, and its requirements against results."""

from typing import NamedTuple

from netgen.report.notation import MISSING, eng
from netgen.report.results import figure
from netgen.store.record import Limit, Run

_HEADLINES = {
    "steady.vout": "Output",
    "steady.vout_ripple": "Output ripple",
    "steady.efficiency": "Efficiency",
    "steady.fsw": "Frequency",
    "startup.startup_time": "Start-up",
    "loop.crossover": "Crossover",
    "loop.phase_margin": "Phase margin",
}


class Verdict(NamedTuple):
    tone: str
    text: str


class Requirement(NamedTuple):
    label: str
    asked: str
    simulated: str
    difference: str
    status: str


def verdict(run: Run) -> Verdict:
    point = f"at {eng(run.vin, 'V', 4)} in and {eng(run.iout, 'A', 4)} out"
    if run.failure:
        cause = "the run was stopped" if run.failure.id == "interrupted" else "the simulator failed"
        return Verdict("bad", f"Incomplete: {cause} {point}.")
    levels = [check.level for check in run.checks]
    statuses = [limit.status for limit in run.limits]
    missed, unmeasured = statuses.count("missed"), statuses.count("not_measured")
    findings = [
        _counted(missed, "limit", " missed"),
        _counted(unmeasured, "limit", " not measurable"),
        _counted(levels.count("error") - missed - unmeasured, "error"),
        _counted(levels.count("warning"), "warning"),
        _counted(statuses.count("not_run"), "limit", " not judged"),
    ]
    listed = ", ".join(filter(None, findings))
    if not run.passed:
        return Verdict("bad", f"Fails {point}: {listed}.")
    if listed:
        return Verdict("caution", f"Passes {point}, with {listed}.")
    return Verdict("good", f"Passes {point}: every check{' and limit' * bool(run.limits)} holds.")


def headlines(run: Run) -> list[tuple[str, str]]:
    pairs = ((label, *quantity.split(".")) for quantity, label in _HEADLINES.items())
    return [(label, figure(run, name, key)) for label, name, key in pairs if name in run.measured]


def requirements(run: Run) -> list[Requirement]:
    """The limits, which are judged; then the targets, which only steer the design."""
    needs, options = run.design.spec.requirements, run.design.spec.options
    targets = (
        ("Output voltage", needs.vout, "V", "steady", "vout"),
        ("Switching frequency", options.sync or needs.fsw, "Hz", "steady", "fsw"),
        ("Soft start, against start-up time", needs.soft_start, "s", "startup", "startup_time"),
        ("Crossover", needs.crossover, "Hz", "loop", "crossover"),
    )
    rows = [_limit_row(limit) for limit in run.limits]
    for label, asked, unit, name, key in targets:
        if asked and name in run.measured:
            found = getattr(run.measured[name], key)
            off = MISSING if found is None else _signed(round(found / asked - 1, 4), "%")
            rows.append(
                Requirement(label, eng(asked, unit, 4), figure(run, name, key), off, "target")
            )
    return rows


def _limit_row(limit: Limit) -> Requirement:
    found, unit, difference = limit.measured, limit.unit, MISSING
    digits = 3
    if found is not None:
        # A narrow miss must not print as the limit itself.
        while digits < 8 and eng(found, unit, digits) == eng(limit.limit, unit, digits):
            digits += 1
        difference = _signed(found - limit.limit, unit).replace("%", "points")
    asked = {"max": "≤ ", "min": "≥ "}[limit.bound] + eng(limit.limit, unit, max(digits, 4))
    return Requirement(limit.label, asked, eng(found, unit, digits), difference, limit.status)


def _signed(value: float, unit: str) -> str:
    return "+" * (value > 0) + eng(value, unit, 2)


def _counted(count: int, noun: str, tail: str = "") -> str:
    return f"{count} {noun}{'s' * (count > 1)}{tail}" if count > 0 else ""
