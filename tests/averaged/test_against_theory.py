"""The averaged circuit against textbook results and the datasheets' equations."""

import math

import numpy as np
import pytest

from netgen.analyses.analyse import Analyser
from netgen.designing.design import design
from netgen.netlist.bench import AcSweep
from netgen.spec.load import load_spec, with_changes


@pytest.fixture
def analyser(examples):
    def make(example, changes=None, **point):
        spec = with_changes(load_spec(examples / f"{example}.toml"), changes or {})
        return Analyser(design(spec), model="averaged", **point)

    return make


def ramp_for(k):
    """LM25117 equation 4, with the example's L, CRAMP and RS."""
    return {"parts.rramp": 6.8e-6 / (k * 820e-12 * 8e-3 * 10)}


def at(loop, curve, frequency):
    return np.interp(frequency, loop.frequency, getattr(loop, curve))


def errors(measured):
    return {check.id for check in measured.checks if check.level == "error"}


@pytest.mark.parametrize("k", [0.7, 1, 2])
def test_the_double_pole_has_the_datasheets_q(analyser, k):
    made = analyser("lm25117", ramp_for(k), vin=24)
    probes, half = made.rig.circuit.probes, made.measure("steady").fsw / 2
    waves = made.rig.run(AcSweep(start=half / 10, stop=half, per_decade=1), made.settled.state)
    closed = (waves[probes["il"]] / waves[probes["comp"]])[-1] * 10 * 8e-3
    assert abs(closed) == pytest.approx(1 / (math.pi * (k - 0.5)), rel=0.1)
    assert np.angle(closed, deg=True) == pytest.approx(-90, abs=8)


def test_too_little_ramp_is_subharmonic(analyser):
    made = analyser("lm25117", ramp_for(0.3))
    steady, loop = made.measure("steady"), made.measure("loop")
    assert (steady.regime, steady.il_ripple, errors(steady)) == ("subharmonic", None, {"regime"})
    assert (loop.phase_margin, errors(loop)) == (None, {"loop_stability", "regime"})


def test_too_much_gain_is_unstable(analyser):
    made = analyser("lm25122", {"parts.rcomp": "1.5M", "parts.chf": "22p"}, vin=9)
    assert made.measure("steady").regime == "unstable"
    assert made.measure("loop").phase_margin < 0


@pytest.mark.parametrize(("henries", "regime"), [(2e-6, "continuous"), (200e-6, "unstable")])
def test_a_lead_oscillates_where_middlebrook_says(analyser, henries, regime):
    """The converter's input is -4.7 ohm. The filter peaks at L/(RC): 1.3 ohm, and 130 ohm."""
    leads = {"bench.source_inductance": henries, "bench.source_resistance": 0.1}
    assert analyser("lm25117", leads).measure("steady").regime == regime


def test_discontinuous_duty(analyser):
    made = analyser("lm25117", iout=0.3)
    assert "averaged_ring" in {check.id for check in made.measure("loop").checks}
    steady = made.measure("steady")
    vout, amps = steady.vout, steady.il_mean
    ideal = math.sqrt(2 * 6.8e-6 * steady.fsw * amps * vout / (12 * (12 - vout)))
    assert (steady.regime, steady.duty) == ("discontinuous", pytest.approx(ideal, rel=0.02))


def test_forced_pwm_stays_continuous_with_no_load(analyser):
    steady = analyser("lm25117", {"options.light_load": "forced_pwm"}, iout=0).measure("steady")
    assert steady.regime == "continuous"
    assert steady.duty == pytest.approx(steady.vout / 12, rel=0.02)
    assert steady.il_peak == pytest.approx(steady.il_ripple / 2, rel=0.02)


def test_output_impedance_is_the_capacitors_over_the_return_difference(analyser):
    loop = analyser("lm25117", {"options.load": "current"}).measure("loop")
    for frequency in (3e3, 20e3, 50e3):
        s = 2j * math.pi * frequency
        bank = 1 / (1 / (5e-3 + 1 / (s * 680e-6)) + s * 44e-6)
        gain = -(10 ** (at(loop, "gain", frequency) / 20))
        gain *= np.exp(1j * np.radians(at(loop, "phase", frequency)))
        expected = abs(bank / (1 + gain))
        assert at(loop, "output_impedance", frequency) == pytest.approx(expected, rel=0.08)


