"""What an input above the spec's range would destroy. The models themselves survive any voltage."""

from dataclasses import replace

from netgen.designing.design import with_parts
from netgen.designing.record import Check, Design

_RATINGS = ("vin_range", "rating_")


def overvoltage_checks(
    design: Design, vin: float, when: str = "At this operating point"
) -> tuple[Check, ...]:
    """The ratings that hold at vin_max, and that the same board exceeds at this input."""
    spec = design.spec
    if vin <= spec.requirements.vin_max:
        return ()
    wider = replace(spec, requirements=replace(spec.requirements, vin_max=vin))
    broken = {check.id for check in design.checks if check.level == "error"}
    return tuple(
        Check(check.id, "error", f"{when}: {check.message}")
        for check in with_parts(replace(design, spec=wider), {}).checks
        if check.level == "error" and check.id.startswith(_RATINGS) and check.id not in broken
    )
