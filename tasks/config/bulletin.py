"""Reads a source's `bulletin` key."""

import re
from dataclasses import dataclass, field
from typing import Any

from tasks.config.values import expect
from tasks.errors import SettingsError, suggest

_KEYS = ("region", "paper", "title", "mail")
_PAPERS = ("a4", "letter")


@dataclass(frozen=True)
class BulletinSettings:
    region: str | None = None
    paper: str = "a4"
    title: str | None = None
    # An address, which may hold a password, or True for the webhook's.
    mail: str | bool = field(default=False, repr=False)


def read_bulletin_key(key: str, value: Any) -> BulletinSettings | None:
    if isinstance(value, bool):
        return BulletinSettings() if value else None
    if not isinstance(value, dict):
        raise SettingsError(f'{key} must be true, or a table such as {{ paper = "letter", mail = true }}.')
    for name, each in value.items():
        if name not in _KEYS:
            raise SettingsError(f"unknown key {name!r} in {key}. {suggest(name, _KEYS)}")
        if name != "mail":
            expect(f"{key}.{name}", each, str)
    paper, mail = value.get("paper", "a4").lower(), value.get("mail", False)
    if paper not in _PAPERS:
        raise SettingsError(f'{key}.paper must be "a4" or "letter".')
    if not (isinstance(mail, bool) or (isinstance(mail, str) and re.match(r"(?!https?:)\w+://|\$\{", mail))):
        raise SettingsError(
            f"{key}.mail must be true, for the webhook's address, or an address of Apprise's, such as "
            '"mailtos://analyst:${MAIL_PASSWORD}@example.org?to=director@example.org".'
        )
    return BulletinSettings(value.get("region"), paper, value.get("title"), mail)
