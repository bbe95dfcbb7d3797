"""Keeps names from files and the config from acting as markup in a chat.

Chats differ in how they escape, and a plain webhook does not tell which one it is. So the signs are replaced by their
full-width twins, which read the same and mean nothing to any of them.
"""

import re
import unicodedata

_TO_FULL_WIDTH = 0xFEE0
# Slack's <!channel> and <address|label>, Discord's <@1>, anybody's @everyone, and Markdown's [label](address).
_MENTIONS = re.compile(r"<(?=[!@#]|\w+:)|(?<![^\W_])@(?=\w)|(?<=\])\(")
# Also emphasis, code, tags and entities; headings and commands; and addresses and :emoji:, by their colon or dot.
_MARKUP = re.compile(r"[<>@*`~|\[\]\\]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])|^[#/]|:(?=[^\s\d])|(?<=www)\.", re.I)
_TURNS_DIRECTION = re.compile("[\u202a-\u202e\u2066-\u2069]")


def without_mentions(text: str) -> str:
    """For casecast's own words, which may quote a name: nobody is called, and no link is disguised."""
    return _MENTIONS.sub(_widened, text)


def as_plain_text(text: str) -> str:
    """On one line, and with no markup at all."""
    printable = "".join(" " if unicodedata.category(character) == "Cc" else character for character in text)
    return _MARKUP.sub(_widened, " ".join(_TURNS_DIRECTION.sub("", printable).split()))


def _widened(sign: re.Match[str]) -> str:
    return chr(ord(sign[0]) + _TO_FULL_WIDTH)
