"""The steady state, against theory, the datasheets' loss formulas and plain settling."""

from dataclasses import replace

import numpy as np
import pytest
from analyses.bench import analyse, at, example, faults, says, steady
from pytest import approx  # noqa: PT013

from netgen.analyses import rig as rig_module
from netgen.analyses import settling, shooting
from netgen.analyses.analyse import Analyser
from netgen.engine.outcome import CutShortError
from netgen.errors import InputError


def assert_same(found, expected):
    assert found.regime == expected.regime
    assert found.vout == approx(expected.vout, rel=1e-3)
    assert found.vout_ripple == approx(expected.vout_ripple, rel=0.03)
    assert found.il_ripple == approx(expected.il_ripple, rel=0.03)
    assert found.efficiency == approx(expected.efficiency, abs=0.002)


@pytest.mark.sample
@pytest.mark.parametrize(
    ("name", "vout", "fsw", "ripple"),
    [("lm25117", 3.269, 226e3, 1.6), ("lm25122", 24.0, 247e3, 2.4)],
)
def test_the_datasheets_examples(name, vout, fsw, ripple):
    found = steady(name)
    assert (found.regime, found.method, faults(found)) == ("continuous", "shooting", {})
    assert found.cycles <= 80
    assert found.vout == approx(vout, rel=1e-3)
    assert found.fsw == approx(fsw, rel=0.01)
    assert found.il_ripple == approx(ripple, rel=0.04)
    assert sum(found.losses.values()) == approx(found.p_in - found.p_out, rel=0.02)
    assert max(map(abs, found.multipliers)) < 1


@pytest.mark.parametrize(
    ("name", "switch", "rectifier"),
    [("lm25117", "q_high", "q_low"), ("lm25122", "q_low", "q_high")],
)
def test_efficiency_agrees_with_the_datasheets_loss_formulas(name, switch, rectifier):
    made, found = example(name), steady(name)
    vin, vout, fsw = 12, made.predicted["vout"], made.predicted["fsw"]
    p_out = vout**2 * found.iout / made.spec.requirements.vout
    main, other = made.part(switch).figures, made.part(rectifier).figures
    if made.spec.topology == "buck":
        duty, amps, swing, sensed = vout / vin, p_out / vout, vin, 1 - vout / vin
    else:
        duty, amps, swing, sensed = 1 - vin / vout, p_out / vin, vout, 1
    ohms = duty * main["rds_on"] + (1 - duty) * other["rds_on"]
    ohms += sensed * made.value("rs") + made.part("l").figures["dcr"]
    edges, dead_times, body_diode, bias = 20e-9, 150e-9, 0.8, 4.5e-3
    lost = (
        amps**2 * ohms
        + 0.5 * swing * amps * edges * fsw
        + body_diode * amps * dead_times * fsw
        + swing * other["qrr"] * fsw
        + vin * ((main["qg"] + other["qg"]) * fsw + bias)
    )
    assert found.efficiency == approx(p_out / (p_out + lost), abs=0.015)


def test_ripple_and_stresses_follow_from_a_triangular_current():
    found = steady("lm25117")
    rms = np.hypot(found.il_mean, found.il_ripple / 12**0.5)
    assert found.stresses["l"].current == approx(rms, rel=0.005)
    assert found.losses["rs"] == approx(8e-3 * rms**2 * (1 - found.duty), rel=0.03)
    chopped = found.il_mean * (found.duty * (1 - found.duty))
    assert found.vin_ripple == approx(chopped / found.fsw / 15.4e-6, rel=0.08)
    assert found.vout_ripple == approx(np.ptp(found.waveforms["vout"]), rel=0.03)


@pytest.mark.parametrize(
    ("name", "iout", "regime"),
    [
        ("lm25117", 9, "continuous"),
        ("lm25117", 0.3, "discontinuous"),
        ("lm5022", None, "continuous"),
    ],
)
def test_shooting_agrees_with_settling(name, iout, regime):
    fast, direct = steady(name, iout=iout), steady(name, iout=iout, method="direct")
    assert (fast.method, direct.method, direct.regime) == ("shooting", "direct", regime)
    assert faults(fast) == faults(direct) == {}
    assert_same(fast, direct)


def test_too_little_ramp_is_subharmonic_with_the_ripple_that_occurs():
    found = steady("lm25117", parts__rramp="345k")  # K = 0.3
    assert (found.regime, faults(found)) == ("subharmonic", {"regime": "error"})
    assert says(found, "orbit is unstable")
    assert found.multipliers[0].real < -1
    assert found.il_ripple > 2 * steady("lm25117").il_ripple
    loop = at("lm25117", parts__rramp="345k").measure("loop")
    assert faults(loop)["loop_stability"] == "error"
    assert loop.phase_margin is None or loop.phase_margin <= 0


