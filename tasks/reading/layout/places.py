"""Finds the columns that say where, and gives each place an id that is the same in every release."""

import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading.layout import vocabulary
from tasks.reading.layout.measures import measure_of
from tasks.reading.layout.samples import filled_down
from tasks.reading.layout.timeline import Timeline, repeats_dates
from tasks.reading.words import folded, is_total_label, listed, words_of

ANY_LEVEL = len(vocabulary.PLACE_LEVELS)  # of a bare `name` or `code`
_LEVEL_OF = {word: level for level, words in enumerate(vocabulary.PLACE_LEVELS) for word in words}
COUNTRY_LEVEL, REGION_LEVEL = _LEVEL_OF["country"], _LEVEL_OF["region"]
_PLACE_WORDS = _LEVEL_OF.keys() | vocabulary.CODE_WORDS | vocabulary.NAME_WORDS


@dataclass(frozen=True)
class PlaceColumns:
    path: tuple[str, ...] = ()  # from the region's own column up to that of its largest parent
    name: str | None = None

    @property
    def headers(self) -> set[str]:
        return {*self.path, *filter(None, [self.name])}


def find_places(
    cells: pd.DataFrame,
    labels: list[str],
    numeric: set[str],
    given: dict[str, str],
    timeline: Timeline,
    keys: list[str],
) -> PlaceColumns:
    """`labels` are the headers that are still free, and `keys` those that also tell a date's rows apart."""
    parent = [given["parent"]] if "parent" in given else []
    if "region" in given:
        return PlaceColumns((given["region"], *parent), given.get("name"))
    blank = [header for header in labels if (cells[header] == "").all()]
    labels = [header for header in labels if header not in blank]
    by_level: dict[int, list[str]] = {}
    for header in labels:
        level = _level(header, header in numeric)
        is_row_id = folded(header) in ("id", "key") and timeline.columns and len(cells) > 1 and cells[header].is_unique
        if level is not None and not is_row_id:
            by_level.setdefault(level, []).append(header)
    if len(by_level) > 1:
        by_level.pop(ANY_LEVEL, None)
    if not by_level:
        unnamed = _separating_column(cells, labels, numeric, timeline, keys)
        if not unnamed and len(cells) > 1 and not keys and repeats_dates(cells, timeline):
            unnamed = next((header for header in blank if _level(header, False) is not None), None)
        return PlaceColumns((unnamed, *parent), given.get("name")) if unnamed else PlaceColumns(tuple(parent))
    if len(by_level) > 1:
        by_level.pop(_LEVEL_OF["continent"], None)
    levels = [sorted(by_level[level], key=_unfit_as_id) for level in sorted(by_level, reverse=True)]
    levels = [each for each in levels if not _is_code(each[0]) or len(each) > 1] or levels
    # A `region` is inside a state in one country, and made of states in the next.
    if (
        len(levels) > 1
        and _level(levels[0][0], False) == REGION_LEVEL
        and _groups(cells[levels[0][0]], cells[levels[1][0]])
    ):
        levels[:2] = levels[1], levels[0]
    if _level(levels[0][0], False) == COUNTRY_LEVEL:  # no two countries share a name
        levels = levels[:1]
    name = next((header for header in levels[0][1:] if _is_name(header)), None)
    return PlaceColumns((levels[0][0], *(parent or (each[0] for each in levels[1:]))), given.get("name", name))


def _level(header: str, is_numeric: bool) -> int | None:
    words = words_of(header)
    if not words or (is_numeric and not _PLACE_WORDS.issuperset(words)):
        return None
    levels = [_LEVEL_OF[word] for word in words if word in _LEVEL_OF]
    if levels and len(words) <= 4 and not {"type", "level"} & set(words):
        return min(levels)
    return ANY_LEVEL if _PLACE_WORDS.issuperset(words) else None


def _is_code(header: str) -> bool:
    return not vocabulary.CODE_WORDS.isdisjoint(words_of(header))


def _is_name(header: str) -> bool:
    return not vocabulary.NAME_WORDS.isdisjoint(words_of(header))


def _unfit_as_id(header: str) -> tuple[bool, bool, int]:
    return _is_name(header), _is_code(header), len(words_of(header))


