"""The LM25122's and LM5122's design procedure. Equation numbers are those of SNVS954H.

The power stage is its topology's own; what is around the controller is the same for all.
"""

import math

from netgen.controllers.lm25122 import control, over_voltage
from netgen.controllers.lm25122.topologies import power_stage
from netgen.designing import bias, capacitors, dividers, losses, soft_start
from netgen.designing.compensation import choose_compensation
from netgen.designing.loop import loop_figures
from netgen.designing.record import Design
from netgen.designing.rules import lowest
from netgen.designing.worksheet import Worksheet
from netgen.spec.model import Spec

_RESTART_OVER_LEAST = 1.5
_LATCH_ZENER = 3.0  # section 7.4.3


def default_options(spec: Spec) -> dict[str, str | float]:
    needs, options = spec.requirements, spec.options
    defaults: dict[str, str | float] = {}
    # The datasheet has forced PWM for bypass, DCR sensing, the SEPIC and the flyback.
    if spec.topology != "boost" or needs.vin_max >= needs.vout or options.sensing == "dcr":
        defaults["light_load"] = "forced_pwm"
    if options.phases > 2:  # SYNCOUT gives only the opposite phase
        defaults["sync"] = needs.fsw
    return defaults


def choose_parts(sheet: Worksheet) -> None:
    needs, chip, topology = sheet.needs, sheet.chip, power_stage(sheet.spec)
    sheet.choose("rt", chip["oscillator_constant"] / needs.fsw)  # equation 4
    sheet.runs_at(control.free_running(sheet.draft()))
    crossover, transconductance = topology.choose_power_stage(sheet)
    dividers.choose_uvlo(sheet)
    farads = capacitors.output_capacitance(sheet.draft())
    # Equation 48, with the 2 that it lacks against the datasheet's own transfer function.
    per_hertz = 2 * math.pi * farads / transconductance
    rfb2 = dividers.choose_feedback(sheet, top=dividers.top_for_gain(sheet, per_hertz * crossover))
    _timers(sheet)
    over_voltage.choose_over_voltage(sheet)
    if sheet.options.sensing == "resistor":
        losses.reach_efficiency(sheet, topology.efficiency)
    choose_compensation(
        sheet,
        topology.stage_at,
        crossover=crossover,
        rcomp_for=lambda hertz: per_hertz * hertz * rfb2,
        zero=4 * needs.iout / (2 * math.pi * needs.vout * farads),  # equation 49
    )


def _timers(sheet: Worksheet) -> None:
    needs, chip, overload = sheet.needs, sheet.chip, sheet.options.overload
    limit = power_stage(sheet.spec).load_limit(sheet.draft(), needs.vin_min, chip["current_limit"])
    rising = soft_start.choose_soft_start(sheet, iout_limit=limit) * _rising_share(sheet.spec)
    because = f'options.overload is "{overload}"'
    if overload != "latch":
        sheet.leave_out("zres", because)
    if overload == "cycle_by_cycle":
        sheet.leave_out("cres", because)
        return
    for role in ("cres", "zres") if overload == "latch" else ("cres",):
        if sheet.omitted(role):
            raise sheet.refuse(f"parts.{role}", f"it is needed, since {because}")
    per_second = _fault_current(sheet.draft()) / chip["res_threshold"]
    least = rising * per_second  # equation 39
    if needs.restart_time:
        sheet.choose("cres", needs.restart_time / _pause_per_farad(sheet.draft()))
    else:
        sheet.choose("cres", least, rounding="up", aim=_RESTART_OVER_LEAST * least)
    if overload == "latch":
        sheet.fit("zres", _LATCH_ZENER)


def _rising_share(spec: Spec) -> float:
    """Equation 38: a boost's output starts from its input, so it rises for a part of the ramp."""
    needs = spec.requirements
    return 1 - needs.vin_min / needs.vout if spec.topology == "boost" else 1.0


def _fault_current(design: Design) -> float:
    slaves = design.spec.options.phases - 1
    return design.chip["res_fault_current"] + slaves * design.chip["res_slave_current"]


def _pause_per_farad(design: Design) -> float:
    chip = design.chip
    return chip["hiccup_ratio"] * chip["res_threshold"] / chip["res_fault_current"]


def predict(design: Design) -> dict[str, float]:
    chip, needs, topology = design.chip, design.spec.requirements, power_stage(design.spec)
    fsw, peak = control.frequency(design), control.peak_limit(design, chip["current_limit"])
    figures = {
        "vout": dividers.set_point(design),
        "fsw": fsw,
        "free_running": control.free_running(design),
        "sense": control.sense(design),
        "il_limit": peak,
        "iout_limit": topology.load_limit(design, needs.vin_min, chip["current_limit"]),
        "least_iout_limit": topology.load_limit(
            design, needs.vin_min, lowest(chip, "current_limit")
        ),
        "rs_power": peak**2 * design.value("rs"),  # equation 29
        "efficiency": topology.efficiency(design),
        **topology.predict(design),
        **soft_start.soft_start_figures(design),
        **dividers.uvlo_levels(design),
        **bias.bias_figures(design, fsw),
        **loop_figures(design, topology.stage_at, fsw),
    }
    figures["longest_rise"] = figures["soft_start"] * _rising_share(design.spec)
    if cres := design.value("cres"):
        figures["restart_delay"] = cres * chip["res_threshold"] / _fault_current(design)
        figures["restart_time"] = cres * _pause_per_farad(design)
    if "zovp" in design.parts:
        figures["vout_ovp"] = over_voltage.threshold(design)
    return figures
