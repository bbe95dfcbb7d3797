"""Finds what was typed into a line list's column of places but is none, such as a patient's address."""

import re

import pandas as pd

from tasks.reading.layout.vocabulary import PLACE_LEVELS
from tasks.reading.words import words_of

MOST_ROWS = 5  # a household
MOST_SHARE = 0.2  # of the rows; any more, and that is how this file's places are written
_LONG_WORDS, _SENTENCE_WORDS = 4, 7
_PLACE_WORDS = frozenset().union(*PLACE_LEVELS)
_PHONE_NUMBER = re.compile(r"\+?[\d()./-]{9,}")
_STREET_WORDS = frozenset({"street", "road", "lane", "avenue", "flat", "apartment", "cottage", "rue", "calle", "rua"})


def stray_lines(column: pd.Series) -> pd.Index:
    """The lines whose cell is rare, and written unlike the common ones."""
    rows = column.value_counts()
    forms = pd.Series([_odd_form(text) for text in rows.index], rows.index, dtype="str")
    by_form = rows.groupby(forms)
    is_rare = (by_form.transform("max") <= MOST_ROWS) & (by_form.transform("sum") <= max(1, MOST_SHARE * rows.sum()))
    is_stray = is_rare & (forms != "") & (len(rows) > 1)
    return column.index[column.isin(rows.index[is_stray])]


def _odd_form(text: str) -> str:
    """Empty for what may well be a place: `Ashby`, `01001`, `Ward 12`, `Bonn, Stadt`, `Mill Lane`."""
    words = text.split()
    if "@" in text:
        return "mail"
    if _PHONE_NUMBER.fullmatch(text):
        return "long number"
    if re.search(r"\d", text) and len(words) > 1:
        if len(words) == 2 and not _PLACE_WORDS.isdisjoint(words_of(text)):
            return ""
        return "number first" if words[0][0].isdecimal() else "number later"
    if len(words) > 2 and not _STREET_WORDS.isdisjoint(words_of(text)):
        return "street"
    return "long" if len(words) >= (_LONG_WORDS if "," in text else _SENTENCE_WORDS) else ""
