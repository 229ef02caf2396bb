"""The inverting buck-boost, simulated, against textbook theory."""

import math

import numpy as np
import pytest
from analyses.bench import analyse
from design.specs import designed, example, faults

from netgen.analyses.analyse import Analyser

VIN, IOUT = 9, 2


@pytest.fixture(scope="module")
def made():
    return example("lm25088-inverting")


@pytest.fixture(scope="module")
def lowest(made):
    return Analyser(made, vin=VIN)


def test_conversion_ratio_ripple_and_stresses(made, lowest):
    found = lowest.measure("steady")
    volts, drop = -found.vout, made.part("diode").figures["vf"]
    assert volts == pytest.approx(12, rel=0.015)
    duty = (volts + drop) / (VIN + volts + drop)
    mean = IOUT / (1 - duty)
    assert found.duty == pytest.approx(duty, rel=0.025)
    assert found.il_mean == pytest.approx(mean, rel=0.025)
    assert found.il_ripple == pytest.approx(VIN * duty / (made.value("l") * found.fsw), rel=0.03)
    esr = made.part("cout").figures["esr"] / made.part("cout").count
    sag = IOUT * duty / (found.fsw * made.value("cout"))
    assert found.vout_ripple == pytest.approx(sag + esr * mean, rel=0.1)
    stress = found.stresses
    assert stress["q_high"].voltage == pytest.approx(VIN + volts + drop, rel=0.03)
    assert stress["diode"].voltage == pytest.approx(VIN + volts, rel=0.03)
    assert stress["q_high"].current == pytest.approx(mean * math.sqrt(duty), rel=0.05)
    assert stress["cout"].current == pytest.approx(IOUT * math.sqrt(duty / (1 - duty)), rel=0.05)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_the_plant_has_the_textbook_right_half_plane_zero(made, lowest):
    """Past the output pole the gain stops falling, as at any zero, while the phase falls on."""
    loop, duty, load = lowest.measure("loop"), lowest.measure("steady").duty, 12 / IOUT
    zero = load * (1 - duty) ** 2 / (2 * math.pi * duty * made.value("l"))

    def at(curve, hertz):
        return np.interp(math.log(hertz), np.log(loop.frequency), curve)

    lift = at(loop.plant_gain, zero) - at(loop.plant_gain, zero / 10) + 20
    assert lift == pytest.approx(3.0, abs=0.7)
    lag = at(loop.plant_phase, zero / 10) - at(loop.plant_phase, zero)
    pole = (1 + duty) / (2 * math.pi * load * made.value("cout"))
    half, damping = made.predicted["fsw"] / 2, math.pi * (made.predicted["k_factor"] - 0.5)

    def textbook_lag(hertz):
        sampling = math.atan2(damping * hertz / half, 1 - (hertz / half) ** 2)
        return math.degrees(math.atan(hertz / zero) + math.atan(hertz / pole) + sampling)

    assert lag == pytest.approx(textbook_lag(zero) - textbook_lag(zero / 10), abs=4)


def test_it_keeps_its_margin_at_every_corner(made, lowest):
    assert lowest.measure("loop").phase_margin >= 45
    for vin, iout in ((24, 2), (9, 0.2), (24, 0.2)):
        found = analyse(made, ["steady", "loop"], vin=vin, iout=iout)
        assert found["steady"].vout == pytest.approx(-12, rel=0.015)
        assert found["loop"].phase_margin >= 45


def test_a_design_from_requirements_starts_up_and_takes_a_load_step():
    made = designed("LM25088-2", (10, 12, 15), -5, 1, 100e3, soft_start=2e-3, crossover=4e3)
    found = analyse(made, ["loop", "startup", "load_step"])
    assert found["loop"].crossover == pytest.approx(4e3, rel=0.15)
    assert found["startup"].vout == pytest.approx(-5, rel=0.015)
    assert found["startup"].startup_time == pytest.approx(2e-3, rel=0.15)
    step = found["load_step"]
    dip = abs(step.size) / (2 * math.pi * 4e3 * made.value("cout"))
    assert step.undershoot == pytest.approx(dip, rel=0.35)


@pytest.mark.parametrize(
    ("board", "vout", "fsw", "regime"),
    [
        ("lm25088-minus-22v", 1.205 * (1 + 28.7 / 1.65), 998e3, "continuous"),
        ("lm25088-reset-supply", 1.205 * (1 + 35.7 / 1.65), 320e3, "discontinuous"),
    ],
)
def test_the_public_boards_regulate(board, vout, fsw, regime):
    assert faults(example(f"boards/{board}"), "error") == {}
    found = analyse(example(f"boards/{board}", parts__cdither="none"), ["steady"])["steady"]
    assert found.regime == regime
    assert found.vout == pytest.approx(-vout, rel=0.003)
    assert found.fsw == pytest.approx(fsw, rel=0.01)
