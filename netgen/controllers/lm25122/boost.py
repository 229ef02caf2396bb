"""The boost's power stage, of one to four phases. Equation numbers are those of SNVS954H."""

import math
from collections.abc import Iterator

from netgen.controllers.lm25122 import control, sensing, stage
from netgen.designing import bias, capacitors, losses, rules, single_ended
from netgen.designing.capacitors import Waveform
from netgen.designing.dividers import set_point
from netgen.designing.record import Check, Design
from netgen.designing.single_ended import Cell, Point
from netgen.designing.verdicts import at_least, at_most
from netgen.designing.worksheet import Worksheet
from netgen.spec.model import Requirements
from netgen.units import format_quantity

_RIPPLE_RATIO = 0.3
_INPUT_RIPPLE = 0.01
_BOOT_DIODE_EXTRA = 16  # volts above the switch node, section 8.2.2.11
_LEAST_BYPASS_OUTPUT = 9  # for the charge pump, section 7.3.9

stage_at = stage.stage_at
load_limit = stage.load_limit


def design_input(needs: Requirements) -> float:
    """The nominal input, unless the converter hardly boosts there."""
    if needs.vin_nom <= 0.9 * needs.vout:
        return needs.vin_nom
    return min(max(needs.vin_min, 2 / 3 * needs.vout), needs.vin_nom)


def _inputs(needs: Requirements) -> list[float]:
    """Points across the boosting range: with several phases the worst ripple lies inside it."""
    top = max(min(needs.vin_max, 0.98 * needs.vout), needs.vin_min)
    return [needs.vin_min + (top - needs.vin_min) * n / 4 for n in range(5)]


def _currents(points: list[Point], phases: int) -> tuple[list[Waveform], list[Waveform]]:
    """Of all phases together, at each point: from the input, and into the output."""
    points = list(dict.fromkeys(points))
    drawn = [stage.interleaved(point.winding_current, phases) for point in points]
    return drawn, [stage.interleaved(point.rectifier_current, phases) for point in points]


def choose_power_stage(sheet: Worksheet) -> tuple[float, float]:
    """Returns the crossover to aim for, and the output amperes per volt at COMP."""
    needs, phases, fsw = sheet.needs, sheet.options.phases, sheet.fsw
    if needs.vout <= needs.vin_min:
        raise sheet.refuse("requirements.vout", "a boost's output must be above vin_min")
    vout, each, vin = needs.vout, needs.iout / phases, design_input(needs)
    off, amps = vin / vout, each * vout / needs.vin_min
    ripple = (needs.ripple_ratio or _RIPPLE_RATIO) * each / off
    inductance = sheet.inductor("l", vin * (1 - off) / (ripple * fsw), amps=amps)  # equation 26
    volts, duty = max(vout, needs.vin_max), 1 - needs.vin_min / vout
    sheet.mosfet("q_low", volts=volts, amps=amps, duty=duty)
    sheet.mosfet("q_high", volts=volts, amps=amps, duty=1 - duty, hard_switched=False)

    def point(vin: float) -> Point:
        """Without losses, as equation 27 has it."""
        reverses = sheet.options.light_load == "forced_pwm"
        return Cell(
            vin=vin, vout=vout, fsw=fsw, henries=inductance, stacked=True, drop=0, reverses=reverses
        ).at(each)

    peak = point(min(needs.vin_min, needs.uvlo_on or math.inf)).peak
    sense = sensing.choose_sensing(sheet, peak=peak)
    sensing.choose_slope(
        sheet, rising=needs.vin_min / inductance, falling=(vout - needs.vin_min) / inductance
    )
    rhp_zero = vout / each * off**2 / (2 * math.pi * inductance)
    crossover = sheet.crossover(min(fsw / 10, rhp_zero / 4))  # equations 46 and 47
    drawn, fed = _currents([point(vin) for vin in _inputs(needs)], phases)
    capacitors.choose_output(
        sheet,
        fed,
        crossover=crossover * needs.vin_min / vin,
        frequency=phases * fsw,
        deviation=capacitors.SLOW_STEP_DEVIATION,
    )
    limit = needs.vin_ripple or _INPUT_RIPPLE * needs.vin_min
    capacitors.choose_bank_for_ripple(
        sheet,
        "cin",
        vout / (32 * inductance * limit * (phases * fsw) ** 2),  # equation 34
        volts=needs.vin_max,
        limit=limit,
        currents=drawn,
        frequency=phases * fsw,
    )
    sensing.choose_bias(sheet, boot_volts=volts + _BOOT_DIODE_EXTRA)
    return crossover, phases * off / sense


