"""Finds a table's dates: in one column, in columns of years and weeks, or along its header."""

import re
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading.date_spellings import looks_like_date, spell
from tasks.reading.dates import count_years, parse_dates
from tasks.reading.framing import NoTableError
from tasks.reading.layout import vocabulary
from tasks.reading.layout.samples import filled_down, mostly, sample_of
from tasks.reading.options import ReadOptions
from tasks.reading.words import DATE_WORDS, folded, listed, words_of


@dataclass(frozen=True)
class Timeline:
    columns: tuple[str, ...] = ()  # the date; or the week or day, followed by the larger units
    along_header: tuple[str, ...] = ()  # instead, in a table that is wide by date
    as_of: str | None = None
    unused: tuple[str, ...] = ()  # other columns of dates

    @property
    def headers(self) -> set[str]:
        return {*self.columns, *self.along_header, *self.unused, *filter(None, [self.as_of])}


def find_timeline(cells: pd.DataFrame, given: dict[str, str], where: str) -> Timeline:
    along_header = () if "date" in given else _date_headers(list(cells))
    taken = {*along_header, *given.values()}
    dated = [header for header in cells if header not in taken and _holds_dates(header, cells[header])]
    as_of = given.get("as_of") or next((each for each in dated if folded(each) in vocabulary.AS_OF_HEADERS), None)
    dated = [header for header in dated if header != as_of]
    if len(along_header) > 1 or (along_header and not dated):
        return Timeline(along_header=along_header, as_of=as_of, unused=tuple(dated))
    if "date" in given or dated:
        chosen = given.get("date") or _choose(dated, cells, where)
        years = _headed(cells, vocabulary.YEAR_WORDS)[:1] if _is_week_number(chosen, cells[chosen]) else []
        return Timeline((chosen, *years), as_of=as_of, unused=tuple(header for header in dated if header != chosen))
    day, month, year, week = (
        _headed(cells, words)[:1]
        for words in (vocabulary.DAY_WORDS, vocabulary.MONTH_WORDS, vocabulary.YEAR_WORDS, vocabulary.WEEK_WORDS)
    )
    if day and month and year:
        return Timeline((*day, *month, *year), as_of=as_of)
    if week:
        return Timeline((*week, *year), as_of=as_of)
    if as_of and "as_of" not in given:
        return Timeline((as_of,))
    if named := [header for header in cells if folded(header) in DATE_WORDS and sample_of(cells[header])]:
        return Timeline((named[0],), as_of=as_of)  # reading it will say what is wrong with its cells
    raise NoTableError(
        f"{where} has no date column, and no dates in its header: its columns are {listed(list(cells), 12)}. "
        "Add one, or name it with --column date=HEADER."
    )


def _date_headers(headers: list[str]) -> tuple[str, ...]:
    at = [position for position, header in enumerate(headers) if looks_like_date(header)]
    serials = [position for position, header in enumerate(headers) if spell(header)]
    if not at and len(serials) > 2 and not any(DATE_WORDS.intersection(words_of(header)) for header in headers):
        at = serials
    # A mistyped date among the others is kept, to be refused by name rather than passed over.
    is_meant = re.compile(r"\d+[-/.]\w+[-/.]\d+").fullmatch
    return tuple(header for position, header in enumerate(headers) if at and (position in at or is_meant(header)))


def _holds_dates(header: str, column: pd.Series) -> bool:
    words = set(words_of(header))
    is_named = folded(header) in DATE_WORDS | vocabulary.AS_OF_HEADERS or (len(words) <= 3 and "date" in words)
    return mostly(spell if is_named and "to" not in words else _is_written_date, sample_of(column))


def _is_written_date(text: str) -> bool:
    return looks_like_date(text) and not text.isdecimal()


def _headed(cells: pd.DataFrame, words: frozenset[str]) -> list[str]:
    qualifiers = {"iso", "epi", "mmwr", "number", "no", "calendar", "report", "reporting", "epidemiological"}
    found = []
    for header in cells:
        rest = set(words_of(header)) - qualifiers
        if rest & words and rest <= words | (vocabulary.YEAR_WORDS if words is vocabulary.WEEK_WORDS else set()):
            found.append(header)
    return found


def _choose(dated: list[str], cells: pd.DataFrame, where: str) -> str:
    preferences = (
        lambda header: cells[header].nunique() > 1,
        lambda header: folded(header) == "date",
        lambda header: vocabulary.WEEK_END_WORDS.intersection(words_of(header)),
        lambda header: vocabulary.WEEK_WORDS.isdisjoint(words_of(header)),
        lambda header: DATE_WORDS.intersection(words_of(header)),
    )
    for is_preferred in preferences:
        dated = [header for header in dated if is_preferred(header)] or dated
    if any(not cells[header].equals(cells[dated[0]]) for header in dated):
        raise UnreadableFileError(
            f"{where} has several columns of dates: {listed(dated)}. Say which to use with --column date=HEADER."
        )
    return dated[0]


