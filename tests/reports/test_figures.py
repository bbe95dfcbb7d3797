import json
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.registry import model_names
from reports import wording
from reports.catalogue import MODELS, lead_model
from reports.figures.outlook import direction
from reports.figures.packing import packed
from reports.figures.record import thinned
from warehouse.reporting.accuracy import Origin


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.4, "0"), (7.6, "8"), (146.2, "146"), (2449, "2,400"), (104_900, "105,000"), (38_437_953, "38,000,000")],
)
def test_estimates_are_rounded_as_a_person_would(value, text):
    assert wording.about(value) == text


def test_only_real_dates_are_put_in_words():
    text = "From 2021-02-03, not 2021-13-40 or file-2021-02-03."
    assert wording.dates_in_words(text) == text.replace("2021-02-03,", "3\xa0Feb\xa02021,")


@pytest.mark.parametrize(
    ("before", "after", "trend"),
    [
        (1000, 1200, "rising"),
        (1000, 850, "falling"),
        (100_000, 105_000, "steady"),
        (10, 15, "steady"),
        (1, 8, "few"),
        (0, 20, "rising"),
        (0, 22_000, "uneven"),
        (22_000, 0, "uneven"),
        (50, -3, None),
        (None, 50, None),
    ],
)
def test_a_trend_needs_more_than_chance_and_more_than_a_tenth(before, after, trend):
    assert direction(before, after) == trend


@given(st.integers(0, 400), st.integers(0, 400), st.integers(16, 160))
def test_thinning_is_bounded_and_keeps_the_first_and_newest_of_each_kind(live, backtests, most):
    kinds = [
        [Origin(kind, date(2021, 1, 1) + timedelta(day), False, [], []) for day in range(count)]
        for kind, count in (("live", live), ("backtest", backtests))
    ]
    kept = thinned([*kinds[0], *kinds[1]], most)
    assert len({(origin.kind, origin.day) for origin in kept}) == len(kept) == min(most, live + backtests)
    assert all(own[0] in kept and own[-1] in kept for own in kinds if own)


@given(st.lists(st.one_of(st.floats(-1e18, 1e18), st.just(float("nan")), st.integers(-5, 10**9))))
def test_packed_numbers_survive_json(values):
    read = json.loads(json.dumps(packed(np.array(values, dtype=float)), allow_nan=False))
    np.testing.assert_allclose(np.array(read, dtype=float), values, rtol=1e-12, atol=0.0051)


def test_every_model_has_a_colour_of_its_own():
    assert len({MODELS[model][0] for model in model_names()}) == len(model_names())


def test_the_ensemble_leads_and_the_baseline_only_when_alone():
    assert lead_model(["baseline", "ensemble", "sir"]) == "ensemble"
    assert lead_model(["baseline", "mine"]) == "mine"
    assert lead_model(["baseline"]) == "baseline"
