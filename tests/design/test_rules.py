"""Each rule fails when it should, and then gives its figure, its limit and a remedy."""

import pytest
from design.specs import check, example, faults

BUCK, BOOST = "lm25117", "lm25122"
# The example, a change, the check, its level, and words from the figure, limit and remedy.
BROKEN = [
    (BUCK, {"requirements__vin_max": 54}, "vin_range", "error", ["54 V", "42 V", "LM5117"]),
    (BUCK, {"requirements__vin_min": 4}, "vin_range", "error", ["4 V", "4.5 V", "Narrow"]),
    (BUCK, {"parts__rt": "4k"}, "fsw_range", "error", ["1.05 MHz", "750 kHz", "rt"]),
    (BUCK, {"parts__rt": "30k"}, "fsw", "warning", ["168 kHz", "230 kHz", "Change rt"]),
    (BUCK, {"options__sync": "120k"}, "sync", "error", ["0.532", "0.6", "closer"]),
    (BUCK, {"parts__rfb1": "1.2k"}, "vout", "error", ["2.96 V", "5 %", "rfb1"]),
    (BUCK, {"parts__rramp": "345k"}, "k_factor", "error", ["0.3", "0.5", "Lower rramp"]),
    (BUCK, {"parts__rramp": "170k"}, "k_factor", "warning", ["0.61", "0.7", "Lower rramp"]),
    (BUCK, {"parts__cramp": "3.3n"}, "cramp_range", "warning", ["3.3 nF", "2 nF", "Lower"]),
    (BUCK, {"parts__rs": "15m"}, "current_limit", "error", ["7.36 A", "9 A", "Lower rs"]),
    (BUCK, {"parts__rs": "11m"}, "current_limit", "warning", ["8.59 A", "9 A", "Lower rs"]),
    (BUCK, {"parts__css": "4.7n"}, "startup_current", "warning", ["15.3 A", "13.4 A", "css"]),
    (BUCK, {"parts__l__isat": 9}, "saturation", "error", ["9 A", "9.97 A", "isat"]),
    (BUCK, {"parts__l__isat": 12}, "saturation", "warning", ["12 A", "15.5 A", "isat"]),
    (BUCK, {"parts__ruv1": "5k"}, "uvlo", "error", ["13.8 V", "6 V", "ruv1"]),
    (BUCK, {"parts__ruv1": "100k"}, "uvlo_pin", "warning", ["24.7 V", "15 V", "zener"]),
    (BUCK, {"parts__rcomp": "56k"}, "rcomp_range", "warning", ["56 kΩ", "40 kΩ", "Scale"]),
    (BUCK, {"parts__ccomp": "100p"}, "loop_margins", "warning", ["45°", "crossover"]),
    (BUCK, {"parts__q_low": {"vds_max": 30}}, "rating_q_low", "error", ["30 V", "36 V", "higher"]),
    (BUCK, {"parts__cin__0__voltage": 25}, "rating_cin", "error", ["25 V", "36 V", "higher"]),
    (BUCK, {"parts__q_low": {"qg": "300n"}}, "vcc_load", "error", ["42 mA", "gate charge"]),
    (BUCK, {"requirements__ambient": 120}, "dissipation", "error", ["125", "options.vcc"]),
    (BUCK, {"options__vcc": "output"}, "vcc_range", "error", ["2.9 V", "4.5 V", "internal"]),
    (BUCK, {"requirements__vout_ripple": "2m"}, "vout_ripple_estimate", "warning", ["2 mV"]),
    (BUCK, {"requirements__efficiency": 0.99}, "efficiency_estimate", "warning", ["99 %", "fsw"]),
    (BUCK, {"parts__rt": "6.2k", "parts__rfb1": "6k"}, "min_on_time", "warning", ["100 ns", "fsw"]),
    (BUCK, {"bench__source_resistance": 0.5}, "source_resistance", "error", ["500 mΩ", "vin_min"]),
    (BUCK, {"bench__source_inductance": "5u"}, "source_resonance", "warning", ["electrolytic"]),
    ("lm25122-dcr-ovp", {"parts__l__dcr": "1m"}, "dcr_signal", "warning", ["2.5", "more dcr"]),
    ("lm25122-dcr-ovp", {"requirements__vout_ovp": 24.5}, "ovp", "warning", ["25.2 V", "Raise"]),
    ("lm5122-flyback", {"options__light_load": "skip_cycle"}, "synchronous", "warning", ["body"]),
    ("lm5117", {"requirements__vin_min": 12.5}, "min_off_time", "error", ["320 ns", "vin_min"]),
    (BOOST, {"requirements__vin_min": 4}, "vin_range", "error", ["4 V", "4.5 V", "options.vcc"]),
    (BOOST, {"parts__rt": "10k"}, "fsw_range", "error", ["900 kHz", "600 kHz", "rt"]),
    (BOOST, {"parts__rslope": "1M"}, "k_factor", "error", ["0.443", "0.5", "Lower rslope"]),
    (BOOST, {"parts__rslope": "15k"}, "rslope_range", "warning", ["15 kΩ", "19.2 kΩ", "Raise"]),
    (BOOST, {"parts__rslope": "4k"}, "comp_range", "error", ["3.6 V", "Raise rslope"]),
    (BOOST, {"parts__rs": "8m"}, "current_limit", "error", ["4.5 A", "Lower rs"]),
    (BOOST, {"parts__cres": "0.1u"}, "restart_delay", "warning", ["4 ms", "7.5 ms", "cres"]),
    (BOOST, {"parts__rfb1": "1k"}, "vout_range", "error", ["62.1 V", "50 V", "LM5122"]),
    (BOOST, {"parts__cboot": "10n"}, "cboot", "warning", ["10 nF", "76 nF", "Raise"]),
    (BOOST, {"requirements__vin_max": 30, "options__light_load": "skip_cycle"}, "bypass",
     "warning", ["24 V", "forced_pwm"]),
]  # fmt: skip


@pytest.mark.parametrize(("name", "changes", "id", "level", "words"), BROKEN)
def test_broken_rule(name, changes, id, level, words):
    assert id not in faults(example(name), level)
    verdict = check(example(name, **changes), id)
    assert verdict.level == level
    assert [word for word in words if word not in verdict.message] == []


@pytest.mark.parametrize("name", [BUCK, BOOST])
def test_ids_are_unique(name):
    ids = [each.id for each in example(name).checks]
    assert len(ids) == len(set(ids))


def test_an_outside_supply_lets_a_boost_run_from_a_lower_input():
    made = example(BOOST, requirements__vin_min=3.5, options__vcc=12)
    assert check(made, "vin_range").level == "ok"
    assert "dvin" in made.parts


def test_bypass_is_no_fault():
    made = example("boards/lm25122-pre-boost")
    assert faults(made, "warning", "error") == {}
    assert made.spec.options.light_load == "forced_pwm"


def test_53_volt_board_warns_of_its_restart_delay():
    made = example("boards/lm5122-53v")
    assert list(faults(made, "warning", "error")) == ["restart_delay"]
    assert made.predicted["restart_delay"] == pytest.approx(1.9e-3, rel=0.02)


def test_53_volt_board_is_too_much_for_the_lm25122():
    assert (
        "50 V" in faults(example("boards/lm5122-53v", controller="LM25122"), "error")["vout_range"]
    )
