"""The quantities that a curve can hold, and the words that headings use for them."""

import re

from netgen.analyses.names import ANALYSES
from netgen.spec.keys import figure_unit

AXES = {"iout": "A", "vin": "V", "frequency": "Hz", "time": "s"}
WAVEFORMS = {"vout": "V", "vin": "V", "sw": "V", "ss": "V", "comp": "V"}
WAVEFORMS |= {"il": "A", "iin": "A", "iout": "A"}
RESPONSES = {
    "loop.gain": "dB",
    "loop.phase": "deg",
    "loop.plant_gain": "dB",
    "loop.plant_phase": "deg",
    "loop.compensator_gain": "dB",
    "loop.compensator_phase": "deg",
}
# Figures that follow from the measured ones.
DERIVED = {"steady.loss": "W", "steady.iin": "A", "steady.regulation": "%"}
DERIVED |= {"startup.ramp_time": "s"}
_STRESSES = {"voltage": "V", "current": "A", "peak_current": "A", "power": "W"}

# The first match counts, so that "Vout ripple" is not taken for "Vout".
_WORDS = {
    "loop.phase_margin": r"phase ?margin|\bpm\b",
    "loop.gain_margin": r"gain ?margin",
    "loop.crossover": r"cross ?over|bandwidth",
    "steady.efficiency": r"\beff(icien\w*)?\b|\beta\b|η|wirkungsgrad|rendement|效率",
    "steady.regulation": r"regulation|\b(v ?out|output( voltage)?) (error|change|deviation)",
    "steady.il_ripple": r"(inductor|current|\bi ?l\b).*ripple|ripple current|δ ?i ?l",
    "steady.vin_ripple": r"(input|\bv ?in\b).*ripple",
    "steady.vout_ripple": r"ripple",
    "steady.il_peak": r"peak.*current|(inductor|\bi ?l\b).*peak",
    "steady.loss": r"loss(es)?\b|dissipation",
    "steady.duty": r"\bduty",
    "steady.fsw": r"\bf ?sw\b|switching freq",
    "steady.p_in": r"\bp ?in\b|input power",
    "steady.p_out": r"\bp ?out\b|output power",
    "other": r"\b(real|imag|imaginary|delay|temp|temperature|index|sequence)\b",
    "phase": r"phase|\bangle\b|\barg\b|相位",
    "gain": r"gain|\bmag(nitude)?\b|verstärkung|betrag|增益",
    "frequency": r"\bfr[eé]q|^f$|频率",
    "time": r"\btime\b|^t$|\bzeit\b|\btemps\b|时间",
    "iin": r"\bi ?(in|supply)\b|(input|supply) current",
    "il": r"\bi ?l\b|inductor|\bi ?ind\b",
    "vin": r"\bv+ ?(in|supply)\b|\bvi\b|(input|supply|line) voltage|^(input|line)$|eingangssp",
    "vout": r"\bv ?(out|o|vout)\b|output voltage|^output$|ausgangssp",
    "iout": r"\bi ?(out|o|load)\b|(output|load) current|\bload\b(?! (step|trans))|^current$"
    r"|laststrom|ausgangsstrom",
    "sw": r"\bv? ?sw\b|switch(ing)? node",
    "ss": r"^v? ?ss$",
    "comp": r"^v? ?comp$",
}
_ANALYSIS_WORDS = {
    "load_step": r"load[ _-]?(step|transient)",
    "line_step": r"(line|input)[ _-]?(step|transient)",
    "startup": r"start[ _-]?up|soft[ _-]?start|power[ _-]?(up|on)|turn[ _-]?on",
    "overload": r"overload|short[ _-]?circuit|hiccup",
    "steady": r"steady|ripple",
}


def unit_of(quantity: str) -> str | None:
    """The unit of an axis, figure, response or waveform; None if there is no such quantity."""
    analysis, _, rest = quantity.partition(".")
    if not rest:
        return (AXES | WAVEFORMS).get(quantity) or RESPONSES.get(f"loop.{quantity}")
    if analysis not in ANALYSES:
        return None
    if rest.startswith("stresses."):
        return _STRESSES.get(rest.rpartition(".")[2])
    return (RESPONSES | DERIVED).get(quantity) or figure_unit(quantity) or WAVEFORMS.get(rest)


def recognise(text: str) -> str | None:
    """The quantity that a heading names, its unit and conditions already taken off."""
    text = text.lower().strip()
    if "." in text and unit_of(text):
        return text
    if unit_of(text.replace(" ", "_")):
        return text.replace(" ", "_")
    words = " ".join(re.split(r"[\W_]+", text)).strip()
    return next((name for name, pattern in _WORDS.items() if re.search(pattern, words)), None)


def analysis_named_in(text: str) -> str | None:
    found = (name for name, words in _ANALYSIS_WORDS.items() if re.search(words, text.lower()))
    return next(found, None)


def against(x: str, y: str) -> str | None:
    """The full name of `y` as a function of `x`, or None if the two make no curve."""
    if x == "frequency":
        return next((name for name in (y, f"loop.{y}") if name in RESPONSES), None)
    if x == "time":
        if y == "steady.vout_ripple":
            return "steady.vout"
        return y if y.rpartition(".")[2] in WAVEFORMS and not y.startswith("loop.") else None
    y = {"vout": "steady.vout", "iin": "steady.iin", "il": "steady.il_mean"}.get(y, y)
    is_figure = "." in y and y not in RESPONSES and y not in ("steady.vin", "steady.iout")
    return y if is_figure else None
