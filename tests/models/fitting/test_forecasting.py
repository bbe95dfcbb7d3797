import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.fitting.solver import simulate
from models.members import sir
from models.registry import load_member
from tests.models.fitting.panels import panel_of

NEED_PEOPLE = ["sir", "seir", "stress_sir", "crowd_sir", "sirm"]
CAN_GROW = ["exponential", "logistic", "modified_sir", *NEED_PEOPLE]
ALL = [*CAN_GROW, "sir_d"]
DAY = np.arange(70)
WAVE = np.diff(simulate(sir.SYSTEM, {"a": 0.22, "b": 0.12, "I0": 1e-4, "population": 1e6}, 400)[:, -1])
WAVE_PEAK = int(WAVE.argmax())


def fit(name, counts, **fields):
    return load_member(name).fit(panel_of(counts, **fields))[0]


@pytest.mark.parametrize("name", CAN_GROW)
def test_early_growth_gives_its_doubling_time_but_no_peak_or_final_size(name):
    result = fit(name, 20 * 2 ** (DAY / 14))
    assert result.doubling_days == pytest.approx(14, rel=0.25)
    assert result.weekly[0] == pytest.approx((20 * 2 ** (np.arange(70, 77) / 14)).sum(), rel=0.08)
    assert (result.peak_day, result.final_size) == (None, None)
    assert result.r2 > 0.99 and result.reliable


@pytest.mark.parametrize("name", ALL)
def test_a_decline_has_no_doubling_time_and_a_final_size(name):
    counts = np.concatenate([np.linspace(100, 4000, 30), 4000 * np.exp(-0.04 * DAY)])
    result = fit(name, counts)
    assert result.doubling_days is None
    assert result.peak_day == pytest.approx(-69, abs=3)
    assert result.weekly[0] == pytest.approx((4000 * np.exp(-0.04 * np.arange(70, 77))).sum(), rel=0.1)
    if name not in ("stress_sir", "crowd_sir"):  # their alarm wears off, so they need not end
        assert result.final_size == pytest.approx(counts.sum() + counts[-1] / 0.04, rel=0.03)


@pytest.mark.parametrize("name", ["sir", "modified_sir"])
@pytest.mark.parametrize("days_past_peak", [-5, 10])
def test_a_generated_sir_wave_is_recovered(name, days_past_peak):
    end = WAVE_PEAK + days_past_peak + 1
    result = fit(name, WAVE[:end], population=1e6)
    assert result.peak_day == pytest.approx(-days_past_peak, abs=3)
    assert result.final_size == pytest.approx(WAVE.sum(), rel=0.1)
    assert result.weekly == pytest.approx(WAVE[end : end + 28].reshape(4, 7).sum(axis=1), rel=0.25)
    assert result.r0 > 1


@pytest.mark.parametrize("name", ALL)
def test_a_plateau_has_no_peak_or_final_size(name):
    result = fit(name, np.full(70, 300.0))
    assert result.weekly == pytest.approx(2100, rel=0.25)
    assert (result.peak_day, result.final_size, result.r2) == (None, None, None)


@pytest.mark.parametrize("name", ALL)
def test_weekly_data_is_fitted_by_whole_weeks_only(name):
    weeks = 1000 * 0.9 ** np.arange(10)
    even, lumpy = np.repeat(weeks / 7, 7), np.kron(weeks, [0, 0, 0, 0, 0, 0, 1])
    assert fit(name, even, step=7).weekly == pytest.approx(fit(name, lumpy, step=7).weekly, rel=1e-4)
    assert fit(name, even, step=7).weekly[0] == pytest.approx(weeks[-1] * 0.9, rel=0.05)


@pytest.mark.parametrize("name", ALL)
def test_what_a_model_lacks_is_named(name):
    assert "fewer than 5 cases" in fit(name, np.zeros(70)).reason
    assert "fewer than 14 days" in fit(name, np.full(13, 50.0)).reason
    expected = "the region's population is unknown" if name in NEED_PEOPLE else None
    assert fit(name, np.full(70, 50.0), population=np.nan).reason == expected


def test_a_fit_below_a_thousand_cases_is_not_reliable():
    assert [fit("logistic", np.full(70, level)).reliable for level in (14.0, 15.0)] == [False, True]


def test_sirm_takes_vaccination_from_the_counts_where_there_are_any():
    counts, share = np.full(70, 500.0), 1 - 0.9 * np.exp(-0.004 * DAY)
    with_counts, without = load_member("sirm").fit(
        panel_of(counts, counts, vaccinated=np.array([share, np.full(70, np.nan)]))
    )
    assert with_counts.parameters["v"] == pytest.approx(0.004)
    assert with_counts.parameters["M0"] == pytest.approx(share[-43])
    assert without.parameters["M0"] == 0
    assert with_counts.weekly[-1] < without.weekly[-1]


@pytest.mark.parametrize("name", ALL)
@given(
    weeks=st.lists(st.just(0.0) | st.floats(0, 20).map(np.exp), min_size=2, max_size=7),
    population=st.floats(0, 23).map(np.exp),
    step=st.sampled_from([1, 7]),
)
def test_any_counts_give_a_possible_forecast(name, weeks, population, step):
    result = fit(name, np.repeat(weeks, 7), population=population, step=step)
    assert result.status != "failed"
    assert result.status == "skipped" or (result.weekly.min() >= 0 and result.weekly.sum() <= population)
