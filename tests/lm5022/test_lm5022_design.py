"""The LM5022's design procedure and rules. Equation numbers are those of ZHCSES8."""

import math

import pytest
from design.specs import check, designed, example, faults
from hypothesis import given, settings
from hypothesis import strategies as st

from netgen.controllers.lm5022 import stage, supply
from netgen.designing.single_ended import Cell
from netgen.errors import InputError

# A duty of 12.5 / 72.5 at 2 MHz is 86 ns.
FAST_STEP_DOWN = {"requirements__vin_max": 60, "requirements__fsw": "2M", "parts__l": "47u"}


def near(printed):
    return pytest.approx(printed, rel=0.02)


def at(vin, **changes):
    return example("lm5022", requirements__vin_nom=vin, **changes).predicted


@pytest.mark.parametrize(
    ("role", "printed"),
    [
        ("rt", 33.2e3),  # equation 1
        ("l", 15.4e-6),  # equations 11 and 15, the greater
        ("cin", 4.9e-6),  # equation 34
        ("rs2", 3598),  # equation 41
        ("ccomp", 125e-9),
        ("chf", 530e-12),
        ("rfb1", 649),
    ],
)
def test_the_computed_parts_are_the_worked_ones(role, printed):
    assert example("lm5022").part(role).computed == near(printed)


def test_the_sense_resistor_computes_to_68_milliohms():
    assert example("lm5022", parts__rs2=None).part("rs").computed == near(0.068)


@pytest.mark.parametrize(
    ("vin", "figure", "printed"),
    [
        (9, "duty", 0.78),
        (9, "il_mean", 2.3),
        (9, "il_peak", 2.51),
        (9, "vout_ripple", 0.085),
        (16, "duty", 0.60),
        (16, "il_mean", 1.25),
        (16, "il_ripple", 0.58),
        (16, "cin_current", 0.170),
        (16, "rhp_zero", 61e3),
        (13.8, "duty", 0.66),
        (13.8, "il_mean", 1.5),
        (13.8, "il_ripple", 0.55),
    ],
)
def test_the_operating_points_are_the_worked_ones(vin, figure, printed):
    assert at(vin)[figure] == near(printed)


def test_the_worked_numbers_that_leave_out_the_resistive_drops():
    low = Cell(vin=9, vout=40, fsw=500e3, henries=33e-6, stacked=True).at(0.5)
    assert low.ripple == near(0.425)  # equation 17
    assert low.duty * low.mean**2 * 0.1 == near(0.4)  # equation 39
    assert at(9)["rs_power"] == pytest.approx(0.4, rel=0.06)


def test_0_96_microfarads_give_the_ripple_that_is_allowed():
    assert at(9, parts__cout={"value": "0.96u", "esr": 0})["vout_ripple"] == pytest.approx(
        0.8, rel=0.025
    )


def test_the_output_capacitors_current_is_equation_30_without_its_allowance_of_13_percent():
    assert at(9)["cout_current"] == near(1.08 / 1.13)


def test_the_chips_loss_is_equation_55():
    assert supply.dissipation(example("lm5022"), 13.8) == near(0.235)


def test_the_loop_has_the_gain_of_a_third_that_the_datasheet_omits():
    """Equations 43 and 46 at 16 V, times 0.33 and R1 over RFB2."""
    crossover = (0.4 * 80 / 0.2) * 0.33 * 423 * 3.01 / 20
    assert at(16)["crossover"] == pytest.approx(crossover, rel=0.06)


@pytest.mark.parametrize("name", ["lm5022", "boards/lm5022-valve-supply"])
def test_published_designs_raise_no_error(name):
    assert not faults(example(name), "error")


def test_the_valve_supply_is_judged_as_discontinuous():
    made = example("boards/lm5022-valve-supply")
    assert made.predicted["highest_duty"] < 0.6
    assert "discontinuous" in check(made, "k_factor").message


