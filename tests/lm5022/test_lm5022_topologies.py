"""The SEPIC and the flyback against textbook theory, with parts of little loss."""

import math
import re

import numpy as np
import pytest
from analyses.bench import analyse
from design.specs import check, designed, example
from models.oscilloscope import capture

from netgen.analyses.analyse import Analyser

FSW = 1 / (84.5e3 * 5.77e-11 + 80e-9)
DROP = 0.4
COMMON = {
    "rt": "84.5k",
    "rs": 0.05,
    "q_low": {"rds_on": "5m", "qg": "10n"},
    "diode": {"vf": DROP, "at": 2},
    "cout": {"value": "100u", "esr": "0.2m"},
}
WINDING = {"dcr": "5m", "rcore": "20k"}


def sepic(henries=47e-6, coupled=False, **parts):
    inductors = {
        role: {"value": henries, **WINDING} for role in (["l"] if coupled else ["l", "l2"])
    }
    parts = COMMON | inductors | {"ccouple": {"value": "47u", "esr": "1m"}} | parts
    options = {"coupled": coupled}
    return designed(
        "LM5022", (8, 12, 24), 12, 1, FSW, topology="sepic", options=options, parts=parts
    )


def flyback(henries=47e-6, leakage=0.3e-6, **parts):
    transformer = {"value": henries, "ratio": 2, "leakage": leakage, **WINDING}
    parts = COMMON | {"transformer": transformer} | parts
    return designed("LM5022", (9, 12, 18), 24, 0.5, FSW, topology="flyback", parts=parts)


def steady(made, **point):
    return analyse(made, ["steady"], **point)["steady"]


@pytest.mark.parametrize("vin", [8, 12, pytest.param(24, marks=pytest.mark.sample)])
def test_a_sepic_regulates_below_at_and_above_its_output(vin):
    found, duty = steady(sepic(), vin=vin), (12 + DROP) / (vin + 12 + DROP)
    assert found.regime == "continuous"
    assert found.vout == pytest.approx(12, rel=0.005)
    assert found.duty == pytest.approx(duty, abs=0.01)
    assert found.il_mean == pytest.approx(duty / (1 - duty), rel=0.04)
    assert found.il_ripple == pytest.approx(vin * duty / (47e-6 * FSW), rel=0.03)
    ripple = 2 * vin * duty / (47e-6 * FSW)
    short = max(1 - (1 / (1 - duty) - ripple / 2), 0)  # of the load, when the diode stops
    charge = (duty + (1 - duty) * short**2 / (2 * ripple)) / FSW
    assert found.vout_ripple == pytest.approx(charge / 100e-6, rel=0.05)
    assert found.stresses["q_low"].voltage == pytest.approx(vin + 12 + DROP, rel=0.02)
    assert found.stresses["diode"].voltage == pytest.approx(vin + 12, rel=0.02)
    assert found.stresses["ccouple"].voltage == pytest.approx(vin, rel=0.02)
    assert found.stresses["ccouple"].current == pytest.approx((duty / (1 - duty)) ** 0.5, rel=0.08)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_coupling_the_inductors_halves_their_ripple():
    """With capacitors so large that their ripple drives no current round the leakage."""
    large = {"value": "220u", "esr": "1m"}
    found = steady(sepic(coupled=True, ccouple=large, cin=large))
    assert found.regime == "continuous"
    assert found.il_ripple == pytest.approx(12 * 0.508 / (2 * 47e-6 * FSW), rel=0.03)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_a_coupled_inductor_saturates_by_the_sum_of_its_currents():
    """The windings carry 2 A together and 1 A each; at isat the slope inductance is 70 %."""
    found = steady(sepic(coupled=True, l={"value": "47u", "isat": 2.05, **WINDING}))
    assert found.il_ripple == pytest.approx(12 * 0.508 / (2 * 0.7 * 47e-6 * FSW), rel=0.1)


def test_the_damping_network_stills_the_coupling_capacitors_ring():
    def ring_left(changes):
        scope = capture("lm5022-sepic", changes, 12, 1.5, 90, state={"ccouple": 13, "cdamp": 13})
        late = scope.last(40)
        times = late.rises("gate")
        return np.ptp(np.interp(times - 0.3e-6, late.time, late["sw"] - late["anode"]))

    undamped = ring_left({"parts.rdamp": "none"})
    assert undamped > 0.8
    assert ring_left({}) < undamped / 3


def test_in_a_dead_short_the_current_passes_the_limit_but_not_the_designs_estimate():
    made = example("lm5022-sepic")
    scope = capture("lm5022-sepic", {}, 24, 1, 120, fault_profile=((0, 0), (1e-6, 500)))
    estimate = float(re.search(r"up to ([0-9.]+) A", check(made, "short_circuit").message)[1])
    assert 0.5 / made.value("rs") < 0.6 * estimate < scope["il_sum"].max() < estimate


