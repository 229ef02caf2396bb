"""The LM5022's output capacitors, divider and compensation, which all follow from the crossover."""

import math
from collections.abc import Sequence

from netgen.controllers.lm5022 import control, isolation, soft_start, stage
from netgen.designing import capacitors, dividers
from netgen.designing.compensation import LEAST_PHASE_MARGIN, choose_compensation
from netgen.designing.loop import Corners
from netgen.designing.single_ended import Point
from netgen.designing.worksheet import Worksheet

_BELOW_RHP_ZERO = 5  # ZHCSES8 advises 3 to 10
_BELOW_FSW = 20
_POLE_BELOW_FSW = 5  # section 8.2.2.10, step 8
_RFB2 = 20e3  # step 4
_DIVIDER_CURRENT, _DIVIDER_SHARE = 0.5e-3, 0.005  # at most, and of full load
_MOST_NOISE_GAIN = 60  # rcomp over rfb1, which leaves the amplifier some 60 kHz
_BELOW_OPTO_POLE = 3
_HIGHEST_ZERO = 1 / 8  # of the crossover, for an isolated loop
_ISOLATED_RESERVE = 12.0  # degrees, since the optocoupler's gain spreads widely
_BACK_OFF = 0.8
_LEAST_RLED = 100.0


def choose_feedback(sheet: Worksheet, points: Sequence[Point]) -> None:
    """`points` are those of full load, from vin_min up."""
    needs, draft = sheet.needs, sheet.draft()
    nominal, slowest = stage.full_load(draft, needs.vin_nom), points[0]
    gain, least = (_transconductance(sheet, point) for point in (nominal, slowest))
    highest = min(sheet.fsw / _BELOW_FSW, slowest.rhp_zero / _BELOW_RHP_ZERO * gain / least)
    if sheet.options.isolated:
        isolation.choose_devices(sheet)
        if seconds := isolation.pole_time(sheet.draft()):
            highest = min(highest, 1 / (2 * math.pi * seconds * _BELOW_OPTO_POLE))
    crossover = sheet.crossover(highest)
    currents = [point.rectifier_current for point in points]
    capacitors.choose_output(sheet, currents, crossover=crossover * min(least / gain, 1))
    top = max(_RFB2, needs.vout / min(_DIVIDER_CURRENT, _DIVIDER_SHARE * needs.iout))
    if sheet.options.isolated:
        _isolated(sheet, crossover, gain, top)
    else:
        _direct(sheet, crossover, gain, top)


def _transconductance(sheet: Worksheet, point: Point) -> float:
    """Output amperes per volt at COMP."""
    return abs(stage.small_signal(sheet.draft(), point)(2j * math.pi * sheet.fsw / 1000)[0])


def _load_pole(sheet: Worksheet) -> float:
    """Equation 46."""
    farads = capacitors.output_capacitance(sheet.draft())
    return sheet.needs.iout / (math.pi * sheet.needs.vout * farads)


def _esr_time(sheet: Worksheet) -> float:
    return capacitors.bulk_esr(sheet.draft().bank("cout")) * sheet.value("cout")


def _direct(sheet: Worksheet, crossover: float, transconductance: float, top: float) -> None:
    """Section 8.2.2.10."""
    for role in isolation.ROLES:
        sheet.leave_out(role, "options.isolated is not true")
    needs = sheet.needs
    per_hertz = 2 * math.pi * capacitors.output_capacitance(sheet.draft()) / transconductance
    if not needs.crossover:
        crossover = min(crossover, _MOST_NOISE_GAIN * sheet.chip["vref"] / needs.vout / per_hertz)
    rfb2 = dividers.choose_feedback(sheet, top=top)
    soft_start.choose_soft_start(sheet)
    choose_compensation(
        sheet,
        stage.stage_at,
        crossover=crossover,
        rcomp_for=lambda hertz: per_hertz * hertz * rfb2,
        zero=_load_pole(sheet),
        pole=1 / (2 * math.pi * max(_esr_time(sheet), _POLE_BELOW_FSW / (2 * math.pi * sheet.fsw))),
    )


def _isolated(sheet: Worksheet, crossover: float, transconductance: float, top: float) -> None:
    """Unless the spec asks for the crossover, it is lowered until every corner has its margin."""
    for role in ("rcomp", "ccomp"):
        sheet.leave_out(role, "an isolated loop is compensated by rled, cshunt and chf")
    aim = (sheet.needs.phase_margin or LEAST_PHASE_MARGIN) + _ISOLATED_RESERVE
    for _ in range(1 if sheet.needs.crossover else 8):
        _enough_capacitance(sheet, crossover, transconductance)
        corners = _around_optocoupler(sheet, crossover, top)
        margins = corners.margins(isolation.compensator(sheet.draft()))
        found = [corner for at, corner in margins if not at.crest]
        if all(corner.phase_margin >= aim and corner.gain_margin >= 10 for corner in found):
            return
        crossover *= _BACK_OFF


def _enough_capacitance(sheet: Worksheet, crossover: float, transconductance: float) -> None:
    """rled cannot lower the gain without end, so the output capacitors do the rest."""
    draft = sheet.draft()
    least_gain = isolation.middle_gain(draft, sheet.pinned("rled") or isolation.largest_rled(draft))
    farads = least_gain * transconductance / (2 * math.pi * crossover) - draft.value("cfilter")
    if farads > draft.value("cout"):
        ceramic = min(draft.bank("cout"), key=lambda part: part.figures["esr"]).effective
        capacitors.choose_bank(sheet, "cout", farads, volts=sheet.needs.vout, ceramic=ceramic)


def _around_optocoupler(sheet: Worksheet, crossover: float, top: float) -> Corners:
    draft, s = sheet.draft(), 2j * math.pi * crossover
    largest = isolation.largest_rled(draft)
    collector = draft.part("opto").figures["cce"]
    farads = _esr_time(sheet) / control.comp_pullup(sheet.chip) - collector
    if farads > collector / 4 or sheet.given("chf"):
        sheet.choose("chf", farads, aim=max(farads, 100e-12))  # a pole on the ESR zero
    rled = sheet.choose("rled", largest, rounding="down")
    for _ in range(4):
        vref = isolation.reference(sheet.draft())
        _choose_integrator(sheet, crossover, dividers.choose_feedback(sheet, top=top, vref=vref))
        corners = Corners(sheet.draft(), stage.stage_at, sheet.fsw)
        if not corners.plants:
            break
        gain = abs(next(iter(corners.plants.values()))(s) * isolation.compensator(sheet.draft())(s))
        if abs(gain - 1) < 0.03 or sheet.pinned("rled") or (gain > 1 and rled > 0.97 * largest):
            break
        aim = min(max(rled * gain, _LEAST_RLED), largest)
        rled = sheet.choose("rled", rled * gain, rounding="down", aim=aim)
    return corners


def _choose_integrator(sheet: Worksheet, crossover: float, rfb2: float) -> None:
    """css and cshunt, each of which bears on the other."""
    for_phase = 1 / (2 * math.pi * _HIGHEST_ZERO * crossover * rfb2)
    for _ in range(3 if sheet.needs.soft_start else 1):
        soft_start.choose_soft_start(sheet)
        rate = soft_start.arrival_rate(sheet.draft())
        sheet.choose("cshunt", max(for_phase, isolation.least_cshunt(sheet.draft(), rate)))
