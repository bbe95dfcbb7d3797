"""Finds what was typed into a line list's column of places but is none, such as a patient's address."""

import re
from collections.abc import Collection

import pandas as pd

from tasks.reading.layout.vocabulary import PLACE_LEVELS
from tasks.reading.words import words_of

MOST_ROWS = 5  # a household
MOST_SHARE = 0.2  # of the rows; any more, and that is how this file's places are written
_LONG_WORDS, _SENTENCE_WORDS = 4, 7
_PLACE_WORDS = frozenset().union(*PLACE_LEVELS)


def stray_places(rows: pd.DataFrame, regions: pd.DataFrame, named: Collection[str]) -> list[str]:
    """The regions that are rare, and written unlike the common ones. `named` are those that the user has named."""
    lines = rows.groupby("region", observed=True)["line"].nunique()
    places = regions.drop_duplicates("region").set_index("region")
    own = [
        region.removesuffix(f", {parent}") if isinstance(parent, str) else region
        for region, parent in places["parent"].reindex(lines.index).items()
    ]
    forms = pd.Series([_odd_form(text) for text in own], lines.index, dtype="str")
    by_form = lines.groupby(forms)
    is_rare = (by_form.transform("max") <= MOST_ROWS) & (by_form.transform("sum") <= max(1, MOST_SHARE * lines.sum()))
    is_stray = is_rare & (forms != "") & (len(lines) > 1)
    return [region for region in lines.index[is_stray] if region not in named]


def _odd_form(text: str) -> str:
    """Empty for what may well be a place: `Ashby`, `01001`, `Ward 12`, `Bonn, Stadt`."""
    words = text.split()
    if "@" in text:
        return "mail"
    if re.search(r"\d", text) and len(words) > 1:
        if len(words) == 2 and not _PLACE_WORDS.isdisjoint(words_of(text)):
            return ""
        return "number first" if words[0][0].isdecimal() else "number later"
    return "long" if len(words) >= (_LONG_WORDS if "," in text else _SENTENCE_WORDS) else ""
