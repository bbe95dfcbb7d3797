"""Gives each place an id that is the same in every release."""

import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from tasks.reading.applying.cells import distinct_rows
from tasks.reading.plan import PlaceColumns
from tasks.reading.words import is_total_label, listed

NO_PLACE = ""  # the region of a row, or of a whole table, that names none


def read_places(cells: pd.DataFrame, columns: PlaceColumns) -> tuple[pd.Categorical, np.ndarray, pd.DataFrame]:
    """Each row's region, whether the row is a total of places, and the name, level and parent of each region."""
    codes, first = distinct_rows(cells, list(columns.path))
    names = first[columns.name].tolist() if columns.name else [""] * len(first)
    places = []
    for name, path in zip(names, first[list(columns.path)].to_numpy().tolist(), strict=True):
        filled = [(level, _tidied(part)) for level, part in zip(columns.levels, path, strict=True) if part]
        is_total = bool(filled) and is_total_label(filled[0][1])
        places.append((filled, name, is_total))
    are_all_totals = all(is_total for _, _, is_total in places)
    described = []
    for filled, name, is_total in places:
        # `All, Montana` is Montana itself.
        while is_total and not are_all_totals and len(filled) > 1 and is_total_label(filled[0][1]):
            filled, name = filled[1:], ""
        level, own = filled[0] if filled else (columns.levels[0], NO_PLACE)
        parts = [part for _, part in filled]
        described.append((", ".join(parts), name or own, level, ", ".join(parts[1:]) or None))
    regions = pd.DataFrame(described, columns=["region", "name", "level", "parent"])
    is_whole = np.array([is_total and not are_all_totals for _, _, is_total in places])
    return pd.Categorical(regions["region"]).take(codes), is_whole[codes], regions


def without_totals_of_counts(rows: pd.DataFrame, where: str, notes: list[str]) -> pd.DataFrame:
    """Drops the counts of rows such as `All counties`. Their rates stay, as those cannot be had from the parts."""
    if "is_whole" not in rows:
        return rows
    is_out = rows["is_whole"] & (rows["kind"] != "rate")
    if is_out.any():
        notes.append(f"{where}: counts for {listed(list(rows['region'][is_out].unique()))} were left out as totals.")
    return rows[~is_out].drop(columns="is_whole")


def _tidied(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def rename_regions(
    rows: pd.DataFrame, regions: pd.DataFrame, renamed: Mapping[str, str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if not renamed:
        return rows, regions
    ids = pd.Categorical([renamed.get(region, region) for region in rows["region"].cat.categories])
    # If a place also appears under its new spelling, the name from those rows wins.
    regions = regions.sort_values("region", key=lambda old: old.isin(list(renamed)), kind="stable")
    described = []
    for region, name, level, parent in regions.itertuples(index=False):
        if region in renamed:
            depth = parent.count(", ") + 1 if isinstance(parent, str) else 0
            own, *above = renamed[region].rsplit(", ", depth)
            is_unnamed = region == name or region.startswith(f"{name}, ")
            region, name, parent = renamed[region], own if is_unnamed else name, ", ".join(above) or parent
        described.append((region, name, level, parent))
    return rows.assign(region=ids.take(rows["region"].cat.codes)), pd.DataFrame(described, columns=regions.columns)
