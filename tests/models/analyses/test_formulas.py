import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from models.analyses import formulas
from models.fitting.solver import simulate
from models.members import sir

LOGISTIC = {"size": st.floats(1e3, 1e8), "gamma": st.floats(0.02, 0.15), "c": st.floats(50, 1e4)}


def logistic(day, size, gamma, c):
    return size / (1 + c * np.exp(-gamma * day))


@pytest.mark.parametrize(
    ("actual", "predicted", "accuracy"),
    [
        (449_394, 315_000, 70.09),
        (449_394, 430_000, 95.68),
        (449_394, 405_000, 90.12),
        (1272, 1030, 80.975),
        (1272, 1060, 83.33),
        (1272, 1024, 80.50),
        (2481, 2590, 95.61),
    ],
)
def test_known_accuracies(actual, predicted, accuracy):
    assert formulas.accuracy_pct(predicted, actual) == pytest.approx(accuracy, abs=0.005)


def test_known_final_size():
    assert formulas.sir_final_size(0.432, 0.365, 2_072_665, 2_072_665) == pytest.approx(607_819, abs=0.5)


@given(a=st.floats(0.02, 0.6), removed=st.floats(0, 0.4))
def test_the_final_size_is_where_the_equations_end(a, removed):
    end = simulate(sir.SYSTEM, {"a": a, "b": 0.2, "I0": 0.01, "removed": removed}, 2500)[-1, 2]
    assert formulas.sir_final_size(a, 0.2, 1.0, 0.99 - removed, removed) == pytest.approx(end, rel=1e-6)


@given(**LOGISTIC)
def test_three_totals_give_their_logistic_curve(size, gamma, c):
    found = formulas.logistic_through(*logistic(np.array([20, 50, 80]), size, gamma, c), gap=30, last_day=80)
    assert found == pytest.approx({"N": size, "gamma": gamma, "C": c}, rel=1e-5)


@pytest.mark.parametrize("totals", [(10, 100, 1000), (10, 100, 5000), (0, 5, 6), (5, 5, 5), (5, 9, 7)])
def test_totals_that_do_not_bend_give_none(totals):
    assert formulas.logistic_through(*totals, gap=10, last_day=20) is None


@given(**LOGISTIC)
def test_the_logistic_peak_and_doubling_time(size, gamma, c):
    day, height = formulas.logistic_peak(size, gamma, c)
    assert logistic(day, size, gamma, c) == pytest.approx(size / 2)
    assert np.diff(logistic(day + np.array([-0.005, 0.005]), size, gamma, c))[0] * 100 == pytest.approx(height)
    doubling = formulas.logistic_doubling_days(gamma, c, day - 10)
    assert logistic(day - 10 + doubling, size, gamma, c) == pytest.approx(2 * logistic(day - 10, size, gamma, c))
    assert formulas.logistic_doubling_days(gamma, c, day + 0.1) is None


def test_the_shanks_transform_finds_limits():
    assert formulas.shanks_limit(1000 - 300 * 0.8 ** np.arange(7)) == pytest.approx(1000)
    assert formulas.shanks_limit(np.cumsum(4 * (-1.0) ** np.arange(7) / np.arange(1, 14, 2))) == pytest.approx(
        np.pi, abs=1e-4
    )
    assert formulas.shanks_limit([5.0] * 7) == 5
    assert formulas.shanks_limit([1.0, 2.0, 3.0]) == 3


def test_the_f_test_agrees_with_a_regression():
    x = np.arange(12)
    line = stats.linregress(x, x + np.random.default_rng(1).normal(0, 5, 12))
    assert formulas.f_test(line.rvalue**2, 12, 2) == pytest.approx(line.pvalue)
    assert formulas.f_test(0.9, 3, 3) is None
