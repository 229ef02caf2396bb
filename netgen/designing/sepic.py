"""The SEPIC's passive network, for any controller.

`l` is the input inductor and `l2` the one to ground. With `options.coupled` there is no `l2`:
`l` has two equal windings, its value and `dcr` are those of one, and `isat` is for their sum.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from netgen.designing import rules, single_ended
from netgen.designing.capacitors import Waveform, admittance, ripple_current
from netgen.designing.loop import Stage
from netgen.designing.losses import resistance
from netgen.designing.record import Check, Design
from netgen.designing.single_ended import Cell, Point, Response
from netgen.designing.verdicts import at_most
from netgen.designing.worksheet import Worksheet
from netgen.parts import assumed
from netgen.parts.preferred import Rounding
from netgen.units import format_quantity

_LEAKAGE = 0.04  # of a coupled winding's inductance; an estimate
_COUPLING_RIPPLE = 0.05  # of vin_min
_MOST_COUPLING_RIPPLE = 0.2
_RESONANCE_BELOW_FSW = 5
_HIGHEST_RESONANCE = 0.5  # of fsw
_CDAMP_OVER_CCOUPLE = 4
_HIGHEST_Q = 3


def choose_magnetics(sheet: Worksheet) -> None:
    """The inductors, the coupling capacitor and its damping."""
    needs = sheet.needs
    low, high = (
        Cell(vin=vin, vout=needs.vout, fsw=sheet.fsw, henries=1.0)
        for vin in (needs.vin_min, needs.vin_max)
    )
    ratio = needs.ripple_ratio or single_ended.RIPPLE_RATIO
    henries, ceiling = single_ended.inductance_for(sheet, low, high, ratio)
    rounding: Rounding = "down" if ceiling else "up"
    iin = needs.iout * low.reflected / low.vin
    if sheet.options.coupled:
        _choose_coupled(sheet, henries, iin + needs.iout, rounding)
    else:
        given = sheet.given("l")
        if given and "leakage" in given.figures:
            raise sheet.refuse("parts.l.leakage", "it needs options.coupled = true")
        first = sheet.inductor("l", 2 * henries, amps=iin, rounding=rounding)
        sheet.inductor("l2", first, amps=needs.iout)
    loop = _loop_inductance(sheet.draft())
    duty = min(low.ideal_duty, 0.9)
    for_ripple = needs.iout * duty / (sheet.fsw * _COUPLING_RIPPLE * needs.vin_min)
    for_resonance = (_RESONANCE_BELOW_FSW / (2 * math.pi * sheet.fsw)) ** 2 / loop
    farads = _ceramics(sheet, "ccouple", max(for_ripple, for_resonance))
    _choose_damping(sheet, farads, math.sqrt(loop / farads))


def _choose_coupled(sheet: Worksheet, henries: float, amps: float, rounding: Rounding) -> None:
    sheet.leave_out("l2", "options.coupled makes it the second winding of l")
    sheet.choose("l", henries, rounding=rounding)
    part = sheet.part("l")
    assert part.value is not None
    # Each winding has half of the window.
    dcr = 2 * assumed.winding_resistance(part.value, amps / part.count)
    sheet.assume("l", dcr=dcr, leakage=_LEAKAGE * part.value)
    sheet.parts["l"] = assumed.inductor(sheet.part("l"), amps=amps, fsw=sheet.fsw)
    if sheet.part("l").figures["leakage"] >= part.value:
        raise sheet.refuse("parts.l.leakage", "it must be less than the winding's inductance")


def _ceramics(sheet: Worksheet, role: str, farads: float) -> float:
    volts = sheet.needs.vin_max
    if not sheet.given(role):
        count = math.ceil(farads / assumed.largest_ceramic(volts))
        sheet.choose(role, farads / count, "E6", "up")
        sheet.parts[role] = replace(sheet.part(role), count=count, computed=farads)
    else:
        sheet.choose(role, farads, "E6", "up")
    sheet.parts[role] = assumed.capacitor(sheet.part(role), volts=volts)
    return sheet.value(role)


def _choose_damping(sheet: Worksheet, ccouple: float, impedance: float) -> None:
    if sheet.omitted("cdamp"):
        if sheet.given("rdamp"):
            raise sheet.refuse("parts.cdamp", "rdamp needs this part. Leave the key out")
        return
    sheet.choose("cdamp", _CDAMP_OVER_CCOUPLE * ccouple, "E6", "up")
    if sheet.omitted("rdamp") and not sheet.given("cdamp"):
        del sheet.parts["cdamp"]
        return
    sheet.parts["cdamp"] = assumed.capacitor(sheet.part("cdamp"), volts=sheet.needs.vin_max)
    sheet.choose("rdamp", max(impedance - _esr(sheet.draft(), "cdamp"), impedance / 2), "E24")


def _esr(design: Design, role: str) -> float:
    part = design.part(role)
    return part.figures.get("esr", 0.0) / part.count


def _inductances(design: Design) -> tuple[float, float, float]:
    """Of the two windings, and between them."""
    first = design.value("l")
    if not design.spec.options.coupled:
        return first, design.value("l2"), 0.0
    part = design.part("l")
    return first, first, first * coupling(first, part.figures["leakage"] / part.count)


def coupling(henries: float, leakage: float) -> float:
    """The leakage is what one winding measures with the other shorted."""
    return math.sqrt(max(1 - leakage / henries, 0.0))


def _loop_inductance(design: Design) -> float:
    """What the coupling capacitor resonates with."""
    first, second, mutual = _inductances(design)
    return first + second - 2 * mutual


def _windings(design: Design) -> tuple[float, float]:
    first = resistance(design, "l")
    return first, first if design.spec.options.coupled else resistance(design, "l2")


def _input_share(design: Design) -> float:
    """Of the switch current's ripple, the part that flows in the input inductor."""
    _, second, mutual = _inductances(design)
    return (second - mutual) / _loop_inductance(design)