@pytest.mark.parametrize(("rramp", "k"), [("345k", 0.3), ("148k", 0.7)])
def test_the_current_loop_multiplies_an_error_by_one_less_the_inverse_of_k(rramp, k):
    rig = at("lm25117", parts__rramp=rramp, parts__rcomp="1k", parts__ccomp="220n").rig
    multipliers = shooting.find_orbit(rig, rig.circuit.guess).orbit.multipliers
    assert min(m.real for m in multipliers) == approx(1 - 1 / k, rel=0.1, abs=0.08)


def test_below_the_shortest_pulse_it_skips_and_says_that_it_simulated_on():
    found = steady("lm25117", vin=36, iout=0.03)
    assert (found.regime, found.method, faults(found)) == ("skipping", "direct", {})
    assert says(found, "cycle by cycle")
    assert found.vout == approx(3.269, rel=1e-3)
    assert found.il_mean == approx(0.03 * 3.269 / 3.3 + 3.269 / 4290, rel=0.05)


@pytest.mark.parametrize(
    ("name", "conditions", "regime"),
    [
        ("lm25117", {"vin": 4}, "off"),
        ("lm25117", {"iout": 18, "options__overload": "cycle_by_cycle"}, "current_limit"),
        ("lm25117", {"vin": 6, "parts__rfb2": "6.8k", "iout": 3}, "dropout"),
    ],
)
def test_a_converter_that_cannot_regulate_is_an_error(name, conditions, regime):
    found = steady(name, **conditions)
    assert (found.regime, faults(found)["regime"]) == (regime, "error")


def test_a_converter_that_is_off_holds_no_charge():
    assert steady("lm25122", vin=3, iout=0).vout < 3


def test_a_boost_passes_a_higher_input_through():
    found = steady("lm25122", vin=26)
    assert (found.regime, found.fsw, faults(found)) == ("bypass", None, {})
    assert 25 < found.vout < 26


def test_in_fold_back_the_off_time_sets_the_period():
    found = steady("lm25088", vin=5.2, iout=1)
    assert (found.method, faults(found)) == ("shooting", {})
    assert found.fsw < 0.6 * 246e3
    off_time = example("lm25088").chip["forced_off_time"]
    assert (1 - found.duty) / found.fsw == approx(off_time, rel=0.1)


def test_neighbours_share_their_state_and_give_the_same_figures():
    made, warm, cycles = example("lm25117"), None, []
    for vin, iout in [(12, 5), (12, 6), (12, 7), (14, 7), (14, 8), (12, 9)]:
        analyser = Analyser(made, vin=vin, iout=iout, warm=warm)
        found, warm = analyser.measure("steady"), analyser.warm_start
        cycles.append(found.cycles)
    assert np.mean(cycles[1:]) <= 12
    assert_same(found, steady("lm25117"))


def test_a_neighbour_with_another_forced_off_time_keeps_the_frequency():
    near, made = at("lm25117"), example("lm25117")
    near.measure("steady")
    slow = replace(made, chip=made.chip.with_values({"forced_off_time": 440e-9}))
    found = Analyser(slow, warm=near.warm_start).measure("steady")
    assert found.fsw == approx(5.2e9 / (22.1e3 + 948), rel=0.004)


def test_a_stable_neighbour_does_not_hide_an_unstable_orbit():
    near = at("lm25117")
    near.measure("steady")
    rig = Analyser(example("lm25117", parts__rramp="240k")).rig  # K = 0.43
    assert not shooting.find_orbit(rig, near.warm_start).orbit.stable


def test_figures_that_did_not_settle_say_so(monkeypatch):
    monkeypatch.setattr(settling, "SETTLING_LIMIT", 20)
    found = Analyser(example("lm25122"), method="direct").measure("steady")
    assert faults(found)["settled"] == "warning"


def test_a_run_that_ngspice_gives_up_is_tried_again(monkeypatch):
    real, decks = rig_module.simulate, []

    def fails_once(deck, *arguments, **keywords):
        decks.append(deck)
        if len(decks) == 1:
            raise CutShortError("The run was cut short.")
        return real(deck, *arguments, **keywords)

    monkeypatch.setattr(rig_module, "simulate", fails_once)
    rig = Analyser(example("lm25117")).rig
    waves = rig.run(rig.transient(1e-6), rig.circuit.guess)
    assert waves.axis[-1] == approx(1e-6)
    assert decks[0] != decks[1]


@pytest.mark.parametrize(
    ("names", "keywords", "message"),
    [
        (["stedy"], {}, 'no analysis "stedy". Did you mean steady'),
        (["steady"], {"method": "quick"}, "fast, direct"),
        (["steady"], {"vin": 0}, "vin must"),
        (["steady"], {"iout": float("nan")}, "iout must"),
    ],
)
def test_bad_arguments_are_refused(names, keywords, message):
    with pytest.raises(InputError, match=message):
        analyse(example("lm25117"), names, **keywords)
