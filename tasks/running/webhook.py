"""Tells a chat channel, a mailbox or a monitor of a failure, an alert or a lasting problem."""

import logging
import os
import re
import socket
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from tasks.config.settings import read_settings
from tasks.errors import CasecastError, SettingsError
from tasks.home import Home
from tasks.running.chat_text import without_mentions
from tasks.running.progress import say

RETRY_WAITS = (1.0, 3.0)  # seconds
PLAIN_LIMIT = 1800  # characters; a plain address may be any chat
_LONGEST_RETRY_AFTER = 60
_SECONDS_TO_ANSWER = 10
_LEAST_ROOM = 500  # a service that takes less, such as SMS, gets the message in parts
_TAKES_NO_FILES = "takes no attachments, unlike a mail's, such as mailtos://…"
_TITLE_MARGIN = 16  # for the line breaks and the numbering that Apprise adds


@dataclass(frozen=True)
class Attachment:
    pdf: bytes
    name: str


@dataclass(frozen=True)
class Message:
    title: str
    compose: Callable[[int], str]  # the text, in at most this many characters
    kind: str  # failure, warning or info
    as_json: Callable[[str], Mapping[str, object]] = lambda text: {"text": text}  # the body for a plain address
    attachment: Attachment | None = None


@dataclass(frozen=True)
class _Chat:
    """A service that gives out https addresses, but rejects any body other than its own."""

    address: str  # a pattern
    limit: int
    body: Callable[[str], Mapping[str, object]]


def _adaptive_card(text: str) -> Mapping[str, object]:
    blocks = [{"type": "TextBlock", "text": paragraph, "wrap": True} for paragraph in text.split("\n\n")]
    card = {"type": "AdaptiveCard", "version": "1.4", "body": blocks}
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "contentUrl": None, "content": card}
    return {"type": "message", "attachments": [attachment]}


_TEAMS_HOSTS = r"logic\.azure\.(com|us|cn)|api\.powerplatform\.com|powerplatform\.microsoft\.us|appsplatform\.us"
_CHATS = (
    _Chat(
        r"(\w+\.)?discord(app)?\.com/api(/v\d+)?/webhooks/\d+/[\w-]+/?(\?|$)",
        2000,
        lambda text: {"content": text, "allowed_mentions": {"parse": []}},
    ),
    _Chat(rf"[\w.-]+\.({_TEAMS_HOSTS})[:/].*\bworkflows/", 1000, _adaptive_card),
    _Chat(r"chat\.googleapis\.com[:/]", 4000, lambda text: {"text": text}),
)


def report_failure(home: Home, run: Mapping[str, str]) -> bool:
    """Returns whether the webhook has been told."""
    if not (address := webhook_address(home)):
        return False
    title = f"casecast {run['command']} failed on {socket.gethostname()}"
    message = Message(
        title,
        partial(shortened, without_mentions(run["message"])),
        "failure",
        lambda text: {"text": f"{title}: {text}", "home": str(home.root), **run},
    )
    if problem := send(address, message):
        say(f"The webhook {problem}, so nobody has been told. Check its address.")
    return not problem


def run_keys(home: Home, command: str, now: datetime) -> dict[str, str]:
    """Every body has the keys of a failure's, so that receivers written for failures can parse it."""
    return {"home": str(home.root), "command": command, "started_at": now.isoformat(timespec="milliseconds")}


def shortened(text: str, limit: int, rest: str = "… `casecast status` has the rest.") -> str:
    return text if len(text) <= limit else text[: limit - len(rest)] + rest


def webhook_address(home: Home) -> str | None:
    address = os.environ.get("CASECAST_WEBHOOK")
    with suppress(SettingsError):  # a broken config may be the very failure
        address = address or read_settings(home).webhook
    return address


def send(address: str, message: Message) -> str | None:
    """Sends a message, and returns what went wrong, if anything.

    The address is often a secret, so neither it nor an error that quotes it is returned.
    """
    if not address.lower().startswith(("http://", "https://")):
        return _notify(address, message)
    if message.attachment:
        return _TAKES_NO_FILES
    for chat in _CHATS:
        if re.match(f"https://{chat.address}", address, re.IGNORECASE):
            heading = f"{message.title}\n\n"
            return _post(address, chat.body(heading + message.compose(chat.limit - len(heading))))
    return _post(address, message.as_json(message.compose(PLAIN_LIMIT)))


def _post(url: str, body: Mapping[str, object]) -> str | None:
    import httpx

    from tasks.running.connections import http_client, retry_after

    for wait in (*RETRY_WAITS, None):
        asked_wait = 0.0
        try:
            with http_client(url, httpx.Timeout(_SECONDS_TO_ANSWER)) as client:
                response = client.post(url, json=body)
            if response.is_success:
                return None
            problem, asked_wait = f"answered {response.status_code}", retry_after(response)
            may_pass = response.status_code == httpx.codes.TOO_MANY_REQUESTS or response.is_server_error
        except CasecastError as error:
            return f"was not tried ({error})"
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            problem = f"could not be reached ({type(error).__name__})"
            may_pass = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)  # else it may have been delivered
        if wait is None or not may_pass or asked_wait > _LONGEST_RETRY_AFTER:
            break
        time.sleep(max(wait, asked_wait))
    return problem


def _notify(address: str, message: Message) -> str | None:
    import apprise
    from apprise.attachment.memory import AttachMemory

    from tasks.running.connections import system_trust

    logging.getLogger("apprise").disabled = True  # its warnings quote the address
    asset = apprise.AppriseAsset(default_service_retry=len(RETRY_WAITS), default_service_wait=RETRY_WAITS[-1])
    services = apprise.Apprise(asset=asset)
    if not services.add(address):
        return "is no address that Apprise knows"
    attached = apprise.AppriseAttachment()
    if file := message.attachment:
        if not all(service.attachment_support for service in services):
            return _TAKES_NO_FILES
        attached.add(AttachMemory(file.pdf, file.name, "application/pdf"))
    for service in services:
        # The documented way is `?overflow=` in the address, which is the user's. See tests/test_private_names.py.
        service.overflow_mode = apprise.OverflowMode.SPLIT
    room = min(service.body_maxlen for service in services) - len(message.title) - _TITLE_MARGIN
    text = message.compose(max(room, _LEAST_ROOM))
    with system_trust():
        sent = services.notify(
            text,
            message.title,
            apprise.NotifyType(message.kind),
            body_format=apprise.NotifyFormat.TEXT,
            attach=attached or None,
        )
    return None if sent else "did not take the message"