def cell(design: Design, vin: float, vout: float, fsw: float) -> Cell:
    first, second, mutual = _inductances(design)
    duty, ohms = vout / (vin + vout), _windings(design)
    winding = duty**2 * ohms[0] + (1 - duty) ** 2 * ohms[1]
    henries = (first * second - mutual**2) / _loop_inductance(design)
    return single_ended.cell_of(
        design, vin=vin, vout=vout, fsw=fsw, henries=henries, windings=(winding, winding)
    )


def input_ripple(design: Design, point: Point) -> tuple[float, float, float]:
    """The input inductor's mean and peak current, and its slope with the switch on."""
    mean, share = point.mean * point.duty, _input_share(design)
    above_mean = point.peak - point.mean * (point.duty + point.reset)
    return mean, mean + share * above_mean, share * point.rising


def input_current(design: Design, point: Point) -> Waveform:
    share, peak = _input_share(design), input_ripple(design, point)[1]
    return [(time, peak - share * (point.peak - amps)) for time, amps in point.winding_current]


def _coupling_admittance(design: Design, s: complex) -> complex:
    total = admittance(design.bank("ccouple"), s)
    if "cdamp" in design.parts:
        total += 1 / (design.value("rdamp") + 1 / admittance(design.bank("cdamp"), s))
    return total


def stage(
    design: Design, point: Point, *, sense: float, slope: float, input_only: bool = False
) -> Stage:
    """The fourth-order model. The sensed current is the switch's, or the input inductor's."""
    iin, input_peak, input_rising = input_ripple(design, point)
    rising = input_rising if input_only else point.rising
    if not point.continuous:
        # The input inductor's peak is its mean, which goes with the on-time squared, and more.
        swing = _input_share(design) * point.peak
        amps = 2 * iin + 2 * (input_peak - iin) - swing if input_only else point.peak
        return single_ended.discontinuous(point, sensed=sense * amps, slope=slope)
    first, second, mutual = _inductances(design)
    ohms, on, off = _windings(design), point.duty, 1 - point.duty
    weight = 0 if input_only else 1

    def currents(s: complex, v1: complex, v2: complex) -> tuple[complex, complex]:
        z1, z2, between = s * first + ohms[0], s * second + ohms[1], s * mutual
        determinant = z1 * z2 - between**2
        return (z2 * v1 - between * v2) / determinant, (z1 * v2 - between * v1) / determinant

    def sensed_slope(v1: complex, v2: complex) -> complex:
        flux = second * v1 - mutual * v2 + weight * (first * v2 - mutual * v1)
        return flux / (first * second - mutual**2)

    def open_loop(s: complex, duty: float, vout: float) -> Response:
        common = (point.on + point.off) * duty - off * vout
        a1, a2 = currents(s, common, common)
        b1, b2 = currents(s, -off, on)  # for each volt on the coupling capacitor
        charging = off * a1 - on * a2 - point.mean * duty
        volts = charging / (_coupling_admittance(design, s) - off * b1 + on * b2)
        i1, i2 = a1 + b1 * volts, a2 + b2 * volts
        return Response(
            sensed=i1 + weight * i2,
            rising=sensed_slope(0, volts),
            falling=sensed_slope(volts + vout, vout),
            delivered=off * (i1 + i2) - point.mean * duty,
        )

    return single_ended.current_mode(point, open_loop, sense=sense, slope=slope, rising=rising)


