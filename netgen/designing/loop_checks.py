"""The rule checks on the estimated loop."""

from collections.abc import Iterator

from netgen.designing.compensation import CALM_MARGIN, LEAST_GAIN_MARGIN, LEAST_PHASE_MARGIN
from netgen.designing.record import Check, Design
from netgen.designing.verdicts import at_least, at_most, worst
from netgen.units import format_quantity

_CROSSOVER_WARNING = 0.15


def loop_checks(design: Design) -> Iterator[Check]:
    """Warnings only: these are estimates, and the `loop` analysis has the last word."""
    predicted, needs = design.predicted, design.spec.requirements
    if "crossover" not in predicted:
        return
    vin, iout = predicted["least_margin_vin"], predicted["least_margin_iout"]
    remedy = "Lower the crossover, add output capacitance, or leave rcomp, ccomp and chf out"
    yield worst(
        at_least(
            "loop_margins",
            "The estimated phase margin at its worst corner, "
            f"{format_quantity(vin, 'V')} and {format_quantity(iout, 'A')},",
            predicted["least_phase_margin"],
            needs.phase_margin or LEAST_PHASE_MARGIN,
            "deg",
            of="the limit",
            remedy=remedy,
            level="warning",
        ),
        at_least(
            "loop_margins",
            "The estimated gain margin at its worst corner",
            predicted["least_gain_margin"],
            LEAST_GAIN_MARGIN,
            "dB",
            of="the limit",
            remedy=remedy,
            level="warning",
        ),
    )
    if "ring_phase_margin" in predicted:
        vin, iout = predicted["ring_margin_vin"], predicted["ring_margin_iout"]
        yield at_least(
            "ring_margin",
            "With the switch node's ring at its worst phase, the estimated phase margin at "
            f"{format_quantity(vin, 'V')} and {format_quantity(iout, 'A')}",
            predicted["ring_phase_margin"],
            CALM_MARGIN,
            "deg",
            of="what keeps a light load calm",
            remedy="Damp the ring with rsnub and csnub, or leave the compensation to netgen",
            level="warning",
        )
    if needs.crossover:
        yield at_most(
            "crossover",
            f"The estimated crossover is {format_quantity(predicted['crossover'], 'Hz', 3)}; "
            f"its distance from {format_quantity(needs.crossover, 'Hz')}",
            abs(predicted["crossover"] / needs.crossover - 1),
            _CROSSOVER_WARNING,
            "%",
            of="the limit",
            remedy="Leave rcomp, ccomp and chf out, or ask for another crossover",
            level="warning",
        )