def test_a_boost_beyond_the_duty_limit_is_designed_discontinuous():
    made = designed("LM5022", (9, 12, 15), 180, 0.02, 150e3)
    boundary = 9**2 * 0.95 / (2 * 150e3 * 180 * 0.02)
    assert made.value("l") < 0.7 * boundary
    assert "rs2" not in made.parts
    assert not faults(made, "warning", "error")


@settings(max_examples=25)
@given(
    topology=st.sampled_from(["boost", "sepic", "flyback"]),
    vin=st.floats(7, 28),
    span=st.floats(1, 2),
    gain=st.floats(1.2, 6),
    watts=st.floats(1, 20),
    fsw=st.floats(100e3, 1e6),
    variant=st.booleans(),
)
def test_designs_from_requirements_pass_every_rule(topology, vin, span, gain, watts, fsw, variant):
    vout = vin * span * gain if topology == "boost" else 5 * gain
    options = {"sepic": {"coupled": variant}, "flyback": {"isolated": variant}}.get(topology, {})
    inputs = (vin, vin * (1 + span) / 2, vin * span)
    made = designed("LM5022", inputs, vout, watts / vout, fsw, topology=topology, options=options)
    assert not faults(made, "warning", "error")


def test_without_a_margin_the_limit_clears_full_load_in_the_worst_specimen():
    made = designed("LM5022", (9, 12, 16), 40, 0.5, 500e3)
    point = stage.full_load(made, 9)
    ramp = 0.137 / 2000 * (2000 + made.value("rs1") + made.value("rs2")) * point.duty
    assert 0.38 < made.value("rs") * point.peak + ramp < 0.434


@given(
    vin=st.floats(5, 60),
    vout=st.floats(3, 200),
    iout=st.floats(1e-3, 5),
    henries=st.floats(1e-6, 1e-3),
    turns=st.floats(0.1, 10),
)
def test_a_lossless_cell_conserves_energy_and_flux_in_either_mode(vin, vout, iout, henries, turns):
    point = Cell(vin=vin, vout=vout, fsw=200e3, henries=henries, turns=turns, drop=0).at(iout)
    assert vin * point.mean * point.duty == pytest.approx(vout * iout)
    assert point.ripple == pytest.approx(vout / turns * point.reset / (200e3 * henries))
    assert point.valley >= -1e-12
    assert point.duty + point.reset <= 1 + 1e-9


