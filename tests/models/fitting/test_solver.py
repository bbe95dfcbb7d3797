import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.scipy_fitter import loss_at, scipy_fit
from models.fitting.solver import Observations, Plan, Unknown, cumulative_counts, pose, solve
from models.fitting.window import recent_window
from models.members import crowd_sir, logistic, modified_sir, seir, sir, sirm, stress_sir
from tests.models.fitting.panels import panel_of

DAYS = np.arange(121)


def totals_of(system, values):
    counts = cumulative_counts(system, values, DAYS[-1])
    return Observations(np.full(len(DAYS), -1), DAYS, counts, 1 / counts[:, -1:])


@given(b=st.floats(0.05, 0.3), growth=st.floats(0.06, 0.2))
def test_the_rates_behind_a_curve_are_recovered(b, growth):
    observed = totals_of(sir.SYSTEM, {"a": b + growth, "b": b})
    solution = solve(pose(sir.SYSTEM, Plan({"a": Unknown(0.25), "b": Unknown(0.1)}), observed), iterations=300)
    assert [solution.values["a"][0], solution.values["b"][0]] == pytest.approx([b + growth, b], rel=1e-4)
    assert solution.converged.all()


def test_an_unknown_stops_at_its_bound_and_the_others_adapt():
    observed = totals_of(logistic.SYSTEM, {"N": 5000, "gamma": 0.1, "C": 400})
    rest = {"gamma": Unknown(0.05), "C": Unknown(100)}
    bounded = solve(pose(logistic.SYSTEM, Plan({"N": Unknown(1000, high=4500), **rest}), observed))
    held = solve(pose(logistic.SYSTEM, Plan(rest, {"N": 4500}), observed))
    assert bounded.values["N"] == pytest.approx(4500)
    assert bounded.loss == pytest.approx(held.loss, rel=1e-5)


def test_iterations_are_bounded_and_running_out_is_told():
    observed = totals_of(logistic.SYSTEM, {"N": 5000, "gamma": 0.1, "C": 400})
    problem = pose(logistic.SYSTEM, Plan({"N": Unknown(10), "gamma": Unknown(0.01)}), observed)
    assert not solve(problem, iterations=2).converged.any()


@pytest.mark.parametrize("member", [sir, modified_sir, seir, stress_sir, crowd_sir, sirm], ids=lambda m: m.MODEL.name)
@settings(max_examples=4)
@given(seed=st.integers(0, 1000), phase=st.floats(0, 6))
def test_the_loss_is_no_worse_than_scipys(member, seed, phase):
    counts = np.random.default_rng(seed).poisson(400 * np.exp(np.sin(np.arange(60) / 20 + phase)))
    problem = member.FORECASTER.problem(recent_window(panel_of(counts)))
    solution = solve(problem)
    ours = loss_at(problem, 0, solution.values)
    assert solution.loss[0] == pytest.approx(ours, rel=1e-2)
    assert ours <= 1.01 * scipy_fit(problem, 0)
