"""Designs from requirements, the datasheets' examples and public boards, in the simulator."""

import pytest
from analyses.bench import analyse
from design.specs import designed, example, faults

from netgen.analyses.analyse import Analyser

# From each chip's low end to its high end. Each asks for a crossover.
ACROSS_THE_RANGE = {
    "1 V at 15 A": (("LM25117", (5, 12, 16), 1, 15, 400e3), 35e3),
    "36 V at 2 A": (("LM5117", (42, 48, 62), 36, 2, 100e3), 8e3),
    "9 V from 5 V": (("LM25122", (5, 6, 7.5), 9, 2, 500e3), 12e3),
    "90 V from 30 V": (("LM5122", (20, 30, 60), 90, 1.5, 150e3), 2.5e3),
}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    "name", [slow("1 V at 15 A"), "36 V at 2 A", "9 V from 5 V", slow("90 V from 30 V")]
)
def test_crossover_and_margins_at_every_corner(name):
    needs, crossover = ACROSS_THE_RANGE[name]
    _, (low, nominal, high), vout, iout, _ = needs
    made = designed(*needs, crossover=crossover, options={"light_load": "diode_emulation"})
    assert faults(made, "error") == {}
    assert analyse(made, ["loop"], vin=nominal)["loop"].crossover == pytest.approx(
        crossover, rel=0.15
    )
    for vin in (low, high):
        for load in (iout, iout / 10):
            measured = analyse(made, ["steady", "loop"], vin=vin, iout=load)
            assert measured["steady"].vout == pytest.approx(vout, rel=0.01), (vin, load)
            assert measured["loop"].phase_margin >= 45, (vin, load)


def test_a_ring_that_lasts_the_whole_cycle_leaves_the_loop_stable():
    needs = ("LM25088-2", (29, 35, 42), 19, 0.3, 800e3)
    measured = analyse(designed(*needs), ["steady", "loop"], vin=42, iout=0.03)
    assert measured["loop"].phase_margin >= 45
    # At the datasheet's crossover it oscillates, and the design says that it may.
    fast = designed(*needs, crossover=53e3)
    assert "ring_margin" in faults(fast, "warning")
    assert analyse(fast, ["steady"], vin=42, iout=0.03)["steady"].regime == "unstable"


@pytest.mark.parametrize(
    ("needs", "vin"),
    [
        slow(("LM25117", (8, 12, 36), 5, 3, 80e3), 8),
        (("LM25117", (8, 12, 36), 5, 3, 80e3), 36),
        slow(("LM25122", (12, 14, 16), 20, 1, 80e3), 12),
        (("LM25122", (12, 14, 16), 20, 1, 80e3), 16),
    ],
)
def test_starts_at_both_ends_of_the_input(needs, vin):
    made = designed(*needs)
    started = analyse(made, ["startup"], vin=vin)["startup"]
    ramp = made.value("css") * made.chip["vref"] / 10e-6
    assert started.vout == pytest.approx(needs[2], rel=0.01)
    assert started.startup_time == pytest.approx(ramp, rel=0.15)
    assert started.overshoot < 0.03


def test_limits_are_met():
    made = example("lm25117-requirements")
    nominal = analyse(made, ["steady", "loop"])
    assert nominal["steady"].efficiency >= 0.93
    assert nominal["loop"].phase_margin >= 55
    assert analyse(made, ["steady"], vin=36)["steady"].vout_ripple <= 10e-3


# The datasheets' 1.3 on the on-resistance is for heating, which the simulation leaves out. They
# take the switch's rise and fall times from its maker; 10 ns each is usual for these parts.
EDGES, BODY_DIODE = 20e-9, 0.8


def test_buck_efficiency_by_the_datasheets_formulas():
    parts = {
        "parts__q_high": {"rds_on": "8m", "qg": "20n"},
        "parts__q_low": {"rds_on": "4m", "qg": "38n"},
        "parts__l__dcr": "5m",
    }
    vin, vout, iout, fsw = 12, 3.269, 9, 225.6e3
    duty = vout / vin
    conduction = iout**2 * (duty * 8e-3 + (1 - duty) * (4e-3 + 8e-3) + 5e-3)  # 26, 33, 34
    supply = vin * (58e-9 * fsw + 4.8e-3)  # 35, through the regulator
    switching = 0.5 * vin * iout * EDGES * fsw  # 36
    expected = vout * iout / (vout * iout + conduction + supply + switching)
    steady = analyse(example("lm25117", **parts), ["steady"])["steady"]
    assert steady.efficiency == pytest.approx(expected, abs=0.015)


def test_boost_efficiency_by_the_datasheets_formulas():
    vin, vout, iout, fsw = 12, 24, 4.5, 246.6e3
    iin = vout * iout / vin
    conduction = iin**2 * (4e-3 + 4e-3 + 7e-3)  # 40 and 42, the sense resistor and the winding
    switching = 0.5 * vout * iin * EDGES * fsw  # 41
    dead_time = BODY_DIODE * iin * 160e-9 * fsw  # 43
    recovery = vout * 40e-9 * fsw  # 44
    supply = vin * (2 * 38e-9 * fsw + 4e-3)
    lost = conduction + switching + dead_time + recovery + supply
    steady = analyse(example("lm25122", parts__q_high__qrr="40n"), ["steady"])["steady"]
    assert steady.efficiency == pytest.approx(vout * iout / (vout * iout + lost), abs=0.015)


def test_pre_boost_board():
    made = example("boards/lm25122-pre-boost")
    boosting = Analyser(made, vin=6).measure("steady")
    assert boosting.vout == pytest.approx(8.99, rel=0.002)
    assert boosting.fsw == pytest.approx(471e3, rel=0.01)
    passing = Analyser(made, vin=13.5).measure("steady")
    assert passing.regime == "bypass"
    assert passing.vout > 13.3  # through the channel, not the body diode
    assert [check for check in passing.checks if check.level == "error"] == []


@pytest.mark.sample
def test_53_volt_board():
    steady = Analyser(example("boards/lm5122-53v")).measure("steady")
    assert steady.vout == pytest.approx(53.5, rel=0.002)
    assert steady.fsw == pytest.approx(224e3, rel=0.01)


def test_the_margin_holds_where_the_lm5022s_pulse_ends_within_the_blanking():
    made = designed("LM5022", (19, 26, 33), 8.3, 0.92, 2e6, topology="flyback")
    measured = analyse(made, ["steady", "loop"], vin=33, iout=0.046)
    assert measured["steady"].duty / measured["steady"].fsw < 90e-9
    assert measured["loop"].phase_margin >= 45