def efficiency(design: Design) -> float:
    """Equations 40 to 44, the resistances as given."""
    needs, fsw, vout = design.spec.requirements, control.frequency(design), set_point(design)
    vin = design_input(needs)
    point = stage.point_at(design, vin, needs.iout)
    lost = single_ended.conduction_loss(point)
    lost += losses.switching_loss(
        design, main="q_low", rectifier="q_high", volts=vout, amps=point.mean, fsw=fsw
    )
    lost += single_ended.core_loss(design, "l", point)
    if rdcr := design.value("rdcr"):
        lost += vin * max(vout - vin, 0.0) / rdcr
    lost += vin * bias.bias_figures(design, fsw)["vcc_load"]
    return vout * needs.iout / (vout * needs.iout + design.spec.options.phases * lost)


def predict(design: Design) -> dict[str, float]:
    needs, fsw, vout = design.spec.requirements, control.frequency(design), set_point(design)
    phases = design.spec.options.phases
    points = [stage.point_at(design, vin, needs.iout) for vin in _inputs(needs)]
    nominal = stage.point_at(design, needs.vin_nom, needs.iout)
    drawn, fed = _currents(points, phases)
    typical = stage.point_at(design, design_input(needs), needs.iout)
    figures = {
        "duty": nominal.duty,
        "il_mean": nominal.mean,
        "il_ripple": nominal.ripple,
        "il_peak": max(point.peak for point in points),
        "k_factor": stage.k_factor(design, needs.vin_min),
        "highest_duty": points[0].duty,
        "rhp_zero": typical.rhp_zero,
        "cout_current": max(map(capacitors.ripple_current, fed)),
        "vout_ripple": max(capacitors.output_ripple(design, i, phases * fsw) for i in fed),
        "vin_ripple": max(capacitors.bank_ripple(design, "cin", i, phases * fsw) for i in drawn),
    }
    if needs.vin_max < vout:
        figures["shortest_on_time"] = stage.point_at(design, needs.vin_max, needs.iout).duty / fsw
    return figures


def check(design: Design) -> Iterator[Check]:
    chip, needs, predicted = design.chip, design.spec.requirements, design.predicted
    vout = predicted["vout"]
    volts = max(vout, needs.vin_max)
    yield at_most(
        "vout_range",
        "The output",
        vout,
        rules.highest(chip, "switch_range"),
        "V",
        of=f"the {chip.name}'s maximum",
        remedy=f"Lower vout{rules.siblings_for(chip, 'switch_range', vout)}",
    )
    if needs.vin_max >= vout:
        yield _bypass(design)
    yield rules.saturation(design, "l", peak=predicted["il_peak"], overload=predicted["il_limit"])
    stresses = dict.fromkeys(("q_low", "q_high", "diode", "cout", "cfilter"), volts)
    yield from rules.voltage_ratings(
        design, stresses | {"dboot": volts + _BOOT_DIODE_EXTRA, "cin": needs.vin_max}
    )


def _bypass(design: Design) -> Check:
    vout = design.predicted["vout"]
    passes = f"Above {format_quantity(vout, 'V', 3)} the input passes to the output"
    if design.spec.options.light_load != "forced_pwm":
        remedy = 'Set options.light_load to "forced_pwm"'
        return Check("bypass", "warning", f"{passes}, maybe through the body diode. {remedy}.")
    return at_least(
        "bypass",
        f"{passes}. vout",
        design.spec.requirements.vout,
        _LEAST_BYPASS_OUTPUT,
        "V",
        of="what the charge pump needs to hold the high side on",
        remedy="Fit a Schottky diode across q_high that is rated for the load",
        level="warning",
    )