def test_a_boosts_line_rejection(analyser):
    """With COMP still, the input moves the output current, and that flows in the impedance."""
    made = analyser("lm25122")
    steady, loop, parts = made.measure("steady"), made.measure("loop"), made.rig.design
    period, off = 1 / steady.fsw, steady.vin / steady.vout
    slope = 6e9 / parts.value("rslope") / (10 * parts.value("rs"))
    moved = slope * period / steady.vout + (2 * off - 1) * period / (2 * parts.value("l"))
    siemens = steady.il_mean / steady.vout + off * moved
    expected = -20 * math.log10(siemens * at(loop, "output_impedance", 200))
    assert at(loop, "line_rejection", 200) == pytest.approx(expected, abs=0.7)


def test_a_load_step_dips_by_what_the_crossover_allows(analyser):
    made = analyser("lm25088")
    step, loop = made.measure("load_step"), made.measure("loop")
    expected = step.size / (2 * math.pi * loop.crossover * made.rig.design.value("cout"))
    assert 0.7 * expected < step.undershoot < 1.2 * expected
    assert step.settling_time > 0


def test_a_line_step_follows_the_rejection(analyser):
    made = analyser("lm25122")
    step, loop = made.measure("line_step"), made.measure("loop")
    most = step.size * 10 ** (-loop.line_rejection[loop.frequency < loop.crossover].min() / 20)
    assert 0.6 * most < step.overshoot < 1.2 * most


def test_the_lm25117s_limit_and_hiccup(analyser):
    made = analyser("lm25117", vin=36)
    found, fsw = made.measure("overload"), made.measure("steady").fsw
    assert found.restart_delay == pytest.approx(256 / fsw, rel=0.03)
    assert found.off_time == pytest.approx(0.47e-6 * 1.25 / 10e-6, rel=0.02)
    assert found.il_peak == pytest.approx(0.12 / 8e-3 + 36 * 100e-9 / 6.8e-6, rel=0.05)
    assert found.recovery_time == pytest.approx(47e-9 * 0.8 / 10e-6, rel=0.05)


def test_the_lm25122s_pause_is_122_delays(analyser):
    found = analyser("lm25122-dcr-ovp").measure("overload")
    assert found.off_time / found.restart_delay == pytest.approx(122, rel=0.03)


@pytest.mark.parametrize(
    ("example", "changes", "point", "regime"),
    [
        ("lm25117", {}, {"vin": 4}, "off"),
        ("lm25117", {"options.junction_temperature": 170}, {}, "off"),
        ("lm25117", {}, {"iout": 0.001}, "skipping"),
        ("lm25117", {}, {"iout": 20}, "hiccup"),
        ("lm25117", {"options.overload": "cycle_by_cycle"}, {"iout": 20}, "current_limit"),
        ("lm25088", {}, {"vin": 5, "iout": 0.5}, "dropout"),
        ("lm25122", {}, {"vin": 28}, "bypass"),
        ("lm5022", {}, {"iout": 2}, "current_limit"),
    ],
)
def test_regimes(analyser, example, changes, point, regime):
    made = analyser(example, changes, **point)
    assert made.measure("steady").regime == regime
    assert made.measure("loop").crossover is None


def test_res_at_vcc_lets_it_start(analyser):
    found = analyser("lm25117", {"options.overload": "cycle_by_cycle"}).measure("startup")
    assert found.startup_time == pytest.approx(47e-9 * 0.8 / 10e-6, rel=0.05)


@pytest.mark.parametrize(("sync", "lowest"), [(None, 1 / 3), (280e3, 1)])
def test_the_lm25088_folds_back_unless_it_is_clocked(analyser, sync, lowest):
    made = analyser("lm25088", {"options.sync": sync} if sync else {}, vin=5, iout=0.5)
    steady = made.measure("steady")
    assert steady.fsw == pytest.approx(lowest * made.rig.design.predicted["fsw"], rel=0.01)
    assert steady.duty == pytest.approx(1 - 280e-9 * steady.fsw, abs=1e-3)


def test_phases_share_the_load(analyser):
    changes = {"options.phases": 4, "options.sync": 250e3}
    steady = analyser("lm25122-two-phase", changes).measure("steady")
    assert steady.fsw == pytest.approx(250e3, rel=1e-4)
    assert steady.phase_currents == pytest.approx([steady.p_out / steady.vin / 4] * 4, rel=0.03)
