import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from models.signals.noise import normal_scores, quantile

EXACTLY = np.array([1e9])
means, dispersions = st.floats(0.001, 5000), st.floats(1.01, 8)


def negative_binomial(mean, dispersion):
    return stats.nbinom(mean / (dispersion - 1), 1 / dispersion)


def chance_of_as_many(count, mean, dispersion, variance):
    return stats.norm.sf(normal_scores(*np.array([[count], [mean], [dispersion], [variance]], float))[0][0])


@given(means, dispersions, st.floats(1e-6, 0.3))
def test_where_seasons_do_not_differ_the_chance_is_the_negative_binomials(mean, dispersion, level):
    counts = negative_binomial(mean, dispersion)
    count = counts.isf(level) + 1
    assert chance_of_as_many(count, mean, dispersion, 0) == pytest.approx(counts.sf(count - 1), rel=0.1)


@pytest.mark.parametrize("mean", [0.05, 2, 50, 5000])
@pytest.mark.parametrize("variance", [0.01, 0.2, 1])
@pytest.mark.parametrize("sds", [2, 4])
def test_where_they_do_it_is_near_the_integral(mean, variance, sds):
    shifts = np.linspace(-9, 9, 4001)
    level = mean * np.exp(sds * variance**0.5)
    count = np.ceil(level + sds * level**0.5)
    given_u = negative_binomial(mean * np.exp(shifts * variance**0.5), 1.5).sf(count - 1)
    integral = np.average(given_u, weights=stats.norm.pdf(shifts))
    least = 0.7 if integral > 1e-5 else 0.4  # the approximation is looser in the farthest tail
    assert least < chance_of_as_many(count, mean, 1.5, variance) / integral < 1.4


@given(means, dispersions, st.sampled_from([0.1, 0.5, 0.9]))
def test_a_quantile_is_the_negative_binomials_to_within_a_case(mean, dispersion, level):
    found = quantile(level, np.array([mean]), np.array([dispersion]), np.zeros(1), EXACTLY)
    assert found[0] == pytest.approx(negative_binomial(mean, dispersion).ppf(level), abs=1, rel=0.002)
