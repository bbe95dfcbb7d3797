"""Adds up rows that split a count by age, sex and the like, without counting anyone twice."""

import re
from itertools import pairwise

import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading.words import folded, is_total_label, listed

_EVERYONE = re.compile(r"(all|both|alle|todos|todas|ambos|tous)( \w+){0,2}|persons|people|t|00")
_AGE_BAND = re.compile(r"\D*(\d+)\s*(?:(?:-|–|_|to)\s*\D?(\d+)|\+|plus)\D*")


def add_up(rows: pd.DataFrame, labels: pd.DataFrame, where: str, notes: list[str]) -> pd.DataFrame:
    """`rows` has `count`, `population` and keys; `labels` has the same rows' groups."""
    keys = [rows[key] for key in rows if key not in ("count", "population")]
    if (repeats := pd.concat([*keys, labels], axis="columns", ignore_index=True).duplicated()).any():
        first = rows[repeats].iloc[0]
        raise UnreadableFileError(
            f"{where} has conflicting duplicate rows for {listed(labels[repeats].iloc[0].tolist())} on "
            f"{first['date']:%Y-%m-%d}. Keep one, or name the column that tells them apart with --column group=HEADER."
        )
    breadth = sum(_is_everyone(labels[header], rows["count"], keys) for header in labels)
    broadest = breadth == pd.Series(breadth).groupby(keys, observed=True, dropna=False).transform("max")
    for header in labels:
        _refuse_overlapping_ages(labels[header][broadest].unique().tolist(), header, where)
    how = "added up" if broadest.all() else "replaced by the file's own totals"
    notes.append(f"{where}: rows that differ only in {listed(list(labels))} were {how}.")
    if rows["count"][broadest].isna().any():
        notes.append(f"{where}: some groups' counts are blank or withheld, so those days' sums may be too low.")
    grouped = rows[broadest].groupby([key.name for key in keys], observed=True, dropna=False, sort=False)
    return grouped[["count", "population"]].sum(min_count=1).reset_index()


def _is_everyone(labels: pd.Series, counts: pd.Series, keys: list[pd.Series]) -> pd.Series:
    named = [text for text in labels.unique() if is_total_label(text) or _EVERYONE.fullmatch(folded(text))]
    blank = labels == ""
    if not named and blank.any():
        # A blank label is an unknown group, unless its count is that of all the others together.
        others = counts.mask(blank).groupby(keys, observed=True, dropna=False).transform("sum")
        if (counts == others)[blank & (counts > 0)].mean() > 0.8:
            named = [""]
    return labels.isin(named).astype(int)


def _refuse_overlapping_ages(labels: list[str], header: str, where: str) -> None:
    bands = sorted((int(band[1]), int(band[2] or 200), text) for text in labels if (band := _AGE_BAND.fullmatch(text)))
    for (_, end, one), (start, _, other) in pairwise(bands):
        if start < end:
            raise UnreadableFileError(
                f"{where}: {one!r} and {other!r} overlap under {header!r}, so adding them up would count people "
                "twice. Keep one set of groups, or add rows labelled Total."
            )
