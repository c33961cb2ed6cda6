import numpy as np
import pytest

from nivellement.reduction.refraction_laws import fit_constant, fit_linear, fit_proportional, judge_fixed


def observations(seed, days=20):
    random = np.random.default_rng(seed)
    day = np.repeat(np.arange(days), 3)
    arc = random.uniform(0.3, 0.9, day.size)
    return arc, 0.21 * arc + random.normal(0, 0.02, days)[day] + random.normal(0, 0.005, day.size), day


def test_baeyers_six_bins_give_his_alpha():
    count = [1, 4, 10, 19, 15, 5]
    arc = np.repeat([0.376, 0.460, 0.555, 0.640, 0.738, 0.849], count)
    k = np.repeat([0.0791, 0.1003, 0.1205, 0.1347, 0.1543, 0.1912], count)
    assert fit_proportional(arc, k, np.arange(54)).estimates["alpha"] == pytest.approx(0.2132, abs=0.00005)


def test_a_value_at_noon_does_not_swamp_alpha():
    arc, k = np.array([0.0002, 0.5, 0.8]), np.array([0.03, 0.1, 0.16])
    assert fit_proportional(arc, k, np.arange(3)).estimates["alpha"] == pytest.approx(0.2)


def test_the_line_and_its_errors_are_those_of_refitting_without_each_day():
    arc, k, day = observations(1)
    refits = np.array([np.polyfit(arc[day != one], k[day != one], 1) for one in range(20)])
    errors = k - (refits[day, 0] * arc + refits[day, 1])
    fit = fit_linear(arc, k, day)
    assert [fit.estimates["slope"], fit.estimates["intercept"]] == pytest.approx(np.polyfit(arc, k, 1))
    assert fit.prediction_error == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert fit.sd["intercept"] == pytest.approx(
        np.sqrt(19 / 20 * np.sum((refits[:, 1] - refits[:, 1].mean()) ** 2))
    )


def test_the_sd_of_alpha_is_its_scatter_when_days_share_an_error():
    fits = [fit_proportional(*observations(seed)) for seed in range(400)]
    scatter = np.std([fit.estimates["alpha"] for fit in fits])
    assert np.mean([fit.sd["alpha"] for fit in fits]) == pytest.approx(scatter, rel=0.1)


def test_one_day_gives_an_estimate_but_no_error():
    fit = fit_constant(np.array([0.1, 0.2]), np.array([5, 5]))
    assert fit.estimates["k"] == pytest.approx(0.15)
    assert np.isnan([fit.sd["k"], fit.prediction_error]).all()


def test_a_fixed_value_is_judged_by_its_rms_error():
    assert judge_fixed(0.125, np.array([0.155, 0.085])).prediction_error == pytest.approx(0.05 / np.sqrt(2))
