"""The LM5022's boost, simulated, against its datasheet ZHCSES8."""

import math

import numpy as np
import pytest
from analyses.bench import analyse
from design.specs import example
from models.oscilloscope import capture

from netgen.analyses.analyse import Analyser

VOUT = 1.25 * (1 + 20e3 / 649)
PERIOD = 33.2e3 * 5.77e-11 + 80e-9


def steady(made, **point):
    return analyse(made, ["steady"], **point)["steady"]


@pytest.fixture(scope="module")
def nominal():
    return Analyser(example("lm5022"))


@pytest.mark.sample
def test_the_example_gives_39_8_v_at_501_khz_with_85_mv_of_ripple_at_9_v():
    found = steady(example("lm5022"), vin=9)
    assert (found.regime, found.method) == ("continuous", "shooting")
    assert found.vout == pytest.approx(39.8, rel=0.002)
    assert found.fsw == pytest.approx(501e3, rel=0.003)
    assert found.vout_ripple == pytest.approx(0.085, rel=0.03)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_its_efficiency_is_the_datasheets_with_the_output_voltage_switched(nominal):
    lost = 0.972 - 0.114 + 0.5 * 40 * 1.5 * 22e-9 * 500e3
    assert nominal.measure("steady").efficiency == pytest.approx(20 / (20 + lost), abs=0.015)


def test_its_loop_is_equations_42_to_52_with_the_gain_of_a_third():
    loop = analyse(example("lm5022"), ["loop"], vin=16)["loop"]
    s, off = 2j * math.pi * loop.crossover, 16 / 40.5
    q = 1 / (math.pi * (off - 0.5 + off * 45e-6 * 5670 * 500e3 / (0.1 * 16 / 33e-6)))
    x = s / (math.pi * 500e3)
    stage = 0.33 * off * 80 / 0.2 * (1 - s / (2 * math.pi * 61e3)) / (1 + s * 40 * 9.4e-6)
    network = (1 + s * 3010 * 120e-9) / (s * 20e3 * 120e-9 * (1 + s * 3010 * 560e-12))
    gain = stage / (1 + x / q + x * x) * network
    assert abs(gain) == pytest.approx(1, rel=0.08)
    assert loop.phase_margin == pytest.approx(180 + np.angle(gain, deg=True), abs=5)


def test_it_starts_when_the_soft_start_lets_comp_reach_its_level(nominal):
    comp = 1.4 + (0.1 * 1.77 + 45e-6 * 5670 * 0.66) / 0.33
    start = nominal.measure("startup")
    assert start.startup_time == pytest.approx((comp - 0.55) * 10e-9 / 10e-6, rel=0.15)
    assert start.overshoot < 0.03
    waves = start.waveforms
    # Until SS reaches 0.85 V, the load draws its share of the input through the diode.
    assert waves["il"][waves["time"] < 0.8e-3].max() < 0.5
    assert np.interp(0.8e-3, waves["time"], waves["vout"]) == pytest.approx(13.8 - 0.4, abs=0.1)
    assert np.interp(1.2e-3, waves["time"], waves["comp"]) == pytest.approx(1.2 + 0.55, abs=0.03)


@pytest.mark.parametrize("rs2", [3570, 5000])
def test_the_slope_current_in_the_sense_resistors_lowers_the_current_limit(rs2):
    """Equation 40, and what the inductor gains during the filter's and the driver's delays."""
    changes = {"parts.rs2": rs2, "parts.l.isat": None}
    scope = capture("lm5022", changes, 9, 1.0, 25).last(3)
    on_time = (
        scope.falls("gate")[-1]
        - scope.rises("gate")[scope.rises("gate") < scope.falls("gate")[-1]][-1]
    )
    limit = (0.5 - 45e-6 * (2100 + rs2) * on_time / PERIOD) / 0.1 + 9 / 33e-6 * 150e-9
    assert scope["limit"].max() > 0.5
    assert scope["il"].max() == pytest.approx(limit, rel=0.03)


