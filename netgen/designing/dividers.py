"""The feedback and UVLO dividers."""

import math

from netgen.designing.record import Design
from netgen.designing.worksheet import Worksheet
from netgen.parts.preferred import between, preferred
from netgen.units import format_quantity

_START_BELOW_MINIMUM = 0.95  # the threshold's tolerance still lets it start at vin_min
_HYSTERESIS_SHARE = 0.1
_RCOMP = 11e3
_LEAST_BOTTOM = 700  # about a milliampere in the divider


def choose_feedback(
    sheet: Worksheet, *, top: float, vref: float | None = None, span: float = 10.0
) -> float:
    """The E96 pair with the closest output, `rfb2` in a range of this ratio about `top`.

    Returns rfb2.
    """
    ratio = abs(sheet.needs.vout) / (vref or sheet.chip["vref"]) - 1
    bottom = sheet.pinned("rfb1")
    if sheet.omitted("rfb1") or (ratio < 1e-3 and not bottom):
        return sheet.choose("rfb2", top)
    if bottom:
        rfb2 = sheet.choose("rfb2", max(ratio, 1e-3) * bottom)
    else:

        def miss(rfb2: float) -> tuple[float, float]:
            error = abs(rfb2 / preferred(rfb2 / ratio, "E96") - ratio) / (1 + ratio)
            return round(error, 6), abs(math.log(rfb2 / top))

        candidates = between(top / math.sqrt(span), top * math.sqrt(span), "E96")
        rfb2 = sheet.choose("rfb2", sheet.pinned("rfb2") or min(candidates, key=miss))
    sheet.choose("rfb1", rfb2 / max(ratio, 1e-3))
    return rfb2


def set_point(design: Design, vref: float | None = None) -> float:
    """The output that the divider sets, with the sign of the one asked for."""
    bottom = design.value("rfb1")
    gain = 1 + design.value("rfb2") / bottom if bottom else 1.0
    return math.copysign((vref or design.chip["vref"]) * gain, design.spec.requirements.vout)


def start_level(sheet: Worksheet, pin: str, share_of_minimum: float) -> float:
    """The input at which the converter is to start."""
    threshold = sheet.chip["uvlo_threshold"]
    start = sheet.needs.uvlo_on or share_of_minimum * sheet.needs.vin_min
    if start <= threshold:
        raise sheet.refuse(
            "requirements.uvlo_on" if sheet.needs.uvlo_on else "requirements.vin_min",
            f"it must be above the {pin} pin's threshold, {format_quantity(threshold, 'V')}",
        )
    return start


def choose_uvlo(sheet: Worksheet) -> None:
    """For a pin that sources a hysteresis current once it is above its threshold.

    The controllers of several phases share the divider, and each adds its current.
    """
    if sheet.omitted("ruv2"):
        return
    threshold = sheet.chip["uvlo_threshold"]
    start = start_level(sheet, "UVLO", _START_BELOW_MINIMUM)
    hysteresis = sheet.needs.uvlo_hysteresis or _HYSTERESIS_SHARE * start
    bottom = sheet.pinned("ruv1")
    top = sheet.choose(
        "ruv2",
        hysteresis / (sheet.options.phases * sheet.chip["uvlo_hysteresis_current"]),
        aim=bottom * (start / threshold - 1) if bottom else None,
    )
    sheet.choose("ruv1", threshold * top / (start - threshold))


def uvlo_levels(design: Design) -> dict[str, float]:
    """The inputs at which it starts and stops, and the pin's highest voltage."""
    top, bottom = design.value("ruv2"), design.value("ruv1")
    if not top:
        return {}
    share = bottom / (top + bottom) if bottom else 1.0
    start = design.chip["uvlo_threshold"] / share
    hysteresis = design.spec.options.phases * design.chip["uvlo_hysteresis_current"] * top
    return {
        "uvlo_on": start,
        "uvlo_off": start - hysteresis,
        "uvlo_pin": (design.spec.requirements.vin_max + hysteresis) * share,
    }


def top_for_gain(sheet: Worksheet, gain: float) -> float:
    """An rfb2 that puts rcomp in the middle of its range, for this ratio of the two."""
    ratio = max(abs(sheet.needs.vout) / sheet.chip["vref"] - 1, 0.1)
    top = (sheet.pinned("rcomp") or _RCOMP) / gain
    return top if sheet.pinned("rcomp") else max(top, _LEAST_BOTTOM * ratio)