def _is_week_number(header: str, column: pd.Series) -> bool:
    return not vocabulary.WEEK_WORDS.isdisjoint(words_of(header)) and not mostly(spell, sample_of(column))


def read_dates(
    cells: pd.DataFrame, timeline: Timeline, options: ReadOptions, where: str, notes: list[str]
) -> pd.Series:
    """The date of each row, or of each date column. A week is dated by its last day."""
    header = timeline.columns[0] if timeline.columns else ""
    if timeline.along_header:
        texts = pd.Series(timeline.along_header, index=[max(1, cells.index[0] - 1)] * len(timeline.along_header))
    elif len(timeline.columns) == 3:
        day, month, year = (cells[column] for column in timeline.columns)
        texts = year + "-" + month + "-" + day
    elif _is_week_number(header, cells[header]):
        return parse_dates(_week_ends(cells, timeline.columns, options, where, notes), options, where, notes)
    else:
        texts = filled_down(cells[header], where, notes)
    dates = parse_dates(texts, options, where, notes)
    is_dated_already = (spelling := spell(texts.iloc[0])) is not None and spelling.style == "week"
    if not is_dated_already and _are_week_starts(dates, header, options, where, notes):
        notes.append(
            f"{where}: each date starts a week, so its counts are dated six days later, on the week's last day."
        )
        return dates + pd.Timedelta(days=6)
    return dates


def _are_week_starts(dates: pd.Series, header: str, options: ReadOptions, where: str, notes: list[str]) -> bool:
    if options.week_dates:
        return options.week_dates == "start"
    weekdays = set(pd.DatetimeIndex(dates.unique()).day_of_week)
    words = set(words_of(header))
    if len(weekdays) > 1 or dates.nunique() < 2 or words & vocabulary.WEEK_END_WORDS:
        return False
    names_week = bool(words & vocabulary.WEEK_WORDS)
    if (words & vocabulary.WEEK_START_WORDS and (names_week or "of" not in words)) or (names_week and weekdays == {0}):
        return True
    notes.append(
        f"{where}: rows are weekly, and each date was read as its week's last day. If not, use --week-dates start."
    )
    return False


def _week_ends(
    cells: pd.DataFrame, columns: tuple[str, ...], options: ReadOptions, where: str, notes: list[str]
) -> pd.Series:
    written = cells[columns[0]] if len(columns) == 1 else cells[columns[1]] + " " + cells[columns[0]]
    is_mmwr = not {"mmwr", "epi", "epiweek", "epidemiological"}.isdisjoint(words_of(columns[0]))
    distinct = written.drop_duplicates()
    parts = [[int(part) for part in re.findall(r"(?:19|20)\d\d|\d{1,9}", text)] for text in distinct]
    if yearless := [numbers for numbers in parts if len(numbers) == 1 and numbers[0] <= 53]:
        if options.year is None:
            raise UnreadableFileError(
                f"{where}: weeks such as {yearless[0][0]} have no year. Give the first week's year with --year."
            )
        for numbers, year in zip(yearless, count_years([each[0] for each in yearless], 53, options.year), strict=True):
            numbers.append(year)
    ends: dict[str, str] = {}
    for (line, text), numbers in zip(distinct.items(), parts, strict=True):
        try:
            week, of_year = sorted(numbers)
            ends[text] = str(_mmwr_week_end(of_year, week) if is_mmwr else date.fromisocalendar(of_year, week, 7))
        except (ValueError, OverflowError):
            raise UnreadableFileError(
                f"{where}, line {line}: {text[:80]!r} is not a week of any year. Write it like 2021-W05."
            ) from None
    system = "MMWR weeks, each dated by its Saturday" if is_mmwr else "ISO weeks, each dated by its Sunday"
    notes.append(f"{where}: weeks were read as {system}.")
    return written.map(ends)


def _mmwr_week_end(year: int, week: int) -> date:
    """Weeks run from Sunday to Saturday, and the first is the one with 4 January in it."""
    fourth = date(year, 1, 4)
    end = fourth + timedelta(days=(5 - fourth.weekday()) % 7 + 7 * (week - 1))
    if (end - timedelta(days=3)).year != year:
        raise ValueError(week)
    return end


def repeats_dates(cells: pd.DataFrame, timeline: Timeline) -> bool:
    """Whether a date has several rows, as it does with a column of regions."""
    keys = [*timeline.columns, *filter(None, [timeline.as_of])]
    return not keys or bool(np.mean(cells[keys].iloc[:200_000].duplicated()) > 0.2)