def _groups(outer: pd.Series, inner: pd.Series) -> bool:
    pairs = pd.DataFrame({"inner": inner, "outer": outer}).drop_duplicates()
    return pairs["inner"].is_unique and 1 < pairs["outer"][pairs["outer"] != ""].nunique() <= len(pairs) / 3


def _separating_column(
    cells: pd.DataFrame, labels: list[str], numeric: set[str], timeline: Timeline, keys: list[str]
) -> str | None:
    """The column, under an unknown header, that tells the rows of one date apart."""
    if not repeats_dates(cells, timeline):
        return None
    keys = [*keys, *timeline.columns, *filter(None, [timeline.as_of])]
    top = cells.iloc[:200_000].drop_duplicates()
    if keys and not top.duplicated(keys).any():
        return None
    for header in sorted(labels, key=lambda header: header in numeric):
        is_label = header not in numeric or not timeline.columns or top[header].nunique() <= len(top) / 2
        if is_label and not measure_of(header) and top.duplicated([*keys, header]).mean() < 0.05:
            return header
    return None


def read_places(
    cells: pd.DataFrame, columns: PlaceColumns, days: pd.Series | None, where: str, notes: list[str]
) -> tuple[pd.Categorical, pd.DataFrame]:
    """Each row's region, which is missing for a row of totals, and the name, level and parent of each region."""
    parts = {header: cells[header] for header in columns.path}
    parts[columns.path[-1]] = filled_down(parts[columns.path[-1]], where, notes)
    codes = pd.DataFrame(parts).groupby(list(parts), sort=False).ngroup().to_numpy()
    first_rows = np.unique(codes, return_index=True)[1]
    names = cells[columns.name].iloc[first_rows].tolist() if columns.name else [""] * len(first_rows)
    paths = zip(*(part.iloc[first_rows] for part in parts.values()), strict=True)
    places = []
    for row, name, path in zip(first_rows, names, paths, strict=True):
        filled = {header: _tidied(part) for header, part in zip(parts, path, strict=True) if part}
        if not filled:
            raise UnreadableFileError(
                f"{where}, line {cells.index[row]}: {columns.path[0]!r} is blank. Name the region, or remove the row."
            )
        header, own = next(iter(filled.items()))
        level = next((word for word in words_of(header) if word in _LEVEL_OF), "region")
        parent = ", ".join(list(filled.values())[1:]) or None
        places.append((", ".join(filled.values()), name or own, level, parent, is_total_label(own)))
    regions = pd.DataFrame(places, columns=["region", "name", "level", "parent", "is_total"])
    if days is not None:
        regions["region"] = _one_spelling(regions["region"], codes, days, where, notes)
    _note_look_alikes(regions["region"].drop_duplicates(), where, notes)
    if regions["is_total"].any() and not regions["is_total"].all():
        notes.append(
            f"{where}: rows for {listed(regions['region'][regions['is_total']].tolist())} were left out as totals."
        )
        regions["region"] = regions["region"].mask(regions["is_total"])
    return pd.Categorical(regions["region"]).take(codes), regions.drop(columns="is_total").dropna(subset="region")


def _tidied(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _note_look_alikes(ids: pd.Series, where: str, notes: list[str]) -> None:
    """`North.` may be a slip for `North`, but a region keeps the file's spelling, so they are not merged."""
    plain = ids.map(folded)
    if alike := ids[plain.duplicated(keep=False) & (plain != "")].tolist():
        notes.append(
            f"{where}: {listed(sorted(alike, key=folded))} look alike, but were read as different regions. "
            "If any are one place, spell them the same."
        )


def _one_spelling(ids: pd.Series, codes: np.ndarray, days: pd.Series, where: str, notes: list[str]) -> pd.Series:
    """`BERLIN` among rows for `Berlin` is the same place, unless the two have rows for the same day."""
    ids, plain = ids.copy(), ids.str.casefold()
    for _, spellings in ids[plain.duplicated(keep=False)].groupby(plain):
        rows = np.isin(codes, spellings.index)
        seen = pd.DataFrame({"id": ids.to_numpy()[codes[rows]], "day": days[rows].to_numpy()}).drop_duplicates()
        if spellings.nunique() > 1 and seen["day"].is_unique:
            ids[spellings.index] = usual = seen["id"].mode()[0]
            notes.append(f"{where}: {listed(spellings.unique().tolist())} were read as one region, {usual!r}.")
    return ids
