"""Publishers' credentials, from the environment or their usual files. No message ever quotes one."""

import base64
import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from tasks.errors import DownloadError


@dataclass(frozen=True)
class Login:
    authorization: Callable[[], str | None]  # the header's value, or None when nothing is set up
    advice: str  # how to set it up, as a sentence
    required: bool = False  # whether a download from the publisher's own address needs the credentials
    header: str = "Authorization"


def bearer(token: str, origin: str) -> str | None:
    token = _checked(token, origin)
    return f"Bearer {token}" if token else None


def _checked(token: str, origin: str) -> str:
    token = token.strip()
    # An HTTP library would refuse such a header with a message that quotes it.
    if not (token.isascii() and token.isprintable()):
        raise DownloadError(f"The token in {origin} has a line break or a character that no token has. Copy it again.")
    return token


def kaggle_authorization() -> str | None:
    """A token comes before a legacy key, and the environment before a file, as in Kaggle's own client."""
    if token := os.environ.get("KAGGLE_API_TOKEN", "").strip():
        return bearer(_text_of(Path(token)) or token, "KAGGLE_API_TOKEN")
    token_file = Path("~/.kaggle/access_token")
    if header := bearer(_text_of(token_file), token_file.name):
        return header
    if (username := os.environ.get("KAGGLE_USERNAME")) and (key := os.environ.get("KAGGLE_KEY")):
        return _basic(username, key)
    folders = [os.environ.get("KAGGLE_CONFIG_DIR"), "~/.kaggle", "~/.config/kaggle"]
    for path in (Path(folder, "kaggle.json") for folder in folders if folder):
        if text := _text_of(path):
            try:
                saved = json.loads(text)
                if saved.get("key"):  # without one, the file only holds settings of Kaggle's client
                    return _basic(saved["username"], saved["key"])
            except (ValueError, KeyError, TypeError, AttributeError):
                raise DownloadError(
                    f'{path} is not JSON with a "username" and a "key". Download it again from Kaggle\'s settings page.'
                ) from None
    return None


def dataworld_authorization() -> str | None:
    if header := bearer(os.environ.get("DW_AUTH_TOKEN", ""), "DW_AUTH_TOKEN"):
        return header
    # The file that `dw configure` writes; its first profile is the default one.
    for line in _text_of(Path("~/.dw/config")).splitlines():
        key, _, token = line.partition("=")
        if key.strip() == "auth_token":
            return bearer(token, "~/.dw/config")
    return None


def socrata_app_token() -> str | None:
    return _checked(os.environ.get("SOCRATA_APP_TOKEN", ""), "SOCRATA_APP_TOKEN") or None


def dhis2_authorization() -> str | None:
    if token := _checked(os.environ.get("DHIS2_TOKEN", ""), "DHIS2_TOKEN"):
        return f"ApiToken {token}"
    if (username := os.environ.get("DHIS2_USERNAME")) and (password := os.environ.get("DHIS2_PASSWORD")):
        return _basic(username, password)
    return None


def _basic(username: str, key: str) -> str:
    return "Basic " + base64.b64encode(f"{username.strip()}:{key.strip()}".encode()).decode()


def _text_of(path: Path) -> str:
    """The file's text. Empty if there is no such file or home folder, or if the path was really a token."""
    try:
        return path.expanduser().read_text(encoding="utf-8-sig", errors="replace").strip()
    except (OSError, RuntimeError):
        return ""