def _coupling_current(design: Design, point: Point) -> Waveform:
    first = input_current(design, point)
    on = [(t, amps - both) for (t, amps), (_, both) in zip(first, point.winding_current[:2])]  # noqa: B905
    return [*on, *first[1:]]


def network_loss(design: Design, point: Point) -> float:
    """In the cores, the coupling capacitor and its damping."""
    cores = sum(single_ended.core_loss(design, r, point) for r in ("l", "l2") if r in design.parts)
    ohms = (1 / _coupling_admittance(design, 2j * math.pi * point.cell.fsw)).real
    return cores + ohms * ripple_current(_coupling_current(design, point)) ** 2


def stresses(design: Design, point: Point) -> dict[str, float]:
    """By role, the voltage across it."""
    vin, vout = point.cell.vin, point.cell.vout
    return {
        "q_low": vin + point.cell.reflected,
        **dict.fromkeys(("diode", "q_high"), vin + vout),
        **dict.fromkeys(("ccouple", "cdamp"), vin),
    }


def checks(design: Design, point: Point, *, overload: float) -> Iterator[Check]:
    """At vin_min and full load. `overload` is the switch's peak current in current limit."""
    if design.spec.options.coupled:
        yield rules.saturation(design, "l", peak=point.peak, overload=overload)
    else:
        first = input_ripple(design, point)[1]
        yield rules.saturation(design, "l", peak=first, overload=overload * first / point.peak)
        # With the output shorted the duty is small, and nearly all the current is this one's.
        yield rules.saturation(design, "l2", peak=point.peak - first, overload=overload)
    fsw, farads, loop = point.cell.fsw, design.value("ccouple"), _loop_inductance(design)
    amps = format_quantity(ripple_current(_coupling_current(design, point)), "A", 3)
    yield at_most(
        "coupling_ripple",
        f"ccouple carries {amps} rms. Its ripple over vin_min",
        point.iout * point.duty / (fsw * farads * point.cell.vin),
        _MOST_COUPLING_RIPPLE,
        "%",
        of="the advised",
        remedy="Raise ccouple",
        level="warning",
    )
    resonance = 1 / (2 * math.pi * math.sqrt(loop * farads))
    yield at_most(
        "coupling_resonance",
        "The resonance of ccouple with the inductors",
        resonance,
        _HIGHEST_RESONANCE * fsw,
        "Hz",
        of="half of fsw",
        remedy="A large current circulates in the windings. Raise ccouple",
        level="warning",
    )
    yield at_most(
        "coupling_damping",
        "The Q of that resonance",
        _quality(design, resonance),
        _HIGHEST_Q,
        "",
        of="the advised",
        remedy="Leave rdamp and cdamp out of the spec to have them chosen",
        level="warning",
    )


def _quality(design: Design, undamped: float) -> float:
    """The loop's reactance over its resistance, where the reactances cancel."""
    loop, omega = _loop_inductance(design), 2 * math.pi * undamped
    for _ in range(20):
        impedance = 1 / _coupling_admittance(design, 1j * omega)
        omega = math.sqrt(omega * abs(impedance.imag) / loop)
    return omega * loop / max(impedance.real + sum(_windings(design)), 1e-6)