def test_without_enough_slope_it_oscillates_at_half_the_frequency():
    changes = {"parts.rs2": "none", "parts.l.value": "15u"}
    scope = capture("lm5022", changes, 9, 0.5, 30).last(12)
    rises, falls = scope.rises("gate"), scope.falls("gate")
    on_times = falls[falls > rises[0]][:8] - rises[:8]
    assert np.abs(np.diff(on_times)).mean() > 0.1 * PERIOD


def test_a_spike_inside_the_blanking_does_not_end_the_pulse_and_a_later_one_does():
    def on_time(after):
        spike = f"Ispike 0 cs PULSE(0 1m {rise + after:.6g} 2n 2n 25n 1)"
        scope = capture("lm5022", {}, 13.8, 0.5, 2, extra=spike).between(rise - 50e-9)
        return scope.falls("out")[0] - rise

    rise = capture("lm5022", {}, 13.8, 0.5, 2).rises("out", 0.5)[1]
    assert on_time(20e-9) == pytest.approx(0.66 * PERIOD, rel=0.1)
    assert on_time(150e-9) < 300e-9


def test_at_a_low_input_vcc_comes_through_the_bypass_switch():
    scope = capture("lm5022", {"parts.cvcc": "100n"}, 8, 0.2, 20).last(4)
    amps = 3.5e-3 + 27e-9 / PERIOD
    assert scope.mean("vcc") == pytest.approx(8 - 53 * amps, abs=0.1)


def test_an_external_clock_and_an_external_vcc():
    found = steady(example("lm5022", options__sync="600k", options__vcc=10))
    assert found.regime == "continuous"
    assert found.fsw == pytest.approx(600e3, rel=0.002)
    assert found.vout == pytest.approx(VOUT, rel=0.002)
    assert found.losses["controller"] == pytest.approx(10 * (3.5e-3 + 600e3 * 37e-9), rel=0.1)


def test_with_an_external_vcc_it_runs_from_3_v():
    changes = {"requirements__vin_min": 3, "requirements__vout": 12, "options__vcc": 10}
    made = example("lm5022-sepic", requirements__iout=0.3, requirements__vin_max=12, **changes)
    assert steady(made, vin=3).vout == pytest.approx(12, rel=0.015)


def test_with_uvlo_held_low_it_stands_by_on_350_microamps():
    scope = capture("lm5022", {}, 24, 0.01, 20, cold=True, enable_at=1.0).last(5)
    assert scope["out"].max() < 0.1
    assert scope["ss"].max() < 0.01
    assert scope.mean("vbias#branch") == pytest.approx(350e-6, rel=0.03)


def test_too_hot_it_stops_and_lets_vcc_fall():
    changes = {"options.junction_temperature": 170, "parts.cvcc": "100n"}
    scope = capture("lm5022", changes, 13.8, 0.5, 50).last(40)
    assert scope["out"].max() < 0.1
    assert scope["ss"][-1] < 0.01
    assert scope["vcc"][-1] < scope["vcc"][0] - 0.1


def test_the_valve_supply_gives_211_v_at_149_khz_discontinuously():
    found = steady(example("boards/lm5022-valve-supply"))
    assert found.regime == "discontinuous"
    assert found.vout == pytest.approx(211, rel=0.002)
    assert found.fsw == pytest.approx(149e3, rel=0.003)
    lossless = math.sqrt(2 * 0.015 * (212 - 12) / (33e-6 * 149e3))
    assert lossless < found.il_peak < 1.12 * lossless


def test_at_211_v_its_diode_never_conducts_backwards():
    """A junction far from ground can pass the simulator's relative tolerance in a false state."""
    scope = capture("boards/lm5022-valve-supply", {}, 12, 0.015, 10)
    assert scope["il"].min() > -0.3
    assert np.ptp(scope["vout"]) < 1
