"""Signals over one period as sums of Legendre polynomials."""

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from netgen.measure.signals import Array


def legendre_terms(time: Array, values: Array, period: float, count: int) -> Array:
    """The first coefficients, along the last axis, of a signal from 0 to `period`.

    They are integrated piece by piece, so the shift of an edge counts in full however small.
    """
    time = np.concatenate([[0.0], time])
    values = np.concatenate([values[..., :1], values], axis=-1)
    points, weights = leggauss(count // 2 + 1)
    terms = np.zeros((*values.shape[:-1], count))
    for share, weight in zip((points + 1) / 2, weights / 2, strict=True):
        shapes = legvander(2 * (time[:-1] + share * np.diff(time)) / period - 1, count - 1)
        terms += (weight * np.diff(time) * (values[..., :-1] + share * np.diff(values))) @ shapes
    return terms * (2 * np.arange(count) + 1) / period


def sine_terms(turns: Array, count: int) -> Array:
    """The coefficients of a complex sine that makes so many turns in the period; a row each."""
    points, weights = leggauss(16)
    sines = np.exp(1j * np.pi * np.outer(turns, points + 1))
    return np.asarray((sines * weights) @ legvander(points, count - 1) * (np.arange(count) + 0.5))


def fourier_weights(turns: Array, count: int) -> Array:
    """What each coefficient adds to the Fourier term that makes so many turns; a row each."""
    return np.asarray(sine_terms(turns, count).conj() / (2 * np.arange(count) + 1))


def stretching_weights(turns: Array, count: int) -> Array:
    """Likewise for a repeating signal whose periods lengthen as a sine, by a share of one.

    A longer period stretches its own cycle, and delays all those that follow.
    """
    step, column = 1e-5, turns[:, None]
    longer, shorter = ((1 + s) * fourier_weights((1 + s) * turns, count) for s in (step, -step))
    delay = -2j * np.pi * column / (np.exp(2j * np.pi * column) - 1)
    weights = (longer - shorter) / (2 * step) + delay * fourier_weights(turns, count)
    weights[:, 0] = 0  # exactly so for a constant, which is far larger than the ripple
    return np.asarray(weights)
