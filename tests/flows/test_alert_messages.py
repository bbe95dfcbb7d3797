"""What a receiver on loopback hears as alerts are raised and cleared."""

import json
from datetime import timedelta

import pytest

from flows import jobs
from tasks.errors import CasecastError
from tasks.output.status import read_status
from tests.alerting import configure, rule, week, weeks
from tests.homes import load, refresh, rows, value
from tests.loopback import LoopbackServer, Reply

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation", "no_replay")
LOW, HIGH = [50] * 8, [50] * 8 + [200]
TRIES = 3  # within one run


class Receiver:
    def __init__(self, server):
        self.server, self.url = server, server.script("/hook", Reply(204))

    def fail(self, runs=1):
        self.server.script("/hook", *[Reply(500)] * TRIES * runs, Reply(204))

    @property
    def bodies(self):
        answered = zip(self.server.requests, self.server.statuses, strict=True)
        return [json.loads(request.body) for request, status in answered if status == 204]

    @property
    def heard(self):
        """The regions of each message of alerts that arrived."""
        return [[alert["region"] for alert in body["alerts"]] for body in self.bodies if body["status"] == "alert"]


@pytest.fixture
def receiver(home, monkeypatch):
    configure(home, rule(above=120))
    with LoopbackServer() as server:
        receiver = Receiver(server)
        monkeypatch.setenv("CASECAST_WEBHOOK", receiver.url)
        yield receiver


def test_raised_staying_cleared_and_raised_again_is_two_messages_though_the_receiver_fails_once(home, receiver):
    receiver.fail()
    figures, arrived, raised = list(LOW), [], []
    for figure in (200, 210, 220, 50, 230, 240):
        figures.append(figure)
        refresh(home, weeks(Ashby=figures, Bray=[40] * len(figures)))
        arrived.append(len(receiver.bodies))
        raised.append(value(home, "SELECT bool_or(raised) FROM alerts WHERE is_latest"))
    assert raised == [True, True, True, False, True, True]
    assert arrived == [0, 1, 1, 1, 2, 2]
    assert receiver.server.statuses == [500] * TRIES + [204, 204]
    first, second = receiver.bodies
    assert "Wards full (towns)\n- Ashby: Cases came to 210 in the week to 6 Mar 2021, above 120." in first["text"]
    assert "came to 230" in second["text"] and "Bray" not in first["text"] + second["text"]
    assert {"text", "home", "command", "started_at", "status", "message"} <= set(second)


def test_a_run_that_finds_nothing_new_tries_again_and_status_tells_until_then(home, receiver):
    receiver.fail(2)
    table = weeks(Ashby=HIGH, Bray=[300] * 9)
    assert "2 new alerts could not be sent, as the webhook answered 500" in refresh(home, table)
    assert "2 of the alerts could not be sent" in read_status(home).problems[0]
    load(home, table)
    assert "Sent 2 new alerts" in refresh(home, table)
    assert "Sent" not in refresh(home, table)
    assert (receiver.server.statuses, receiver.heard) == ([500] * 2 * TRIES + [204], [["Bray", "Ashby"]])
    assert read_status(home).ok


@pytest.mark.parametrize("status", [429, 503])
def test_a_busy_receiver_is_tried_again_within_the_run(home, receiver, status):
    receiver.server.script("/hook", Reply(status, headers={"Retry-After": "0"}), Reply(204))
    assert "Sent 1 new alert" in refresh(home, weeks(Ashby=HIGH))
    assert (receiver.server.statuses, receiver.heard) == ([status, 204], [["Ashby"]])


@pytest.mark.long
def test_one_that_clears_before_it_could_be_sent_is_still_told(home, receiver):
    receiver.fail()
    refresh(home, weeks(Ashby=HIGH))
    refresh(home, weeks(Ashby=[*HIGH, 50]))
    [body] = receiver.bodies
    assert "came to 200" in body["text"] and "It has cleared since." in body["text"]
    assert rows(home, "FROM alert_notices") == []


