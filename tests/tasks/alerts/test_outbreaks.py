"""Which signals are of a new outbreak."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from reports.figures.alerts import SignalAlert
from reports.figures.signal_words import signal_sentence
from reports.terms import Terms
from tasks.alerts.outbreaks import Moment, follow_outbreaks
from tests.alerting import week
from warehouse.alerts import StoredRule
from warehouse.reporting.alerts import RuleSignal
from warehouse.reporting.sources import Region

RULE, TERMS = StoredRule("Outbreak", "towns", "measles", None, "signal", None, None), Terms("measles")


def signal(at, regions, periods=1, known=None):
    """Of one region, or of the total over several. It is in the releases from the week `known` on."""
    lead = regions if len(regions) == 1 else None
    return known or at, RuleSignal(lead, "measles", week(at), periods, 6, 0.2, 1e-6, [*regions], "Outbreak", False)


def follow(notices, signals, now, *, reached=None, is_first_look=False, is_undoing=False):
    place = Region("A", "A", None, None, None, None)
    alerts = [
        SignalAlert(RULE, 1, place, TERMS, replace(each, is_latest=each.date == week(now)), "Place", "Sentence.")
        for known, each in sorted(signals, key=lambda pair: pair[1].date)
        if known <= now
    ]
    moment = Moment(week(now), week(now), week(reached or now), is_undoing, {"x": "S", "y": "S"})
    return follow_outbreaks(notices, alerts, moment, is_first_look=is_first_look)


def delivered(notices):
    return [replace(each, tries=1, sent_at=datetime(2021, 1, 1)) if is_due(each) else each for each in notices]


def is_due(notice):
    return notice.state == "raised" and not notice.sent_at


def sent(signals, first=0):
    """The week and the regions of each message item, with two runs in each week."""
    notices, items = [], []
    for run in range(2 * first, 60):
        notices = follow(notices, signals, run // 2, is_first_look=run == 2 * first)
        items += [(run // 2, "".join(each.regions)) for each in notices if is_due(each)]
        notices = delivered(notices)
    return items


CASES = {
    "goes on": ([signal(at, "A") for at in range(5, 25)], [(5, "A")]),
    "the lead moves to the total": ([signal(5, "A"), signal(6, "BA", 2), signal(7, "CB"), signal(8, "C")], [(5, "A")]),
    "skips three weeks": ([signal(5, "A"), signal(9, "A")], [(5, "A")]),
    "skips four weeks": ([signal(5, "A"), signal(10, "A")], [(5, "A"), (10, "A")]),
    "a long run holds the same cases": ([signal(5, "A"), signal(11, "A", 8)], [(5, "A")]),
    "the lead moves to a county's state and back": ([signal(5, "x"), signal(7, "ST"), signal(9, "y")], [(5, "x")]),
    "another county of the state": ([signal(5, "x"), signal(6, "y")], [(5, "x"), (6, "y")]),
    "elsewhere": ([signal(5, "A"), signal(6, "A"), signal(6, "B")], [(5, "A"), (6, "B")]),
    "two grow together": ([signal(5, "A"), signal(5, "B"), signal(6, "AB"), signal(7, "B")], [(5, "A"), (5, "B")]),
    "other districts each week": ([signal(5, "AB"), signal(6, "CD"), signal(7, "EF", 3)], [(5, "AB")]),
    "other districts after a pause": ([signal(5, "AB"), signal(8, "CD")], [(5, "AB"), (8, "CD")]),
    "a region that had left it": (
        [signal(5, "AB"), *(signal(at, "A") for at in range(6, 15)), signal(14, "B")],
        [(5, "AB"), (14, "B")],
    ),
    "raised by late reports": ([signal(5, "A", known=8)], [(8, "A")]),
    "late, but part of one that was sent": ([signal(7, "A"), signal(5, "A", known=8)], [(7, "A")]),
    "too late to be news": ([signal(5, "A", known=10)], []),
}


@pytest.mark.parametrize(("signals", "expected"), CASES.values(), ids=CASES)
def test_an_outbreak_is_sent_once(signals, expected):
    assert sent(signals) == expected


@pytest.mark.parametrize(
    ("rows", "raised", "expected"),
    [
        ("day", [*range(3, 10), 37], [3]),  # a cluster stays in the last seven days for a week
        ("day", [*range(3, 10), 38], [3, 38]),
        ("month", [1, 2, 6], [1]),
        ("month", [1, 2, 7], [1, 7]),
    ],
)
def test_the_pause_within_an_outbreak_is_in_weeks_for_days_and_in_months_for_months(rows, raised, expected):
    terms, place = Terms("measles", rows=rows), Region("A", "A", None, None, None, None)
    days = [terms.after(week(0), at) if rows == "month" else week(0) + timedelta(at) for at in range(45)]
    notices, heard = [], []
    for now, day in enumerate(days):
        signals = [replace(signal(0, "A")[1], date=days[at], is_latest=at == now) for at in raised if at <= now]
        alerts = [SignalAlert(RULE, 1, place, terms, each, "Place", "Sentence.") for each in signals]
        notices = follow_outbreaks(notices, alerts, Moment(day, day, day, False, {}), is_first_look=False)
        heard += [now for each in notices if is_due(each)]
        notices = delivered(notices)
    assert heard == expected


def test_a_new_rule_sends_an_outbreak_that_has_paused_only_if_it_goes_on():
    assert sent([signal(5, "A"), signal(6, "B"), signal(7, "C"), signal(8, "A")], first=7) == [(7, "C"), (8, "A")]


def test_late_news_outlasts_a_run_that_is_killed_before_it_sends():
    signals = [signal(5, "A", known=7)]
    assert [is_due(each) for each in follow(follow([], signals, 7), signals, 7)] == [True]


def test_a_release_that_ends_sooner_changes_nothing():
    signals = [signal(5, "A"), signal(7, "A")]
    notices = delivered(follow([], signals, 7))
    assert follow(notices, signals, 6, reached=7) == follow(notices, signals, 4, reached=7) == notices


def test_a_withdrawal_forgets_only_the_outbreak_that_its_release_made_up():
    real, false = [signal(5, "A")], [signal(6, "B")]
    notices = delivered(follow(delivered(follow([], real, 5)), real + false, 6))
    [kept] = follow(notices, real, 5, is_undoing=True)
    assert (kept.regions, kept.state, bool(kept.sent_at)) == (["A"], "raised", True)


@pytest.mark.parametrize(
    ("terms", "changes", "expected"),
    [
        (TERMS, {}, "Measles came to 6 in the week to 2 Jan 2021, against 0.2 expected."),
        (TERMS, {"periods": 2, "expected": 0.001}, "6 in the 2 weeks to 2 Jan 2021, against under 0.01 expected."),
        (TERMS, {"region": None, "regions": ["A", "B"]}, "expected. The excess is in Ashby and B."),
        (Terms("flu", "rate", "month"), {"periods": 3}, "The flu rate averaged 6 in the 3 months to Jan 2021"),
    ],
)
def test_a_signal_in_words(terms, changes, expected):
    regions = {"A": Region("A", "Ashby", None, None, None, None)}
    sentence = signal_sentence(replace(signal(0, "A")[1], **changes), terms, regions)
    assert expected in sentence.replace("\N{NO-BREAK SPACE}", " ")
