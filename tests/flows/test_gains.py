"""Which round's gains the view shows."""

from datetime import date, timedelta

import pytest

from flows import jobs
from tests.alerting import configure
from tests.gains import helped, no_gain, set_gains, too_short
from tests.homes import day_after, epidemic, refresh, rows, value

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation", "no_replay")

MODELS = ("baseline", "ensemble")
FIRST, SECOND = epidemic(days=70), epidemic(days=77)
ORIGIN, NEXT_ORIGIN = date(2021, 3, 11), date(2021, 3, 18)


@pytest.fixture
def gaining(home, monkeypatch):
    """Refreshes with rain worth `gain` to the cases, and gives the view's rows."""
    configure(home, models=MODELS)

    def run(table, gain, *arguments, **options):
        set_gains(monkeypatch, cases=[helped("rain", gain)] if gain else [])
        refresh(home, table, *arguments, **options)
        return shown(home)

    return run


def shown(home):
    return rows(home, "SELECT origin, gain, is_latest FROM covariate_gains ORDER BY origin")


def revised(table):
    return table.assign(new_cases=table.new_cases + 1)


def test_each_verdict_is_stored_with_every_issued_round(home, monkeypatch):
    cases = [helped("sewage", 0.341234), no_gain("rain", -0.01), too_short("heat")]
    set_gains(monkeypatch, cases=cases, deaths=[helped("cases", 0.1, 0, is_target=True)])
    refresh(home, FIRST, replay_weeks=2)
    head = (ORIGIN, day_after(FIRST), True)
    assert rows(home, "FROM covariate_gains WHERE is_latest ORDER BY ALL") == [
        ("towns", "cases", "heat", *head, False, "too_short", None, "week", None, 0),
        ("towns", "cases", "rain", *head, False, "no_gain", None, "week", -0.01, 96),
        ("towns", "cases", "sewage", *head, False, "helped", 3, "week", 0.3412, 96),
        ("towns", "deaths", "cases", *head, True, "helped", 0, "week", 0.1, 96),
    ]
    origins = "SELECT DISTINCT target, origin, as_of FROM {} ORDER BY ALL"
    assert rows(home, origins.format("covariate_gains")) == rows(home, origins.format("forecasts"))
    assert value(home, "SELECT count(*) FROM covariate_gains") == 3 * 4


def test_a_revision_replaces_the_gains_and_its_withdrawal_brings_them_back(home, gaining):
    later = day_after(FIRST) + timedelta(days=1)
    assert gaining(FIRST, 0.1) == [(ORIGIN, 0.1, True)]
    assert gaining(revised(FIRST), 0.2, later) == [(ORIGIN, 0.2, True)]
    assert gaining(SECOND, 0.3) == [(ORIGIN, 0.2, False), (NEXT_ORIGIN, 0.3, True)]
    jobs.withdraw(home, "towns", day_after(SECOND))
    assert shown(home) == [(ORIGIN, 0.2, True)]
    jobs.withdraw(home, "towns", later)
    assert shown(home) == [(ORIGIN, 0.1, True)]
    assert value(home, "SELECT count(*) FROM record.covariate_gains") == 3


def test_a_round_without_a_covariate_does_not_borrow_an_earlier_gain(gaining):
    gaining(FIRST, 0.1)
    assert gaining(SECOND, None) == [(ORIGIN, 0.1, False)]
    assert gaining(revised(FIRST), None, day_after(FIRST) + timedelta(days=1)) == []


def test_the_gains_stay_with_the_ensemble_when_a_model_is_added(home, gaining):
    gaining(FIRST, 0.1)
    configure(home, models=(*MODELS, "exponential"))
    assert gaining(FIRST, 0.2) == [(ORIGIN, 0.1, True)]


def test_only_one_round_is_the_latest_after_a_run_of_some_regions(gaining):
    gaining(FIRST, 0.1)
    assert gaining(SECOND, 0.2, regions=["North"]) == [(ORIGIN, 0.1, False), (NEXT_ORIGIN, 0.2, True)]


def test_a_retired_sum_leaves_as_a_target_and_as_a_covariate(home, monkeypatch):
    pairs = "SELECT target, covariate FROM covariate_gains ORDER BY ALL"
    set_gains(monkeypatch, both=[helped("rain")], deaths=[helped("rain"), helped("both", is_target=True)])
    configure(home, '[sources.towns]\nurl = "inbox.csv"\nsums = { both = ["cases", "deaths"] }', models=MODELS)
    refresh(home, FIRST)
    assert rows(home, pairs) == [("both", "rain"), ("deaths", "both"), ("deaths", "rain")]
    configure(home, models=MODELS)
    refresh(home, FIRST)
    assert rows(home, pairs) == [("deaths", "rain")]
