"""Tells a chat channel or a monitor that a run failed."""

import os
import socket
from collections.abc import Mapping
from contextlib import suppress

from tasks.errors import SettingsError
from tasks.home import Home
from tasks.running.progress import say
from tasks.settings import read_settings


def report_failure(home: Home, run: Mapping[str, str]) -> None:
    url = os.environ.get("CASECAST_WEBHOOK")
    with suppress(SettingsError):  # a broken config may be the very failure
        url = url or read_settings(home).webhook
    if not url:
        return
    import httpx

    body = {
        "text": f"casecast {run['command']} failed on {socket.gethostname()}: {run['message']}",
        "home": str(home.root),
        **run,
    }
    # The address is often the secret, so neither it nor an error that quotes it is shown.
    try:
        with httpx.Client(transport=httpx.HTTPTransport(retries=2), timeout=10) as client:
            response = client.post(url, json=body)
        if not response.is_success:
            say(f"The webhook answered {response.status_code}, so nobody has been told. Check its address.")
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        say(f"The webhook could not be reached ({type(error).__name__}), so nobody has been told. Check its address.")
