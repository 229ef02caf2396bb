"""The parts that time, enable and feed the LM25088. Equations are the datasheet's, revision K."""

from netgen.controllers.lm25088 import stage
from netgen.designing import bias, dividers, rules
from netgen.designing.record import Design
from netgen.designing.worksheet import Worksheet

_START_BELOW_MINIMUM = 0.9  # the threshold's tolerance still lets it start at vin_min
_RUV2 = 51e3
_BOOT_DROOP = 0.05  # of VCC
_LEAST_CBOOT = 0.1e-6
_CVCC_OVER_CBOOT = 10
_CVIN = 0.1e-6
_RESTART_DELAY = 500e-6  # the example's
_RESTART_CYCLES = 100


def choose_timing(sheet: Worksheet) -> None:
    chip, hertz = sheet.chip, sheet.needs.fsw
    if clock := sheet.options.sync:
        usual = clock / chip["sync_range"]
        hertz = hertz if 0.7 * usual <= hertz <= usual else usual
    rt = (1 / hertz - chip["oscillator_offset"]) / chip["oscillator_capacitance"]  # equation 1
    sheet.choose("rt", rt, aim=max(rt, 1e3))
    if stage.free_running(sheet.draft()) < rules.lowest(chip, "fsw_range") <= hertz:
        sheet.choose("rt", rt, rounding="down")
    sheet.runs_at(stage.free_running(sheet.draft()))


def choose_enable(sheet: Worksheet) -> None:
    """Equation 21."""
    if sheet.omitted("ruv2"):
        sheet.leave_out("ruv1", 'ruv2 is "none"')
        return
    threshold, amps = sheet.chip["uvlo_threshold"], sheet.chip["enable_current"]
    start = dividers.start_level(sheet, "EN", _START_BELOW_MINIMUM)
    if bottom := sheet.pinned("ruv1"):
        top = sheet.choose("ruv2", (start - threshold) / max(threshold / bottom - amps, 1e-7))
    else:
        top = sheet.fit("ruv2", _RUV2)
    sheet.choose("ruv1", threshold * top / (start + amps * top - threshold))


def enable_levels(design: Design) -> dict[str, float]:
    """The inputs at which it starts and stops, and the pin's highest voltage."""
    chip, top, bottom = design.chip, design.value("ruv2"), design.value("ruv1")
    if not top:
        return {}
    share, lift = bottom / (top + bottom) if bottom else 1.0, chip["enable_current"] * top
    # Once an inverting converter runs, its output adds to the voltage across the divider.
    added = stage.across_chip(design.spec, 0.0)
    unclamped = (design.spec.requirements.vin_max + added) * share
    inside = chip["enable_clamp_resistance"]
    clamped = max(unclamped - chip["enable_clamp"], 0.0) * top * share / (top * share + inside)
    falling = chip["uvlo_threshold"] - chip["uvlo_hysteresis"]
    return {
        "uvlo_on": chip["uvlo_threshold"] / share - lift,
        "uvlo_off": max(falling / share - lift - added, 0.0),
        "uvlo_pin": unclamped - clamped,
    }


def choose_bias(sheet: Worksheet) -> None:
    gate, needs = sheet.part("q_high"), sheet.needs
    droop = _BOOT_DROOP * min(sheet.chip["vcc_regulation"], gate.figures["vgs"])
    least = gate.count * gate.figures["qg"] / droop  # equation 18
    cboot = sheet.choose("cboot", least, "E6", "up", aim=max(least, _LEAST_CBOOT))
    most = rules.highest(sheet.chip, "cvcc_range")
    sheet.choose("cvcc", min(_CVCC_OVER_CBOOT * cboot, most), "E6", "up")
    # A rail on VCC above VIN would feed the input through the regulator's body diode.
    from_rail = not isinstance(sheet.options.vcc, str)
    if from_rail and bias.outside_supply(sheet.spec) > needs.vin_min and not sheet.omitted("dvin"):
        sheet.diode("dvin", volts=stage.across_chip(sheet.spec, needs.vin_max), amps=0.1)
    # An inverting converter's input capacitors do not return to the chip's ground.
    if "dvin" in sheet.parts or (stage.inverts(sheet.spec) and "cvin" not in sheet.parts):
        sheet.fit("cvin", _CVIN)


def bias_figures(design: Design, vin: float) -> dict[str, float]:
    """VCC, its load and the controller's dissipation (equation 25), at this input."""
    vcc, pin = stage.vcc_at(design, vin), stage.across_chip(design.spec, vin)
    amps = rules.gate_current(design, vcc, stage.frequency(design))
    source = vcc if bias.outside_supply(design.spec) >= vcc else pin
    watts = source * amps + pin * design.chip["vin_bias"]
    return {"vcc": vcc, "vcc_load": amps, "dissipation": watts}


def choose_timers(sheet: Worksheet) -> None:
    if "dither" in sheet.chip.features:
        _choose_dither(sheet)
    elif sheet.options.overload != "hiccup":
        sheet.leave_out("cres", f'options.overload is "{sheet.options.overload}"')
    elif sheet.omitted("cres"):
        raise sheet.refuse("parts.cres", "hiccup needs it. Fit it, or change options.overload")
    else:
        _choose_restart(sheet)


def _choose_dither(sheet: Worksheet) -> None:
    chip = sheet.chip
    if sheet.options.sync:
        sheet.leave_out("cdither", "an external clock sets the frequency")
        return
    seconds = rules.lowest(chip, "dither_sweep") / sheet.fsw
    farads = seconds * chip["dither_current"] / chip["dither_swing"]  # equation 6
    sheet.choose("cdither", farads, "E12", "up")


def _choose_restart(sheet: Worksheet) -> None:
    """`restart_time` is the pause. Without it, the delay before the pause decides."""
    chip, pause = sheet.chip, sheet.needs.restart_time
    if pause:
        swing = chip["res_threshold"] - chip["res_lower_threshold"]
        sheet.choose("cres", pause * chip["res_pause_current"] / swing)
        return
    delay = max(_RESTART_DELAY, _RESTART_CYCLES / sheet.fsw)
    sheet.choose("cres", delay * chip["res_current"] / chip["res_threshold"], rounding="up")


def timer_figures(design: Design) -> dict[str, float]:
    chip, figures = design.chip, {}
    if cres := design.value("cres"):
        swing = chip["res_threshold"] - chip["res_lower_threshold"]
        figures["restart_delay"] = cres * chip["res_threshold"] / chip["res_current"]  # eq. 22
        figures["restart_time"] = cres * swing / chip["res_pause_current"]
    if cdither := design.value("cdither"):
        figures["dither_period"] = 2 * cdither * chip["dither_swing"] / chip["dither_current"]
    return figures
