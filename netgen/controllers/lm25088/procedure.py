"""The LM25088's design procedure. Equation numbers are those of the datasheet, revision K."""

import math

from netgen.controllers.lm25088 import housekeeping, sensing, stage
from netgen.controllers.lm25088.stage import Converter, Cycle, across_chip, inverts
from netgen.designing import capacitors, dividers, losses, soft_start
from netgen.designing.compensation import choose_compensation
from netgen.designing.loop import loop_figures
from netgen.designing.record import Design
from netgen.designing.rules import highest, lowest
from netgen.designing.worksheet import Worksheet
from netgen.spec.model import Spec

# The first that puts cramp in its recommended range is taken; failing that, the last.
_RIPPLE_RATIOS = (0.3, 0.25, 0.4, 0.2, 0.5, 0.3)
_FSW_OVER_CROSSOVER = 15  # about the example's
_RHP_ZERO_OVER_CROSSOVER = 5
_RELEASE_OVERSHOOT = 0.02  # of the output, when the whole load is taken away
_SMALLEST_CHF = 10e-12
_POLE_OVER_CROSSOVER = 10
_LEAST_DIVIDER_SPAN = 2.5  # leaves enough pairs to choose from
_EDGES = 22e-9 / 6e-9  # rise plus fall time per coulomb of gate-drain charge, as in the example


def choose_parts(sheet: Worksheet) -> None:
    needs, chip = sheet.needs, sheet.chip
    _refuse_the_impossible(sheet)
    housekeeping.choose_timing(sheet)
    for ripple_ratio in (needs.ripple_ratio,) if needs.ripple_ratio else _RIPPLE_RATIOS:
        _power_stage(sheet, ripple_ratio)
        sensing.choose_sensing(sheet)
        if lowest(chip, "cramp_range") <= sheet.value("cramp") <= highest(chip, "cramp_range"):
            break
    crossover = sheet.crossover(_default_crossover(sheet))
    _capacitors(sheet, crossover)
    converter = Converter.of(sheet.draft())
    share = converter.cycle(needs.vin_nom, needs.iout).load_share
    farads = capacitors.output_capacitance(sheet.draft())
    per_hertz = 2 * math.pi * farads * converter.sense / share  # rcomp over rfb2
    largest_rcomp = 1 / (2 * math.pi * _SMALLEST_CHF * _POLE_OVER_CROSSOVER * crossover)
    rfb2 = _feedback(sheet, most=largest_rcomp / (per_hertz * crossover))
    housekeeping.choose_enable(sheet)
    housekeeping.choose_bias(sheet)
    housekeeping.choose_timers(sheet)
    limit = converter.load_limit(needs.vin_min, chip["current_limit"])
    soft_start.choose_soft_start(sheet, iout_limit=limit)  # equation 19
    losses.reach_efficiency(sheet, _efficiency)
    choose_compensation(
        sheet,
        stage.stage_at,
        crossover=crossover,
        rcomp_for=lambda hertz: per_hertz * hertz * rfb2,
        zero=_modulator_pole(sheet.draft()),
    )


def _refuse_the_impossible(sheet: Worksheet) -> None:
    needs, vref = sheet.needs, sheet.chip["vref"]
    if abs(needs.vout) < 0.995 * vref:
        raise sheet.refuse("requirements.vout", f"it must be {vref} V or more from ground")
    if needs.vout >= needs.vin_max:
        raise sheet.refuse("requirements.vout", "a buck's output must be below vin_max")
    if inverts(sheet.spec) and sheet.options.feedback == "after_filter":
        raise sheet.refuse(
            "options.feedback",
            "an inverting converter regulates the rail that the chip's ground is on, "
            'which is before the filter. Use "before_filter"',
        )


def _ideal(sheet: Worksheet, vin: float) -> Cycle:
    return stage.ideal_cycle(sheet.spec, vin=vin, inductance=sheet.value("l"), fsw=sheet.fsw)


def _power_stage(sheet: Worksheet, ripple_ratio: float) -> None:
    needs = sheet.needs
    low, nominal, high = (
        stage.ideal_cycle(sheet.spec, vin=vin, inductance=1.0, fsw=sheet.fsw)
        for vin in (needs.vin_min, needs.vin_nom, needs.vin_max)
    )
    # Equation 9. With an input close to the output, the ramp alone would fill the sense range.
    share = 1 - high.duty if needs.ripple_ratio else max(1 - high.duty, 0.4)
    ripple = ripple_ratio * low.mean
    sheet.inductor("l", abs(needs.vout) * share / (ripple * sheet.fsw), amps=low.mean)
    volts = across_chip(sheet.spec, needs.vin_max)
    sheet.mosfet("q_high", volts=volts, amps=low.mean, duty=nominal.duty)
    sheet.diode("diode", volts=volts, amps=low.mean)


def _feedback(sheet: Worksheet, *, most: float) -> float:
    """Equation 20, at the recommended current; rfb2 stays below `most` as far as that allows."""
    chip, key = sheet.chip, "divider_current_range"
    drop = max(abs(sheet.needs.vout) - chip["vref"], 0.3)
    low, high = 1.02 * drop / highest(chip, key), 0.98 * drop / lowest(chip, key)
    high = min(high, max(most, _LEAST_DIVIDER_SPAN * low))
    return dividers.choose_feedback(sheet, top=math.sqrt(low * high), span=high / low)


