"""The measurements, on waveforms whose figures are known in closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.polynomial.legendre import legval

from netgen.measure import bode, legendre, patterns, response, signals

seeds = st.integers(0, 2**32 - 1)
quick = settings(max_examples=30)


def jagged(seed, count=60):
    """Uneven samples from 0 to 1, and edges that cut them anywhere."""
    draw = np.random.default_rng(seed)
    time = np.sort(np.concatenate([[0, 1], draw.random(count)]))
    return time, draw.normal(size=count + 2), np.sort(draw.random(5))


def densely(time, values, start, stop):
    fine = np.union1d(np.linspace(start, stop, 4001), time[(time > start) & (time < stop)])
    return fine, np.interp(fine, time, values)


@quick
@given(seeds)
def test_integrals_extremes_and_shares_agree_with_dense_sampling(seed):
    time, values, edges = jagged(seed)
    areas = signals.integrals(time, values, edges)
    lows, highs = signals.extremes(time, values, edges)
    shares = signals.share_above(time, values, 0.2, edges)
    for row in range(4):
        fine, dense = densely(time, values, *edges[row : row + 2])
        assert areas[row] == pytest.approx(np.trapezoid(dense, fine), abs=1e-9)
        assert (lows[row], highs[row]) == pytest.approx((dense.min(), dense.max()))
        above = np.trapezoid(1.0 * (dense > 0.2), fine) / np.ptp(fine)
        assert shares[row] == pytest.approx(above, abs=0.005)


@quick
@given(seeds)
def test_thinning_keeps_every_extreme(seed):
    time, values, _ = jagged(seed, 500)
    kept = signals.peak_indices(time, [values], np.linspace(0, 1, 11))
    assert len(kept) <= 30
    assert {values.argmin(), values.argmax()} <= set(kept)


@quick
@given(seeds, st.floats(-5, 5))
def test_ripple_does_not_see_a_drift(seed, slope):
    time, _, edges = jagged(seed)
    time = np.union1d(time, edges)
    values = np.sin(40 * time)
    drifting = signals.ripples(time, values + slope * time, edges)
    assert drifting == pytest.approx(signals.ripples(time, values, edges), abs=1e-9)


@pytest.mark.parametrize("frequency", [2e6, 20e6, 200e6])
def test_the_low_pass_is_one_pole_at_20_mhz(frequency):
    time = np.linspace(0, 1, 40001) ** 1.5 * 2e-6
    filtered = signals.low_pass(time, np.cos(2 * np.pi * frequency * time))
    gain = signals.phasor(time, filtered, frequency, 1e-6, 2e-6)
    assert gain == pytest.approx(1 / (1 + 1j * frequency / 20e6), rel=2e-3)


def test_a_first_order_rise():
    time = np.linspace(0, 10, 5001)
    rising = 2 - 5 * np.expm1(-time)
    assert response.rise_time(time, rising, 7) == pytest.approx(np.log(9), rel=1e-4)
    assert response.settling_time(time, rising, 7, 0.1) == pytest.approx(np.log(50), rel=1e-4)
    assert response.settling_time(time, rising, 8, 0.1) is None
    assert response.overshoot(rising, 7) == 0


@pytest.mark.parametrize("final", [3.0, -3.0])
def test_a_second_order_overshoot(final):
    time, damping = np.linspace(0, 30, 9001), 0.4
    ring = np.sqrt(1 - damping**2)
    shape = 1 - np.exp(-damping * time) * np.sin(ring * time + np.arccos(damping)) / ring
    expected = np.exp(-np.pi * damping / ring)
    assert response.overshoot(final * shape, final) == pytest.approx(expected, rel=1e-4)


@given(st.floats(0.05, 0.9), st.floats(0.01, 100))
def test_a_slow_tail_is_not_taken_for_settled(ratio, to_go):
    levels = [to_go / ratio**2, to_go / ratio, to_go]
    assert not (to_go > 1.001 and response.has_settled(levels, 1.0))
    assert response.has_settled([1e-6 * level for level in levels], 1.0)


def test_margins_of_an_integrator_with_two_poles():
    frequency = np.geomspace(1, 1e5, 400)
    s = 1j * frequency / 1e3
    loop = -0.625 / (s * (1 + s) ** 2)  # unity at s = 0.5j; the phase is gone at s = 1j
    found = bode.margins(frequency, bode.decibels(loop), bode.degrees(loop, 90))
    assert found.crossover == pytest.approx(500, rel=1e-3)
    assert found.phase_margin == pytest.approx(90 - 2 * np.degrees(np.arctan(0.5)), abs=0.05)
    assert found.gain_margin == pytest.approx(20 * np.log10(2 / 0.625), abs=0.01)


def test_a_gain_that_never_crosses_has_no_margins():
    frequency = np.geomspace(1, 1e3, 10)
    found = bode.margins(frequency, np.full(10, -3.0), np.full(10, 90.0))
    assert found == bode.Margins(None, None, None)


@quick
@given(seeds)
def test_legendre_terms_recover_a_cubic(seed):
    terms = np.random.default_rng(seed).normal(size=4)
    time = np.linspace(0, 1, 2001) ** 2 * 4e-6
    found = legendre.legendre_terms(time, legval(time / 2e-6 - 1, terms), 4e-6, 4)
    assert found == pytest.approx(terms, abs=1e-4)


@given(st.floats(0, 0.5))
def test_below_half_a_turn_a_sine_is_a_cubic(turns):
    place = np.linspace(-1, 1, 50)
    cubic = legval(place, legendre.sine_terms(np.array([turns]), 4)[0])
    assert np.abs(cubic - np.exp(1j * np.pi * turns * (place + 1))).max() < 0.06


@quick
@given(st.integers(1, 9))
def test_a_sawtooth_whose_period_wavers_gains_the_term_of_its_integral(turns):
    cycles, depth = 20, 1e-5
    lengths = 1 + depth * np.cos(2 * np.pi * turns * np.arange(cycles) / cycles)
    starts, s = np.cumsum(lengths) - lengths, 2j * np.pi * turns / cycles
    falls = np.exp(-s * lengths)
    teeth = np.exp(-s * starts) * (2 * (1 - falls) / (lengths * s**2) - (1 + falls) / s)
    found = legendre.stretching_weights(np.array([turns / cycles]), 4)[0, 1]
    assert depth * found == pytest.approx(2 * teeth.sum() / cycles, rel=1e-3, abs=1e-10)


@pytest.mark.parametrize(
    ("corners", "rests"), [([2, 1, 0], False), ([2, 0, 0], True), ([3, 1, 1], True)]
)
def test_conduction_mode(corners, rests):
    time = np.linspace(0, 1, 101)
    current = np.interp(time, [0, 0.5, 1], corners)
    assert patterns.is_discontinuous(time, current, 0, 1) == rests


def test_patterns():
    assert patterns.repeat_length(np.tile([1.0, 2, 5], 6), 0.01) == 3
    assert patterns.repeat_length(np.arange(20.0), 0.01) is None
    assert patterns.alternates(np.tile([1.0, 2], 8))
    assert not patterns.alternates(np.sin(np.arange(60) / 5))
    assert list(patterns.burst_starts(np.array([1, 0, 0, 1, 1, 0, 1], bool))) == [3, 6]
