"""The analyses by name. Nothing here needs the simulator."""

from collections.abc import Iterable

from netgen.errors import InputError
from netgen.spec.faults import shown, suggestion

TRANSIENTS = ("startup", "load_step", "line_step", "overload")
ANALYSES = ("steady", "loop", *TRANSIENTS)


def known_analyses(analyses: Iterable[str]) -> list[str]:
    given = analyses.replace(",", " ").split() if isinstance(analyses, str) else analyses
    names = list(dict.fromkeys(given))
    for name in names:
        if name not in ANALYSES:
            raise InputError(f"There is no analysis {shown(name)}. {suggestion(name, ANALYSES)}")
    if not names:
        raise InputError(f"Name at least one analysis: {', '.join(ANALYSES)}.")
    return names
