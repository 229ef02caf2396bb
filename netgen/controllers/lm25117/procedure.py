"""The LM25117's and LM5117's design procedure. Equation numbers are those of SNVS698E."""

import math

from netgen.controllers.lm25117 import stage
from netgen.controllers.lm25117.stage import Buck
from netgen.designing import bias, capacitors, dividers, losses, soft_start
from netgen.designing.compensation import choose_compensation
from netgen.designing.loop import loop_figures
from netgen.designing.record import Design
from netgen.designing.rules import highest, lowest
from netgen.designing.worksheet import Worksheet

_RIPPLE_RATIO = 0.3
_CURRENT_MARGIN = 0.3
_CRAMP = 820e-12
_RESTART_OVER_SOFT_START = 10
_VCCDIS_BOTTOM = 10e3
_VCCDIS_SHARE = 0.9  # of the outside supply, where it turns the regulator off


def choose_parts(sheet: Worksheet) -> None:
    needs, chip = sheet.needs, sheet.chip
    rt = chip["oscillator_constant"] / needs.fsw - chip["oscillator_offset"]  # equation 3
    sheet.choose("rt", rt, aim=max(rt, chip["oscillator_offset"]))
    fsw = sheet.runs_at(stage.free_running(sheet.draft()))
    crossover = sheet.crossover(fsw / 10)  # equation 45
    _power_stage(sheet)
    _current_sense(sheet)
    _capacitors(sheet, crossover)
    dividers.choose_uvlo(sheet)
    _bias(sheet)
    sense = sheet.value("rs") * stage.sense_gain(sheet.draft())
    farads = capacitors.output_capacitance(sheet.draft())
    per_hertz = 2 * math.pi * sense * farads  # equation 46: rcomp over rfb2
    rfb2 = dividers.choose_feedback(sheet, top=dividers.top_for_gain(sheet, per_hertz * crossover))
    _timers(sheet)
    losses.reach_efficiency(sheet, _efficiency)
    choose_compensation(
        sheet,
        stage.stage_at,
        crossover=crossover,
        rcomp_for=lambda hertz: per_hertz * hertz * rfb2,
        zero=needs.iout / (2 * math.pi * needs.vout * farads),  # equation 48: on the load pole
        highest_pole=1.0,  # the emulated ramp carries no switching noise to filter
    )


def _ripple(sheet: Worksheet, vin: float) -> float:
    inductance = sheet.value("l")
    return stage.ripple_current(
        vin=vin, vout=sheet.needs.vout, inductance=inductance, fsw=sheet.fsw
    )


def _power_stage(sheet: Worksheet) -> None:
    needs = sheet.needs
    ripple = (needs.ripple_ratio or _RIPPLE_RATIO) * needs.iout
    # Equation 22. With an input close to the output, the ramp alone would fill the sense range.
    share = 1 - needs.vout / needs.vin_max
    share = share if needs.ripple_ratio else max(share, 0.4)
    sheet.inductor("l", needs.vout / (ripple * sheet.fsw) * share, amps=needs.iout)
    duty = min(needs.vout / needs.vin_nom, 1.0)
    volts, amps = needs.vin_max, needs.iout
    sheet.mosfet("q_high", volts=volts, amps=amps, duty=duty)
    sheet.mosfet("q_low", volts=volts, amps=amps, duty=1 - duty, hard_switched=False)


def _current_sense(sheet: Worksheet) -> None:
    needs, chip, inductance = sheet.needs, sheet.chip, sheet.value("l")
    if sheet.given("ccs"):
        sheet.fit("rcsf", 47)
    sheet.pair(rcm=5.1e3, ccm=1e-9)
    k, gain = needs.k_factor or 1.0, stage.sense_gain(sheet.draft())
    margin = _CURRENT_MARGIN if needs.current_margin is None else needs.current_margin
    ramp = needs.vout * k / (sheet.fsw * inductance) - _ripple(sheet, needs.vin_min) / 2
    computed = chip["current_limit"] / (needs.iout * (1 + margin) + ramp)  # equation 24
    # The ramp takes a share of the threshold, so its tolerance weighs more on the load.
    safe = lowest(chip, "current_limit") / (1.02 * needs.iout + ramp)
    if needs.current_margin is None:
        computed = min(computed, safe)
    rs = sheet.shunt("rs", computed * chip["sense_gain"] / gain)
    time = inductance / (k * rs * gain)  # equation 29
    rramp = sheet.pinned("rramp")
    cramp = sheet.choose("cramp", time / rramp) if rramp else sheet.fit("cramp", _CRAMP)
    sheet.choose("rramp", time / cramp)


def _capacitors(sheet: Worksheet, crossover: float) -> None:
    needs = sheet.needs
    duty, ripple = needs.vout / needs.vin_max, _ripple(sheet, needs.vin_max)
    capacitors.choose_output(
        sheet, [stage.inductor_current(duty=duty, ripple=ripple)], crossover=crossover
    )
    vin = _worst_for_input(needs.vout, needs.vin_min, needs.vin_max)
    drawn = stage.switch_current(duty=needs.vout / vin, ripple=_ripple(sheet, vin), iout=needs.iout)
    limit = needs.vin_ripple or capacitors.INPUT_RIPPLE * needs.vin_min
    capacitors.choose_bank_for_ripple(
        sheet,
        "cin",
        needs.iout / (4 * sheet.fsw * limit),  # equation 40
        volts=needs.vin_max,
        limit=limit,
        currents=[drawn],
        frequency=sheet.fsw,
    )


