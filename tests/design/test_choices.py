"""How parts are chosen: preferred values, pinned parts, and the spec's limits."""

import subprocess
import sys

import eseries
import pytest
from design.specs import EXAMPLES, check, designed, example, faults
from hypothesis import given, settings
from hypothesis import strategies as st

from netgen.designing.design import with_parts
from netgen.errors import InputError
from netgen.parts.part import Part
from netgen.parts.preferred import preferred

BUCK = ("LM25117", (9, 12, 36), 5, 5, 250e3)
BOOST = ("LM25122", (9, 12, 20), 24, 3, 250e3)


@given(st.floats(1e-12, 1e7), st.sampled_from(["E6", "E12", "E24", "E96"]))
def test_preferred_values_bracket_the_value(value, series):
    down, near, up = (preferred(value, series, way) for way in ("down", "nearest", "up"))
    assert down <= value * (1 + 1e-8)
    assert up >= value * (1 - 1e-8)
    assert near in (down, up)
    assert len(list(eseries.erange(eseries.ESeries[series], down * 0.9999, up * 1.0001))) <= 2


@pytest.mark.parametrize("vout", [1.0, 1.8, 3.3, 5, 7.77, 12])
def test_no_e96_pair_is_closer(vout):
    made = designed("LM25117", (18, 24, 36), vout, 5, 250e3)
    tops, bottoms = eseries.erange(eseries.E96, 10, 99), list(eseries.erange(eseries.E96, 0.1, 999))
    best = min(abs(0.8 * (1 + top / bottom) - vout) for top in tops for bottom in bottoms)
    assert abs(0.8 * (1 + made.value("rfb2") / made.value("rfb1")) - vout) <= best + 2e-6 * vout


def test_later_steps_use_pinned_parts():
    made = designed(*BUCK, parts={"l": "23.4u", "rs": "11m", "cramp": "1n", "rfb1": "1.234k"})
    assert (made.value("l"), made.part("l").pinned) == (23.4e-6, True)
    assert made.part("rramp").computed == pytest.approx(23.4e-6 / (1e-9 * 11e-3 * 10))
    assert made.part("rfb2").computed == pytest.approx(1234 * (5 / 0.8 - 1))


def test_a_pinned_timing_resistor_sets_the_frequency_designed_for():
    made = designed(*BOOST, parts={"rt": "18k"})
    assert made.part("l").computed == pytest.approx(12 * 0.5 / (0.3 * 6 * 500e3))


def test_figures_without_a_value_are_kept():
    part = designed(*BUCK, parts={"l": {"dcr": "9m"}}).part("l")
    assert (part.figures["dcr"], part.pinned) == (9e-3, False)
    assert "dcr" not in part.assumed
    assert "rcore" in part.assumed


@pytest.mark.parametrize("needs", [BUCK, BOOST])
@pytest.mark.parametrize(
    ("limit", "id"),
    [
        ({"vout_ripple": "15m"}, "vout_ripple_estimate"),
        ({"vin_ripple": "40m"}, "vin_ripple_estimate"),
        ({"phase_margin": 65}, "loop_margins"),
    ],
)
def test_design_aims_for_a_limit(needs, limit, id):
    assert check(designed(*needs, **limit), id).level == "ok"


def test_design_aims_for_an_efficiency_just_out_of_reach():
    plain = designed(*BUCK)
    made = designed(*BUCK, efficiency=plain.predicted["efficiency"] + 0.002)
    assert check(made, "efficiency_estimate").level == "ok"


def test_a_part_that_an_option_displaces_is_named():
    made = example("lm25117", options__overload="latch")
    assert "cres" not in made.parts
    assert "latch" in check(made, "unused_cres").message


def test_hiccup_without_its_capacitor_is_refused():
    with pytest.raises(InputError, match=r"parts\.cres.*options\.overload"):
        designed(*BUCK, parts={"cres": "none"})


def test_a_low_outside_supply_turns_the_regulator_off():
    made = designed("LM25117", (9, 12, 36), 6, 5, 250e3, options={"vcc": "output"})
    pin = 6 * made.value("rvccdis1") / (made.value("rvccdis1") + made.value("rvccdis2"))
    assert 1.29 < pin < 1.5


def test_swapping_a_part_designs_nothing_anew():
    before = designed(*BUCK)
    after = with_parts(before, {"rramp": Part(kind="resistor", value=4 * before.value("rramp"))})
    assert [role for role in before.parts if before.parts[role] != after.parts[role]] == ["rramp"]
    assert check(after, "k_factor").level == "error"


@settings(max_examples=40)
@given(
    controller=st.sampled_from(["LM25117", "LM5117", "LM25122", "LM5122"]),
    low=st.floats(7, 16),
    span=st.floats(1, 1.9),
    ratio=st.floats(2, 3),
    iout=st.floats(0.2, 6),
    fsw=st.floats(80e3, 500e3),
)
def test_requirements_in_range_break_no_rule(controller, low, span, ratio, iout, fsw):
    vout = low / ratio if "117" in controller else low * ratio
    made = designed(controller, (low, low * (1 + span) / 2, low * span), vout, iout, fsw)
    # The chip's zero-cross threshold is a large part of a very small buck's ripple.
    assert faults(made, "warning", "error").keys() <= ({"zero_cross"} if iout < 0.5 else set())


@settings(max_examples=60)
@given(
    name=st.sampled_from(["lm25117", "lm25122"]),
    role=st.sampled_from(["rt", "l", "rs", "rfb1", "rfb2", "rcomp", "ccomp", "css", "ruv1"]),
    factor=st.sampled_from([0.03, 0.1, 0.3, 3, 10, 30]),
    alone=st.booleans(),
)
def test_a_wild_part_is_judged_or_refused(name, role, factor, alone):
    value = factor * example(name).value(role)
    try:
        made = example(name, **({"parts": {role: value}} if alone else {f"parts__{role}": value}))
    except InputError as error:
        assert "parts." in str(error)  # noqa: PT017
    else:
        assert made.value(role) == pytest.approx(value)
        assert not any("n/a" in each.message for each in made.checks)


def test_designing_needs_no_numpy():
    script = (
        "import sys; from netgen.designing.design import design; "
        "from netgen.spec.load import load_spec; "
        "[design(load_spec(path)) for path in sys.argv[1:]]; sys.exit('numpy' in sys.modules)"
    )
    paths = [EXAMPLES / "lm25117.toml", EXAMPLES / "lm25122.toml"]
    assert subprocess.run([sys.executable, "-c", script, *paths], check=False).returncode == 0