def test_backtests_and_replayed_weeks_send_nothing(home, receiver, monkeypatch):
    monkeypatch.setattr("tasks.forecasting.plan.REPLAYED_WEEKS", 2)
    refresh(home, weeks(Ashby=[*HIGH, 50]))
    assert rows(home, "SELECT DISTINCT kind FROM alerts WHERE raised") == [("backtest",)]
    load(home, table := weeks(Ashby=[*HIGH, 50, 300]))
    jobs.backtest(home, "towns")
    assert rows(home, "SELECT DISTINCT kind FROM alerts WHERE raised AND is_latest") == [("backtest",)]
    refresh(home, weeks(Depot=LOW), source="other")
    assert receiver.server.requests == []

    receiver.fail()
    refresh(home, table)
    jobs.backtest(home, "towns")
    assert receiver.server.statuses == [500] * TRIES


def test_an_old_release_loaded_later_neither_raises_nor_clears(home, receiver):
    now = weeks(Ashby=[50, 50, 50, 50, 50, 50, 50, 200], Bray=[50, 50, 50, 50, 50, 200, 50, 50])
    refresh(home, now)
    refresh(home, now[now.date <= week(5)])
    assert value(home, "SELECT bool_or(raised) FROM alerts WHERE region = 'Bray' AND kind = 'live'")
    refresh(home, now)
    assert receiver.heard == [["Ashby"]]


@pytest.mark.parametrize(("silent_weeks", "messages"), [(2, 1), (9, 2)])
@pytest.mark.long
def test_silence_does_not_clear_an_alert_unless_it_outlasts_the_forecast(home, receiver, silent_weeks, messages):
    silent = [*HIGH, *[None] * silent_weeks]
    for figures in (HIGH, silent, [*silent, *[200] * 2]):
        summary = refresh(home, weeks(Ashby=figures, Bray=[40] * len(figures)))
        is_silent = figures is silent
        assert ("Not checked in Ashby, as there is no current forecast" in summary) == is_silent
        assert rows(home, "SELECT region, state FROM alert_notices") == [("Ashby", "silent" if is_silent else "raised")]
    assert receiver.heard == [["Ashby"]] * messages


@pytest.mark.long
def test_a_kill_just_after_sending_repeats_the_message_and_says_so(home, receiver, monkeypatch):
    from tasks.alerts import sending

    def send_and_die(*arguments, send=sending.send):
        send(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sending, "send", send_and_die)
        refresh(home, weeks(Ashby=HIGH))
    for _ in range(2):
        refresh(home, weeks(Ashby=HIGH))
    first, second = (body for body in receiver.bodies if body["status"] == "alert")
    assert "may be a repeat" in second["text"] and "repeat" not in first["text"]
    assert first["alerts"] == second["alerts"]


@pytest.mark.long
def test_mending_or_tuning_a_rule_does_not_send_it_again_but_a_new_rule_is_sent(home, receiver):
    table = weeks(Ashby=HIGH)
    refresh(home, table)
    configure(home, rule(above=120).replace("name", "nmae"))
    with pytest.raises(CasecastError, match="Did you mean 'name'"):
        refresh(home, table)
    configure(home, rule(above=130), rule("Very full", above=150))
    refresh(home, table)
    told = [[alert["rule"] for alert in body.get("alerts", [])] for body in receiver.bodies]
    assert told == [["Wards full"], [], ["Very full"]]


@pytest.mark.long
def test_a_webhook_that_is_named_later_hears_only_of_what_is_still_raised(home, receiver, monkeypatch):
    monkeypatch.delenv("CASECAST_WEBHOOK")
    refresh(home, weeks(Ashby=HIGH, Bray=HIGH))
    assert read_status(home).ok
    configure(home, f'webhook = "{receiver.url}"', rule(above=120))
    refresh(home, weeks(Ashby=[*HIGH, 50], Bray=[*HIGH, 200]), week(9) + timedelta(2))
    assert receiver.heard == [["Bray"]]