def _worst_for_input(vout: float, vin_min: float, vin_max: float) -> float:
    """The input nearest to half duty, where the input capacitors carry most."""
    return min(max(2 * vout, vin_min), vin_max)


def _bias(sheet: Worksheet) -> None:
    chip, outside = sheet.chip, bias.outside_supply(sheet.spec)
    bias.choose_bias(sheet, least_cvcc=1e-6, boot_volts=sheet.needs.vin_max)
    # A supply below the regulator's own level takes over only if VCCDIS turns the regulator off.
    needed = lowest(chip, "vcc_range") <= outside < highest(chip, "vcc_regulation")
    given = sheet.given("rvccdis2") or sheet.given("rvccdis1")
    if given and not outside:
        for role in ("rvccdis2", "rvccdis1"):
            sheet.leave_out(role, "options.vcc names no outside supply")
    elif (needed or given) and not sheet.omitted("rvccdis2"):
        bottom = sheet.fit("rvccdis1", _VCCDIS_BOTTOM)
        bottom = 1 / (1 / chip["vccdis_pulldown"] + (1 / bottom if bottom else 0))
        level = _VCCDIS_SHARE * (outside + bias.DIODE_DROP)
        sheet.choose("rvccdis2", bottom * (level / chip["vccdis_threshold"] - 1))


def _timers(sheet: Worksheet) -> None:
    needs, chip = sheet.needs, sheet.chip
    limit = Buck.of(sheet.draft()).load_limit(needs.vin_min, chip["current_limit"])
    seconds = soft_start.choose_soft_start(sheet, iout_limit=limit)  # equation 8
    if sheet.options.overload != "hiccup":
        sheet.leave_out("cres", f'options.overload is "{sheet.options.overload}"')
        return
    if sheet.omitted("cres"):
        raise sheet.refuse("parts.cres", "hiccup needs it. Fit it, or change options.overload")
    pause = needs.restart_time or _RESTART_OVER_SOFT_START * seconds
    sheet.choose("cres", pause * chip["res_current"] / chip["res_threshold"])  # equation 13


def _efficiency(design: Design) -> float:
    buck, needs = Buck.of(design), design.spec.requirements
    vin, iout = needs.vin_nom, needs.iout
    duty = min(buck.duty(vin, iout), 1.0)
    low = losses.resistance(design, "q_low") + design.value("rs")
    path = duty * losses.resistance(design, "q_high") + (1 - duty) * low
    lost = (iout**2 + buck.ripple(vin) ** 2 / 12) * (path + losses.resistance(design, "l"))
    lost += losses.switching_loss(
        design, main="q_high", rectifier="q_low", volts=vin, amps=iout, fsw=buck.fsw
    )
    lost += losses.core_loss(design, "l", on=max(vin - buck.vout, 0.0), off=buck.vout)
    lost += vin * bias.bias_figures(design, buck.fsw)["vcc_load"]
    return buck.vout * iout / (buck.vout * iout + lost)


def predict(design: Design) -> dict[str, float]:
    buck, needs, chip = Buck.of(design), design.spec.requirements, design.chip
    vout, fsw, iout, ripple = buck.vout, buck.fsw, needs.iout, buck.ripple(needs.vin_max)
    duty = min(vout / needs.vin_max, 1.0)
    vin = _worst_for_input(vout, needs.vin_min, needs.vin_max)
    drawn = stage.switch_current(duty=min(vout / vin, 1.0), ripple=buck.ripple(vin), iout=iout)
    figures = {
        "vout": vout,
        "fsw": fsw,
        "free_running": stage.free_running(design),
        "duty": min(buck.duty(needs.vin_nom, iout), 1.0),
        "k_factor": buck.k,
        "il_ripple": buck.ripple(needs.vin_nom),
        "il_ripple_vin_min": buck.ripple(needs.vin_min),
        "il_ripple_vin_max": ripple,
        "il_peak": iout + ripple / 2,
        "il_limit": buck.short_circuit_peak(needs.vin_max),
        "iout_limit": buck.load_limit(needs.vin_min, chip["current_limit"]),
        "least_iout_limit": buck.load_limit(needs.vin_min, lowest(chip, "current_limit")),
        "shortest_on_time": buck.duty(needs.vin_max, iout) / fsw,
        "shortest_off_time": max(1 - buck.duty(needs.vin_min, iout), 0.0) / fsw,
        "rs_power": (1 - duty) * iout**2 * design.value("rs"),  # equation 26
        "vin_ripple": capacitors.bank_ripple(design, "cin", drawn, fsw),
        "vout_ripple": capacitors.output_ripple(
            design, stage.inductor_current(duty=duty, ripple=ripple), fsw
        ),
        "efficiency": _efficiency(design),
        **soft_start.soft_start_figures(design),
        **dividers.uvlo_levels(design),
        **bias.bias_figures(design, fsw, regulator_off="rvccdis2" in design.parts),
        **loop_figures(design, stage.stage_at, fsw),
    }
    if "cres" in design.parts:
        figures["restart_time"] = design.value("cres") * chip["res_threshold"] / chip["res_current"]
    return figures
