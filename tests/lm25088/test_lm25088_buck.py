"""The LM25088's buck, simulated, against its datasheet's figures and equations."""

import pytest
from analyses.bench import analyse
from design.specs import designed, example

from netgen.analyses.analyse import Analyser
from netgen.analyses.march import March

VOUT = 1.205 * (1 + 5.11 / 1.62)
FSW = 1 / (24.9e3 * 152e-12 + 280e-9)


@pytest.fixture(scope="module")
def nominal():
    return Analyser(example("lm25088"))


def steady(made, **point):
    return analyse(made, ["steady"], **point)["steady"]


@pytest.mark.sample
def test_the_example_gives_5_01_v_at_246_khz(nominal):
    found = nominal.measure("steady")
    assert (found.regime, found.method) == ("continuous", "shooting")
    assert found.vout == pytest.approx(5.01, rel=0.002)
    assert found.fsw == pytest.approx(246e3, rel=0.005)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_its_efficiency_is_that_of_equations_23_to_26(nominal):
    dcr = example("lm25088").part("l").figures["dcr"]
    duty = (VOUT + 0.5 + 7 * (dcr + 0.01)) / 12.5
    lost = 49 * (duty * 7.5e-3 + (1 - duty) * 0.01 + dcr) + (1 - duty) * 7 * 0.5
    lost += 0.5 * 12 * 7 * 22e-9 * FSW + 12 * (3.2e-3 + 30e-9 * FSW)
    assert nominal.measure("steady").efficiency == pytest.approx(35 / (35 + lost), abs=0.015)


def test_its_loop_crosses_where_the_fitted_parts_put_it_and_not_at_the_15_khz_target(nominal):
    """The datasheet's gains give 9.9 kHz with all 564 uF, and 11 kHz with its 500 uF."""
    loop = nominal.measure("loop")
    assert loop.crossover == pytest.approx(18 / 5.11 / (6.283 * 0.1 * 564e-6), rel=0.1)
    assert loop.phase_margin > 70


def test_it_starts_in_about_2_4_ms(nominal):
    start = nominal.measure("startup")
    charging_vcc = 4.0 * 1.1e-6 / 30e-3
    assert start.startup_time == pytest.approx(0.98 * 2.41e-3 + charging_vcc, rel=0.02)
    assert start.overshoot < 0.015


def test_in_dropout_the_frequency_falls_to_keep_the_forced_off_time():
    found = steady(example("lm25088"), vin=5.4, iout=3)
    assert found.vout == pytest.approx(VOUT, rel=0.002)
    assert found.fsw < 0.9 * FSW
    assert (1 - found.duty) / found.fsw == pytest.approx(280e-9, rel=0.1)


def test_at_light_load_it_conducts_discontinuously_with_the_textbook_peak():
    found = steady(example("lm25088"), iout=0.3)
    assert found.regime == "discontinuous"
    peak = (2 * 0.3 / (6.8e-6 * FSW * (1 / 7 + 1 / 5.35))) ** 0.5
    assert found.il_peak == pytest.approx(peak, rel=0.05)
    assert sum(found.losses.values()) == pytest.approx(found.p_in - found.p_out, rel=0.02)


def test_an_external_clock_and_an_outside_vcc():
    found = steady(example("lm25088", options__sync="280k", options__vcc=10), vin=36)
    assert found.fsw == pytest.approx(280e3, rel=0.002)
    assert found.vout == pytest.approx(VOUT, rel=0.002)
    gate = 10 * 30e-9 * 280e3
    assert found.losses["controller"] == pytest.approx(36 * 3.2e-3 + gate, rel=0.15)


def test_a_short_makes_it_hiccup_and_recover():
    quick = {"parts__cres": "2.2n", "parts__css": "3.3n", "parts__rcomp": "3k6"}
    quick |= {"parts__cout": [{"value": "47u"}], "parts__ccomp": "10n"}
    found = analyse(example("lm25088", **quick), ["overload"])["overload"]
    assert found.restart_delay == pytest.approx(2.2e-9 * 24e3, rel=0.1)  # equation 22
    assert found.off_time == pytest.approx(2.2e-9 * 1.0 / 1.2e-6, rel=0.02)
    assert found.recovery_time < 1e-3
    assert 7 < found.current_limit < 12
    assert found.il_peak == pytest.approx(12 + 12 * 280e-9 / 6.8e-6, rel=0.05)


@pytest.mark.parametrize(
    ("vin", "vout", "iout", "fsw", "crossover"),
    [((4.5, 5, 14), 1.5, 8, 400e3, 25e3), ((28, 32, 42), 24, 2, 100e3, 5e3)],
)
def test_a_design_from_requirements_holds_at_every_corner(vin, vout, iout, fsw, crossover):
    made = designed("LM25088-2", vin, vout, iout, fsw, crossover=crossover)
    for volts in (vin[0], vin[2]):
        for amps in (iout, iout / 10):
            found = analyse(made, ["steady", "loop"], vin=volts, iout=amps)
            assert found["steady"].vout == pytest.approx(vout, rel=0.015)
            assert found["loop"].phase_margin >= 45
            if amps == iout:
                assert found["loop"].crossover == pytest.approx(crossover, rel=0.15)


@pytest.mark.parametrize(("rail", "trips"), [(8.8, False), (10.5, True)])
def test_a_rail_that_lifts_vin_trips_the_vds_protection_where_the_check_says(rail, trips):
    needs = {"requirements__vin_min": 7.4, "requirements__vin_nom": 7.4}
    made = example("lm25088", options__vcc=rail, **needs)
    assert [c.id for c in made.checks if c.level == "error"] == ["vds_limit"] * trips
    rig = Analyser(made).rig
    duties = March(rig, rig.circuit.guess).advance(16).duties
    assert (duties[-4:].max() < 0.1) == trips