def test_a_flyback_follows_its_turns_ratio():
    found, reflected = steady(flyback()), (24 + DROP) / 2
    duty = reflected / (12 + reflected)
    assert found.regime == "continuous"
    assert found.vout == pytest.approx(24, rel=0.005)
    assert found.duty == pytest.approx(duty, abs=0.015)
    assert found.il_mean == pytest.approx(2 * 0.5 / (1 - duty), rel=0.04)
    assert found.il_ripple == pytest.approx(12 * duty / (47e-6 * FSW), rel=0.03)
    assert found.vout_ripple == pytest.approx(0.5 * duty / (100e-6 * FSW), rel=0.05)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)
    waves = found.waveforms
    resting = np.interp(0.95 / FSW, waves["time"] - waves["time"][0], waves["sw"])
    assert resting == pytest.approx(12 + reflected, rel=0.02)
    assert 24 + 2 * 12 < found.stresses["diode"].voltage < 2 * (24 + 2 * 12)


@pytest.mark.parametrize("leakage", [0.5e-6, 2e-6])
def test_the_clamp_settles_where_its_resistor_burns_the_leakages_energy(leakage):
    found = steady(flyback(leakage=leakage, rclamp=680, cclamp="1u"))
    volts = found.stresses["cclamp"].voltage
    drain = volts + 0.5
    spilled = leakage * found.il_peak**2 * FSW / 2 * volts / (drain - (24 + DROP) / 2)
    # The leakage's own damping and the drain's capacitance take the rest.
    assert 0.7 * spilled < volts**2 / 680 < spilled
    assert found.stresses["q_low"].voltage == pytest.approx(12 + drain, rel=0.03)


def test_a_discontinuous_flyback_stores_each_cycles_energy():
    found = steady(flyback(henries=10e-6, leakage=50e-9), iout=0.2)
    assert found.regime == "discontinuous"
    assert found.il_peak == pytest.approx(math.sqrt(2 * 24.4 * 0.2 / (10e-6 * FSW)), rel=0.04)


@pytest.mark.parametrize(
    ("made", "turns", "ohms"),
    [(lambda: sepic(150e-6, coupled=True), 1, 12), (lambda: flyback(150e-6), 2, 48)],
    ids=["sepic", "flyback"],
)
def test_the_right_half_plane_zero_is_where_theory_puts_it(made, turns, ohms):
    """With the poles divided out, the plant has 45 degrees of lag there, and 3 dB more gain."""
    made, duty = made(), 0.51
    zero = (1 - duty) ** 2 * ohms / turns**2 / (2 * math.pi * duty * 150e-6)
    loop, s = analyse(made, ["loop"])["loop"], 2j * math.pi * zero
    ramp = 45e-6 * FSW * (2000 + made.value("rs1") + made.value("rs2"))
    k = (1 - duty) * (1 + ramp / (0.05 * 12 / 150e-6))
    poles = (s * 100e-6 + (1 + duty) / ohms) * (1 + s * (k - 0.5) / FSW)
    without = 0.33 * (1 - duty) / (turns * 0.05) / poles
    gain, phase = (np.interp(zero, loop.frequency, x) for x in (loop.plant_gain, loop.plant_phase))
    assert gain - 20 * math.log10(abs(without)) == pytest.approx(3, abs=1)
    assert (phase - np.angle(without, deg=True) + 90) % 180 - 90 == pytest.approx(-45, abs=4)


@pytest.fixture(scope="module")
def isolated():
    return Analyser(example("lm5022-flyback-isolated"))


def test_the_shunt_reference_sets_an_isolated_output(isolated):
    made, found = isolated.rig.design, isolated.measure("steady")
    assert found.vout == pytest.approx(
        1.24 * (1 + made.value("rfb2") / made.value("rfb1")), rel=0.01
    )
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)
    (chip,) = (placed for placed in isolated.rig.circuit.placed if placed.role == "controller")
    assert chip.nodes[made.chip.pins.index("FB")] == "0"


def test_the_auxiliary_winding_takes_vcc_off_the_regulator(isolated):
    found, turns = isolated.measure("steady"), isolated.rig.design.part("transformer").figures
    vcc = found.waveforms["vcc"].mean()
    assert vcc == pytest.approx(12.5 * turns["aux_ratio"] / turns["ratio"] - 0.4, rel=0.03)
    internal = steady(example("lm5022-flyback-isolated", options__vcc="internal"))
    assert found.losses["controller"] < 0.6 * internal.losses["controller"]


def test_the_isolated_compensator_is_the_optocouplers_gain_with_an_integrator(isolated):
    made, loop = isolated.rig.design, isolated.measure("loop")
    s, pullup = 2j * math.pi * loop.frequency, 5.2 / 1.1e-3
    textbook = pullup / made.value("rled") / (1 + s * pullup * 2.2e-9)
    textbook *= 1 + 1 / (s * made.value("rfb2") * made.value("cshunt"))
    shown = (loop.frequency > 100) & (loop.frequency < 20e3)
    assert loop.compensator_gain[shown] == pytest.approx(
        20 * np.log10(abs(textbook[shown])), abs=0.6
    )
