"""The LM25122's other circuits against textbook theory."""

import math

import numpy as np
import pytest
from analyses.bench import analyse
from design.specs import check, designed, example

from netgen.analyses.analyse import Analyser
from netgen.analyses.rig import Rig
from netgen.designing.design import with_parts
from netgen.errors import InputError
from netgen.measure.signals import crossings
from netgen.netlist.bench import Bench
from netgen.netlist.probes import voltage
from netgen.parts.part import Part


def mean(time, values):
    return np.trapezoid(values, time) / np.ptp(time)


def plant_phase_at(loop, hertz):
    return np.interp(math.log(hertz), np.log(loop.frequency), loop.plant_phase)


def lag_at_rhp_zero(hertz, fsw):
    """The output capacitor's, the zero's, and half a cycle of sampling."""
    return -90 - 45 - 180 * hertz / fsw


@pytest.mark.parametrize("phases", [2, 3, 4])
def test_phases_interleave_and_share(phases):
    vin, vout, iout, period, cycles = 10, 25, 3 * phases, 4e-6, 5
    options = {"phases": phases, "light_load": "forced_pwm"}
    made = designed("LM25122", (9, vin, 12), vout, iout, 1 / period, ripple_ratio=0.15,
                    options=options, parts={"rt": "36k", "cout": "470u"})  # fmt: skip
    rig = Rig(made, Bench(vin=vin, iout=iout))
    waves = rig.run(rig.transient(cycles * period), rig.circuit.guess)
    last = waves.axis >= (cycles - 1) * period
    time, gates = waves.axis[last], ["lo", "lo2", "lo3", "lo4"][:phases]
    turn_ons = [crossings(waves.axis, waves[voltage(gate)], 3)[-1] for gate in gates]
    spacing = (np.array(turn_ons) - turn_ons[0]) / period % 1
    assert spacing == pytest.approx(np.arange(phases) / phases, abs=0.01)

    currents = [mean(time, waves[rig.circuit.probes[f"il{n + 1}"]][last]) for n in range(phases)]
    assert max(currents) / min(currents) < 1.05

    # The rectifiers conduct k or k + 1 at a time, so their sum steps by one phase's current.
    capacitor = waves[next(p.current for p in rig.circuit.placed if p.role == "cout")][last]
    capacitor = np.clip(capacitor - mean(time, capacitor), -max(currents), max(currents))
    share = phases * mean(time, 1.0 * (waves[voltage("sw")][last] > vout / 2)) % 1
    expected = np.mean(currents) * math.sqrt(share * (1 - share))
    assert math.sqrt(mean(time, capacitor**2)) == pytest.approx(expected, rel=0.1)
    assert expected < 0.5 * iout * math.sqrt(0.6 / 0.4)  # that of a single phase


@pytest.mark.parametrize("phases", [2, pytest.param(4, marks=pytest.mark.slow)])
def test_slaves_find_their_place_from_cold(phases):
    period, options = 12.5e-6, {"phases": phases, "light_load": "forced_pwm"}
    parts = {"css": "470p", "rt": 9e9 * period, "cout": "470u"}
    made = designed("LM25122", (12, 14, 16), 20, 2, 1 / period, options=options, parts=parts)
    rig = Rig(made, Bench(vin=12, iout=2, enable_at=10e-6))
    waves = rig.run(rig.transient(20 * period), rig.circuit.cold)
    gates = ["lo", "lo2", "lo3", "lo4"][:phases]
    turn_ons = np.array([crossings(waves.axis, waves[voltage(gate)], 3)[-1] for gate in gates])
    spacing = np.sort((turn_ons - turn_ons[0]) / period % 1)
    assert spacing == pytest.approx(np.arange(phases) / phases, abs=0.01)


def test_two_phases_cross_where_asked_with_a_slaves_edge_at_the_cut():
    made = designed("LM25122", (9, 12, 20), 24, 6, 250e3, crossover=5e3, options={"phases": 2})
    measured = analyse(made, ["steady", "loop"])
    assert measured["steady"].regime == "continuous"
    assert measured["steady"].phase_currents == pytest.approx([6.1, 6.1], rel=0.025)
    assert measured["loop"].crossover == pytest.approx(5e3, rel=0.08)
    assert measured["loop"].phase_margin > 45


def sensed_and_true(made):
    """The mean and the ripple, at the sense pins and in the inductor."""
    analyser = Analyser(made)
    rig = analyser.rig
    waves = rig.run(rig.transient(1 / analyser.settled.steady.fsw), analyser.settled.orbit.state)
    signals = waves[voltage("csp", "csn")], waves[rig.circuit.probes["il"]]
    return [(mean(waves.axis, values), np.ptp(values)) for values in signals]


@pytest.mark.parametrize("mismatch", [1, 2])
def test_dcr_sensing(mismatch):
    made = example("lm25122-dcr-ovp")
    cdcr = Part(kind="capacitor", value=mismatch * made.value("cdcr"))
    made = with_parts(made, {"cdcr": cdcr})
    (sensed, sensed_ripple), (amps, ripple) = sensed_and_true(made)
    ohms = 7e-3 * 1.25e3 / (1.25e3 + made.value("rcsp"))  # equation 22
    assert sensed / amps == pytest.approx(ohms, rel=0.03)
    assert sensed_ripple / ripple == pytest.approx(ohms / mismatch, rel=0.05)
    assert check(made, "dcr_match").level == ("ok" if mismatch == 1 else "warning")