@pytest.mark.parametrize(
    ("name", "changes", "id", "level"),
    [
        ("lm5022", {"requirements__vin_min": 5}, "vin_range", "error"),
        ("lm5022", {"requirements__vin_max": 45}, "bypass", "warning"),
        ("lm5022", {"parts__rt": "6.65k"}, "vcc_load", "error"),
        ("lm5022", {"parts__rs2": "none", "parts__l": "10u"}, "k_factor", "error"),
        ("lm5022", {"parts__rs": 0.15}, "current_limit", "error"),
        ("lm5022", {"parts__l__isat": 2}, "saturation", "error"),
        ("lm5022", {"parts__diode__vr_max": 30}, "rating_diode", "error"),
        ("lm5022", {"parts__ccs": "10n"}, "sense_filter", "warning"),
        ("lm5022", {"parts__ccs": "none"}, "sense_filter", "warning"),
        ("lm5022", {"parts__q_low__rds_on": 1}, "switch_drop", "error"),
        ("lm5022", {"options__sync": "400k"}, "sync", "error"),
        ("lm5022", {"options__vcc": "output"}, "vcc_range", "error"),
        ("lm5022", {"requirements__vin_min": 6, "parts__q_low__qg": "50n"}, "vcc_start", "error"),
        ("boards/lm5022-valve-supply", {"parts__l": "1m"}, "max_duty", "warning"),
        ("lm5022-sepic", FAST_STEP_DOWN, "blanking", "error"),
        ("lm5022-sepic", {"parts__ccouple": "470n"}, "coupling_ripple", "warning"),
        ("lm5022-sepic", {"parts__rdamp": "none"}, "coupling_damping", "warning"),
        ("lm5022-sepic", {"parts__l2__isat": 1}, "saturation_l2", "error"),
        ("lm5022-sepic", {"parts__q_low__vds_max": 30}, "rating_q_low", "error"),
        ("lm5022-sepic-coupled", {"parts__ccouple": "470n"}, "coupling_resonance", "warning"),
        ("lm5022-flyback", {"parts__rclamp": 100}, "clamp", "warning"),
        ("lm5022-flyback", {"parts__rclamp": "none"}, "clamp", "warning"),
        ("lm5022-flyback", {"parts__cclamp": "1n"}, "clamp_ripple", "warning"),
        ("lm5022-flyback", {"parts__q_low__vds_max": 40}, "rating_q_low", "error"),
        ("lm5022-flyback", {"parts__diode__vr_max": 150}, "rectifier_ringing", "warning"),
        ("lm5022-flyback-isolated", {"parts__rled": "10k"}, "led_current", "error"),
        (
            "lm5022-flyback-isolated",
            {"parts__shunt": 2.495, "parts__rbias": "none"},
            "shunt_bias",
            "warning",
        ),
        ("lm5022-flyback-isolated", {"parts__transformer__aux_ratio": 0.7}, "vcc_range", "error"),
    ],
)
def test_each_rule_catches_its_fault(name, changes, id, level):
    assert check(example(name, **changes), id).level == level


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("lm5022", {"requirements__restart_time": "1 ms"}, "requirements.restart_time"),
        ("lm5022", {"parts__rs": None, "parts__rs2": "20k"}, "parts.rs2"),
        ("lm5022", {"parts__l__leakage": "1u"}, "parts.l.leakage"),
        ("lm5022-sepic-coupled", {"parts__l__leakage": "100u"}, "parts.l.leakage"),
        ("lm5022-sepic", {"parts__cdamp": "none", "parts__rdamp": 2}, "parts.cdamp"),
        ("lm5022-flyback", {"parts__transformer__leakage": "100u"}, "parts.transformer.leakage"),
        ("lm5022-flyback", {"parts__dclamp": "none", "parts__rclamp": "1k"}, "parts.dclamp"),
        ("lm5022-flyback-isolated", {"options__vcc": "output"}, "options.vcc"),
        ("lm5022-flyback-isolated", {"requirements__vout": 2.4}, "requirements.vout"),
    ],
)
def test_what_cannot_be_built_is_refused_by_its_key(name, changes, key):
    with pytest.raises(InputError, match=key):
        example(name, **changes)


def test_an_external_clock_gets_a_slower_oscillator():
    made = designed("LM5022", (9, 12, 16), 24, 1, 400e3, options={"sync": 400e3})
    assert 1 / (made.value("rt") * 5.77e-11 + 80e-9) * 675 / 600 < 400e3


def test_an_isolated_design_keeps_its_pinned_parts():
    pins = {"shunt": 2.495, "opto": "150 %", "rfb2": "38.3k", "rfb1": "10k", "rled": "2.2k"}
    made = example("lm5022-flyback-isolated", **{f"parts__{k}": v for k, v in pins.items()})
    assert made.predicted["vout"] == pytest.approx(2.495 * 4.83, rel=0.005)
    assert (made.value("rled"), made.value("opto")) == (2200, 1.5)
    assert "rcomp" not in made.parts
    assert 1.1 / made.value("rbias") > 1e-3


def test_the_sepics_damping_is_the_characteristic_impedance_with_four_times_the_capacitor():
    made = example("lm5022-sepic")
    impedance = math.sqrt((made.value("l") + made.value("l2")) / made.value("ccouple"))
    assert made.value("rdamp") == pytest.approx(impedance, rel=0.1)
    assert made.value("cdamp") >= 4 * made.value("ccouple")
