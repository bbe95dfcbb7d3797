import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.contract import LEVELS
from models.scoring import log_wis, wis


def test_known_answers():
    quantiles = np.array([[-1, 0, 1, 2, 3], [-2, 1, 2, 2, 4], [-2, 0, 3, 3, 4]])
    scores = wis(quantiles, np.array([1, -15, 22]), np.array([0.1, 0.25, 0.5, 0.75, 0.9]))
    assert scores == pytest.approx([0.36, 15.34, 19.14])


def test_agrees_with_scoringutils(real_data):
    rows = pd.read_csv(real_data / "hubs/scoringutils_example_quantile.csv.gz").dropna(subset="predicted")
    keys = ["target_type", "model", "location", "forecast_date", "horizon", "observed"]
    table = rows.pivot(index=keys, columns="quantile_level", values="predicted")
    scores = pd.Series(wis(table.to_numpy(), table.index.get_level_values("observed")), table.index)
    assert scores.groupby(["target_type", "model"]).mean().round(4).to_dict() == {
        ("Cases", "EuroCOVIDhub-ensemble"): 17943.8238,
        ("Cases", "EuroCOVIDhub-baseline"): 28483.5747,
        ("Cases", "epiforecasts-EpiNow2"): 20831.5566,
        ("Deaths", "EuroCOVIDhub-ensemble"): 41.4225,
        ("Deaths", "EuroCOVIDhub-baseline"): 159.4039,
        ("Deaths", "UMass-MechBayes"): 52.6519,
        ("Deaths", "epiforecasts-EpiNow2"): 66.6428,
    }


@given(st.integers(0, 10**7), st.integers(0, 10**7))
def test_a_point_forecast_scores_its_absolute_error(forecast, actual):
    quantiles = np.full((1, len(LEVELS)), float(forecast))
    assert wis(quantiles, np.array([actual])) == pytest.approx(abs(forecast - actual))
    assert log_wis(quantiles, np.array([actual])) == pytest.approx(abs(np.log((forecast + 1) / (actual + 1))))


def test_a_negative_week_is_zero_on_the_log_scale():
    assert log_wis(np.full((1, len(LEVELS)), 9.0), np.array([-40.0])) == pytest.approx(np.log(10))
