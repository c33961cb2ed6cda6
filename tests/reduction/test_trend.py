import numpy as np
import pytest

from nivellement.reduction.trend import fit_series, harmonics, wave_of


def noise(generator, length, correlation, white_share):
    lags = np.abs(np.subtract.outer(np.arange(length), np.arange(length)))
    covariance = (1 - white_share) * correlation**lags + white_share * np.eye(length)
    return generator.normal(size=(200, length)) @ np.linalg.cholesky(covariance).T, covariance


def monthly_design(month):
    years = month / 12
    return np.column_stack([years - years.mean(), harmonics(years), np.ones(len(month))])


@pytest.mark.parametrize(("correlation", "white_share"), [(0.0, 0), (0.4, 0), (0.85, 0), (0.9, 0.5)])
def test_the_sd_holds_for_correlated_months_with_gaps(correlation, white_share):
    generator = np.random.default_rng(1835)
    kept = generator.random(360) > 0.1
    kept[100:150] = False
    month, design = np.flatnonzero(kept), monthly_design(np.flatnonzero(kept))
    records, covariance = noise(generator, 360, correlation, white_share)
    truth = np.array([0.2, 3, 4, 1, 0, 7])

    fits = [fit_series(month, 12, design @ truth + record[kept], design) for record in records]

    trends = np.array([(fit.terms[0] - 0.2, np.sqrt(fit.covariance[0, 0])) for fit in fits])
    waves = np.array([wave_of(fit, 1)[:2] for fit in fits]) - [5, 0]
    for errors, sd in (trends.T, waves.T):
        assert 0.90 <= np.mean(np.abs(errors) < 1.96 * sd) <= 0.99
    weights = np.linalg.pinv(design)[0]
    true_sd = np.sqrt(weights @ covariance[kept][:, kept] @ weights)
    assert np.median(trends[:, 1]) == pytest.approx(true_sd, rel=0.25)


def test_the_sd_holds_for_annual_means():
    records, _ = noise(np.random.default_rng(1840), 40, 0.3, 0)
    year = np.arange(40)
    design = np.column_stack([year - year.mean(), np.ones(40)])
    fits = [fit_series(year, 1, record, design) for record in records]
    covered = [abs(fit.terms[0]) < 1.96 * np.sqrt(fit.covariance[0, 0]) for fit in fits]
    assert 0.90 <= np.mean(covered) <= 0.99


def test_an_exact_series_gives_its_terms_and_no_scatter():
    month = np.arange(60)
    level = 7 + 0.002 * month / 12 + 0.1 * np.cos(2 * np.pi * (month / 12 - 0.75))
    fit = fit_series(month, 12, level, monthly_design(month))
    assert fit.terms[0] == pytest.approx(0.002)
    assert wave_of(fit, 1) == pytest.approx((0.1, 0, 1.5 * np.pi))
