import json
import re
from datetime import date
from functools import partial

import pytest
from apprise.plugins.discord import NotifyDiscord

from tasks.alerts.message import UnsentAlerts, compose
from tasks.running.chat_text import as_plain_text
from tasks.running.webhook import PLAIN_LIMIT, Message, report_failure, send
from tests.loopback import LoopbackServer, Reply
from warehouse.notices import Notice

HOSTILE = (
    *("<!channel>", "<@U123>", "@everyone", "<https://x.example|click>", "[click](https://x.example)", "*bold*"),
    *(
        "_it_",
        "`code`",
        "~~gone~~",
        "||hidden||",
        "<b>x</b>",
        "&lt;",
        ":fire:",
        "a\nReport: b",
        "\u202eevil",
        "www.x.y",
    ),
)
MARKUP = re.compile(r"[<>@*`~|\[\]\u202e]|://|&lt;|\b_|_\b|:fire|www\.")


def news(rule, places):
    day = date(2021, 1, 1)
    return UnsentAlerts(
        rule, "towns", [Notice(1, rule, day, day, "raised", f"{at}: {'x' * 150}.", 0) for at in places], places
    )


@pytest.mark.parametrize("name", HOSTILE)
def test_names_stay_text_on_their_own_line(name):
    lines = compose([news(name, [name] * 12)], "index.html", PLAIN_LIMIT).splitlines()
    assert not MARKUP.search("".join(lines))
    assert [line for line in lines[1:] if line and not line.startswith("- ")] == ["Report: index.html"]


@pytest.mark.parametrize(
    "text", ["Côte d’Ivoire", "東京", "flu_a (ICU): 1,200.5", "Ashby / 0-4", "A & E at 10:30", "#"]
)
def test_ordinary_names_are_left_alone(text):
    assert as_plain_text(f"In {text}") == f"In {text}"


@pytest.mark.parametrize(("rules", "regions"), [(1, 1), (1, 7), (1, 3000), (6, 500), (25, 3), (300, 2)])
@pytest.mark.parametrize("limit", [900, PLAIN_LIMIT])
def test_a_message_fits_any_chat_and_counts_what_it_leaves_out(rules, regions, limit):
    unsent = [news(f"Rule {rule}", [f"Town {at}" for at in range(regions)]) for rule in range(rules)]
    text = compose(unsent, "here", limit)
    assert len(text) <= limit and text.endswith("Report: here")
    left_out = re.search(r"And (\d+) more rules", text)
    assert text.count("Rule ") + (int(left_out[1]) if left_out else 0) == rules
    if rules == 1:
        more = re.search(r"([\d,]+) more", text)
        assert text.count("Town ") + (int(more[1].replace(",", "")) if more else 0) == regions
        assert "- Town 0: x" in text


def test_discord_gets_the_whole_of_a_long_message(monkeypatch):
    text = partial(compose, [news("@everyone", [f"Town {at}" for at in range(3000)])], "here")
    monkeypatch.setattr("tasks.running.webhook._post", None)  # so that nothing can leave this machine
    with LoopbackServer() as server:
        monkeypatch.setattr(NotifyDiscord, "notify_url", server.url("/discord"))
        server.script("/discord/123/abc", Reply(204))
        assert send("discord://123/abc", Message("casecast: 3,000 new alerts", text, "warning", dict)) is None
    content = json.loads(server.requests[0].body)["content"]
    assert content.endswith("Report: here") and "@" not in content


def test_a_failure_that_quotes_a_name_calls_nobody(home, monkeypatch):
    message = "There is no region '<!channel> @here [a](b)'. Run `casecast load`, or write to desk@office.example."
    with LoopbackServer() as server:
        monkeypatch.setenv("CASECAST_WEBHOOK", server.script("/hook", Reply(204)))
        report_failure(home, {"command": "refresh", "message": message})
    body = json.loads(server.requests[0].body)
    assert body["message"] == message
    assert body["text"].endswith("'＜!channel> ＠here [a]（b)'. Run `casecast load`, or write to desk@office.example.")
