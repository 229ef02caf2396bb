"""The switch node's ring in the design procedure."""

import math
import random

import pytest
from design.specs import check, designed

from netgen.designing.ring import Ringing, Tank

HIGH_VOLTAGE = ("LM5117", (42, 48, 62), 36, 2, 100e3)


def charge(command, *, tank, period, rising, falling, sense, slope):
    """What an ideal flyback cell delivers in a cycle, stepped in time until its cycles repeat."""
    start = 0.0
    for _ in range(400):
        on = (command - sense * start) / (slope + sense * rising / tank.henries)
        peak = start + on * rising / tank.henries
        reset = peak * tank.henries / falling
        idle = period - on - reset
        swing = math.sin(2 * math.pi * idle / tank.period) * tank.left_after(idle)
        start = -falling / tank.impedance * swing
    return peak * reset / 2


@pytest.mark.parametrize("seed", range(12))
def test_the_extremes_are_the_gain_of_cycles_stepped_in_time(seed):
    draw, period, henries = random.Random(seed), 4e-6, 20e-6
    rising, on = draw.uniform(10, 30), draw.uniform(0.5e-6, 1e-6)
    falling, sense = draw.uniform(0.6, 1) * rising, draw.choice([0, 0.1])
    slope, idle = draw.uniform(1, 2) * 1e5, period - on * (1 + rising / falling)
    ramp = slope + sense * rising / henries
    for index, swings in enumerate((20, 20.5)):  # the ring ends on one crest, then on the other
        farads = (idle / swings / (2 * math.pi)) ** 2 / henries
        siemens = 2 * farads * draw.uniform(1, 2) / idle
        tank = Tank(henries=henries, farads=farads, siemens=siemens, volts=rising + falling)
        cell = {"tank": tank, "period": period, "rising": rising, "falling": falling}
        less, more = (
            charge(ramp * on * (1 + step), sense=sense, slope=slope, **cell)
            for step in (-1e-6, 1e-6)
        )
        without_ring = (on * rising) ** 2 / (henries * falling)  # twice the charge: it is a square
        sensed = 1 - slope / ramp
        stage = Ringing(quiet=lambda s: (1, 0), idle=idle, stiffness=0, sensed=sensed, **cell)
        expected = max((more - less) / 2e-6 / without_ring, 0.3)
        assert stage.extremes()[index](0)[0] == pytest.approx(expected, rel=0.01)


def test_a_crossover_that_is_asked_for_is_kept_by_a_snubber_that_costs_little():
    made = designed(*HIGH_VOLTAGE, crossover=8e3)
    assert 0 < made.value("csnub") * 62**2 * 100e3 < 0.01 * 72
    assert made.predicted["crossover"] == pytest.approx(8e3, rel=0.1)
    assert made.predicted["ring_phase_margin"] >= 45


def test_no_snubber_is_fitted_against_the_spec_or_without_a_ring():
    refused = designed(*HIGH_VOLTAGE, crossover=8e3, parts={"csnub": "none", "rsnub": "none"})
    assert refused.value("csnub") == 0
    assert "62 V" in check(refused, "ring_margin").message
    forced = designed(*HIGH_VOLTAGE, crossover=8e3, options={"light_load": "forced_pwm"})
    assert forced.value("csnub") == 0
    assert "ring_phase_margin" not in forced.predicted


def test_a_slower_loop_gets_the_capacitance_for_a_load_step():
    made = designed("LM25088-2", (29, 35, 42), 19, 0.3, 800e3)
    crossover = made.predicted["crossover"]
    assert crossover < 800e3 / 100
    dip = 0.15 / (2 * math.pi * crossover * made.value("cout"))
    assert dip < 0.1 * 19