def test_over_voltage_stops_the_switching():
    made = example("lm25122-dcr-ovp", parts__cout="100u")
    period = 1 / made.predicted["fsw"]
    start = Rig(made, Bench(vin=12, iout=1)).circuit.guess
    # The divider's lower half has drifted, so the loop asks for 36 V.
    broken = with_parts(made, {"rfb1": Part(kind="resistor", value=made.value("rfb1") / 1.5)})
    rig = Rig(broken, Bench(vin=12, iout=1))
    waves = rig.run(rig.transient(50 * period), start)
    stop = crossings(waves.axis, waves[voltage("uvlo")], 1.2, rising=False)[0]
    assert np.interp(stop, waves.axis, waves[voltage("vout")]) == pytest.approx(28, rel=0.02)
    assert crossings(waves.axis, waves[voltage("lo")], 3)[-1] < stop + 4 * period < 45 * period


@pytest.mark.parametrize(("vin", "coupled"), [(6, False), (12, True), (24, False)])
def test_sepic(vin, coupled):
    made = example("lm25122-sepic", options__coupled=coupled)
    measured = analyse(made, ["steady", "loop"], vin=vin)
    steady, loop, drop = measured["steady"], measured["loop"], made.part("diode").figures["vf"]
    duty = (12 + drop) / (vin + 12 + drop)
    assert steady.vout == pytest.approx(12, rel=0.015)
    assert steady.duty == pytest.approx(duty, abs=0.025)
    assert steady.stresses["q_low"].voltage == pytest.approx(vin + 12 + drop, rel=0.05)
    assert steady.stresses["diode"].current == pytest.approx(2 / math.sqrt(1 - duty), rel=0.06)
    assert loop.phase_margin > 45
    if not coupled:
        ripple = vin * duty / (made.value("l") * steady.fsw)
        assert steady.il_ripple == pytest.approx(ripple, rel=0.06)
    if vin == 6:
        zero = 6 * (1 - steady.duty) ** 2 / (2 * math.pi * steady.duty * made.value("l") / 2)
        assert plant_phase_at(loop, zero) == pytest.approx(lag_at_rhp_zero(zero, 300e3), abs=15)


def test_coupled_sepic_gets_an_input_stiff_enough_for_its_loop():
    options = {"coupled": True}
    made = designed("LM5122", (19, 28, 37), 30, 0.55, 80e3, topology="sepic", options=options)
    for vin in (19, 37):
        assert analyse(made, ["loop"], vin=vin, model="averaged")["loop"].phase_margin > 55
    soft = with_parts(made, {"cin": Part(kind="capacitor", value=2e-6)})
    assert check(soft, "stiff_input").level == "warning"


@pytest.mark.parametrize(("vin", "turns"), [(9, 1), pytest.param(36, 0.5, marks=pytest.mark.slow)])
def test_synchronous_flyback(vin, turns):
    made = example("lm5122-flyback", parts__transformer__ratio=turns)
    measured = analyse(made, ["steady", "loop"], vin=vin)
    steady, loop, henries = measured["steady"], measured["loop"], made.value("transformer")
    reflected = 12 / turns
    duty = reflected / (vin + reflected)
    assert steady.vout == pytest.approx(12, rel=0.015)
    assert steady.duty == pytest.approx(duty, abs=0.03)
    assert steady.il_ripple == pytest.approx(vin * duty / (henries * steady.fsw), rel=0.06)
    assert steady.losses["q_high"] < 0.4 * 0.7 * 2  # far less than its body diode's
    assert loop.phase_margin > 45
    # The clamp takes at most the leakage's energy, and what the transformer adds meanwhile.
    spilled = made.part("transformer").figures["leakage"] * steady.il_peak**2 * steady.fsw / 2
    clamp = (reflected + math.sqrt(reflected**2 + 4 * made.value("rclamp") * spilled)) / 2
    assert steady.stresses["q_low"].voltage == pytest.approx(vin + clamp, rel=0.1)
    if vin == 9:
        zero = 6 * (1 - steady.duty) ** 2 / (2 * math.pi * steady.duty * henries * turns**2)
        assert plant_phase_at(loop, zero) == pytest.approx(lag_at_rhp_zero(zero, 250e3), abs=10)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("lm25122-sepic", {"options__phases": 2}, "boost"),
        ("lm5122-flyback", {"options__sensing": "dcr"}, "boost"),
        ("lm5122-flyback", {"options__isolated": True}, "can do"),
        ("lm25117", {"topology": "sepic"}, "can do: buck"),
        ("lm25122-dcr-ovp", {"parts__l__dcr": 0}, "above zero"),
        ("lm25122-dcr-ovp", {"parts__ruv2": "none"}, "over-voltage"),
    ],
)
def test_what_cannot_be_built_is_refused(name, changes, words):
    with pytest.raises(InputError, match=words):
        example(name, **changes)
