"""Trend and seasonal terms of a series with gaps, and how far they can be trusted.

The terms are those of ordinary least squares. Their covariance is that which such a fit has when the
noise is partly white and partly first-order autoregressive. A record does not fix that mixture well, so
the covariance is averaged over a grid of mixtures, each weighted by its restricted likelihood.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from nivellement.arrays import Floats, Ints

_CORRELATIONS = (-0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.94, 0.97)
_MOST_CORRELATION_AFTER_A_YEAR = 0.7
# Each share of white noise with its prior weight: plain autoregression, unless the record speaks against it.
_WHITE_SHARES = {0: 0.75, 0.1: 0.05, 0.3: 0.05, 0.5: 0.05, 0.7: 0.05, 0.85: 0.05}


class Fit(NamedTuple):
    terms: Floats
    covariance: Floats
    serial_correlation: float


class Wave(NamedTuple):
    amplitude: float
    amplitude_sd: float
    peak_rad: float


def fit_series(step: Ints, steps_per_year: int, values: Floats, design: Floats) -> Fit:
    """Fit the columns of `design` to the values of the months or years numbered `step`, which must rise."""
    estimator = np.linalg.pinv(design).astype(np.float64)
    terms = estimator @ values
    residuals = values - design @ terms
    if np.abs(residuals).max() <= 1e-12 * np.abs(values).max():
        return Fit(terms, np.zeros((len(terms), len(terms))), np.nan)

    gaps = np.diff(step)
    mixtures = [
        mixture
        for correlation in _CORRELATIONS
        if abs(correlation) ** steps_per_year <= _MOST_CORRELATION_AFTER_A_YEAR
        for mixture in _noise_mixtures(correlation**gaps, design, estimator, residuals)
    ]
    log_weights, covariances = zip(*mixtures, strict=True)
    weights = np.exp(np.array(log_weights) - max(log_weights))
    neighbours = (residuals[1:] * residuals[:-1])[gaps == 1]
    serial_correlation = neighbours.mean() / residuals.var() if neighbours.size else np.nan
    return Fit(terms, np.average(covariances, axis=0, weights=weights), serial_correlation)


def harmonics(years: Floats) -> Floats:
    """Columns for the cosine and sine of the annual wave, and then of the half-year wave."""
    waves = product((1, 2), (np.cos, np.sin))
    return np.column_stack([wave(2 * np.pi * cycles * years) for cycles, wave in waves])


def wave_of(fit: Fit, first: int) -> Wave:
    """The wave whose cosine is the term `first` and whose sine is the next."""
    pair = slice(first, first + 2)
    cosine, sine = fit.terms[pair]
    peak_rad = np.arctan2(sine, cosine) % (2 * np.pi)
    direction = np.array([np.cos(peak_rad), np.sin(peak_rad)])
    return Wave(np.hypot(cosine, sine), np.sqrt(direction @ fit.covariance[pair, pair] @ direction), peak_rad)


def _noise_mixtures(
    correlation_to_next: Floats, design: Floats, estimator: Floats, residuals: Floats
) -> Iterator[tuple[float, Floats]]:
    """For each share w of white noise, the logarithm of its weight and the covariance of the terms.

    The inverse Q of an autoregressive correlation matrix is tridiagonal whatever the gaps, and that of
    the mixture is (wQ + (1 - w)I)⁻¹ Q. So the cost is linear in the length of the series.
    """
    beside = -correlation_to_next / (1 - correlation_to_next**2)
    diagonal = 1 - np.append(beside * correlation_to_next, 0) - np.append(0, beside * correlation_to_next)
    spread, log_determinant = _solve_tridiagonal(diagonal, beside, estimator.T)
    white_covariance, red_covariance = estimator @ estimator.T, estimator @ spread

    columns = np.column_stack([design, residuals])
    whitened = diagonal[:, None] * columns
    whitened[1:] += beside[:, None] * columns[:-1]
    whitened[:-1] += beside[:, None] * columns[1:]
    freedom = len(residuals) - design.shape[1]
    for white, prior in _WHITE_SHARES.items():
        weighted, log_mixed = _solve_tridiagonal(white * diagonal + 1 - white, white * beside, whitened)
        # The last pivot is the weighted sum of squares; the others multiply to the normal determinant.
        pivots = np.diag(np.linalg.cholesky(columns.T @ weighted)) ** 2
        deviance = log_mixed - log_determinant + np.log(pivots[:-1]).sum() + freedom * np.log(pivots[-1])
        variance = pivots[-1] / (freedom - 2)
        mixed_covariance = white * white_covariance + (1 - white) * red_covariance
        yield np.log(prior) - deviance / 2, variance * mixed_covariance


def _solve_tridiagonal(diagonal: Floats, beside: Floats, right: Floats) -> tuple[Floats, float]:
    """The solution, and the logarithm of the matrix's determinant."""
    from scipy.linalg.lapack import dptsv

    pivots, _, solution, _ = dptsv(diagonal, beside, right)
    return solution, np.log(pivots).sum()