def _default_crossover(sheet: Worksheet) -> float:
    crossover, needs = sheet.fsw / _FSW_OVER_CROSSOVER, sheet.needs
    if not inverts(sheet.spec):
        return crossover
    zero = Converter.of(sheet.draft()).rhp_zero(needs.vin_min, needs.iout) / (2 * math.pi)
    return min(crossover, zero / _RHP_ZERO_OVER_CROSSOVER)


def _inputs(spec: Spec) -> tuple[float, float, float]:
    """Both ends of the range, and the input nearest half duty, where cin may carry most."""
    needs = spec.requirements
    half_duty = abs(needs.vout) * (1 if inverts(spec) else 2)
    return needs.vin_min, min(max(half_duty, needs.vin_min), needs.vin_max), needs.vin_max


def _capacitors(sheet: Worksheet, crossover: float) -> None:
    needs, volts = sheet.needs, abs(sheet.needs.vout)
    cycles = [_ideal(sheet, vin) for vin in _inputs(sheet.spec)]
    capacitors.choose_output(sheet, [cycle.output_current for cycle in cycles], crossover=crossover)
    stored = sheet.value("l") * sensing.design_peak(sheet) ** 2
    released = stored / (((1 + _RELEASE_OVERSHOOT) * volts) ** 2 - volts**2)  # equation 16
    if not inverts(sheet.spec) and released > (sheet.part("cout").computed or 0.0):
        ceramic = sheet.draft().bank("cout")[-1].effective
        capacitors.choose_bank(sheet, "cout", released, volts=volts, ceramic=ceramic)
    limit = needs.vin_ripple or capacitors.INPUT_RIPPLE * needs.vin_min
    charge = max(c.mean * c.duty * (1 - c.duty) for c in cycles) / sheet.fsw  # equation 17
    capacitors.choose_bank_for_ripple(
        sheet,
        "cin",
        charge / limit,
        volts=needs.vin_max,
        limit=limit,
        currents=[cycle.input_current for cycle in cycles],
        frequency=sheet.fsw,
    )


def _modulator_pole(design: Design) -> float:
    """Equation 29."""
    needs = design.spec.requirements
    return needs.iout / (2 * math.pi * abs(needs.vout) * capacitors.output_capacitance(design))


def _efficiency(design: Design) -> float:
    """Equations 23 to 27 at nominal input, with the inductor's and the controller's losses."""
    converter, needs = Converter.of(design), design.spec.requirements
    cycle, vin = converter.cycle(needs.vin_nom, needs.iout), across_chip(design.spec, needs.vin_nom)
    switch, diode, duty = design.part("q_high"), design.part("diode"), cycle.duty
    path = duty * losses.resistance(design, "q_high") + (1 - duty) * design.value("rs")
    lost = (cycle.mean**2 + cycle.ripple**2 / 12) * (path + losses.resistance(design, "l"))
    lost += (1 - duty) * cycle.mean * diode.figures["vf"]
    edges = _EDGES * switch.count * switch.figures["qgd"]
    farads = switch.count * switch.figures["coss"] + design.value("csnub")
    farads += diode.count * diode.figures["cj"] / math.sqrt(1 + vin)
    lost += vin * (cycle.mean * edges / 2 + vin * farads) / cycle.period
    lost += losses.core_loss(design, "l", on=cycle.rising, off=cycle.falling)
    lost += housekeeping.bias_figures(design, needs.vin_nom)["dissipation"]
    delivered = converter.vout * needs.iout
    return delivered / (delivered + lost)


def predict(design: Design) -> dict[str, float]:
    converter, needs, chip = Converter.of(design), design.spec.requirements, design.chip
    fsw, iout, inputs = converter.fsw, needs.iout, _inputs(design.spec)
    low, _, high = cycles = [converter.cycle(vin, iout) for vin in inputs]
    nominal = converter.cycle(needs.vin_nom, iout)
    figures = {
        "vout": dividers.set_point(design),
        "fsw": fsw,
        "free_running": stage.free_running(design),
        "fsw_vin_min": 1 / low.period,
        "duty": nominal.on_time / nominal.period,
        "k_factor": min(converter.k(vin, iout) for vin in inputs),
        "il_mean": nominal.mean,
        "il_ripple": nominal.ripple,
        "il_ripple_vin_min": low.ripple,
        "il_ripple_vin_max": high.ripple,
        "il_peak": max(cycle.peak for cycle in cycles),
        "il_limit": converter.short_circuit_peak(needs.vin_max),
        "iout_limit": sensing.load_limit(design, chip["current_limit"]),
        "least_iout_limit": sensing.load_limit(design, lowest(chip, "current_limit")),
        "shortest_on_time": high.on_time,
        "shortest_off_time": (1 - low.duty) * converter.longest_period,
        "rs_power": max((1 - c.duty) * c.mean**2 for c in cycles) * design.value("rs"),
        "vin_ripple": max(
            capacitors.bank_ripple(design, "cin", c.input_current, 1 / c.period) for c in cycles
        ),
        "vout_ripple": max(
            capacitors.output_ripple(design, c.output_current, 1 / c.period) for c in (low, high)
        ),
        "modulator_gain": abs(needs.vout) / iout / converter.sense,  # equation 28
        "modulator_pole": _modulator_pole(design),
        "efficiency": _efficiency(design),
        **soft_start.soft_start_figures(design),
        **housekeeping.enable_levels(design),
        **housekeeping.bias_figures(design, needs.vin_max),
        **housekeeping.timer_figures(design),
        **loop_figures(design, stage.stage_at, fsw),
    }
    if converter.inverting:
        figures["rhp_zero"] = converter.rhp_zero(needs.vin_min, iout) / (2 * math.pi)
    return figures
