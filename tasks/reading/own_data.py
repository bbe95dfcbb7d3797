"""A user's own files, of any shape, as releases."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from tasks.errors import UnreadableFileError, suggest
from tasks.reading import limits
from tasks.reading.framing import NoTableError
from tasks.reading.layout.roles import given_columns
from tasks.reading.layout.stacking import ONE_PLACE, Stack, stack_table
from tasks.reading.options import ReadOptions
from tasks.reading.tables import Table, read_tables
from tasks.reading.tidy import complete_counts
from tasks.reading.words import listed
from tasks.release import OBSERVATION_COLUMNS, REGION_COLUMNS, RawFile, Release

SERIES_DAY = ["region", "target", "date"]
_NOT_DATA = re.compile(
    r"(^|/)(readme|licen[cs]e)[^/]*$|\.(md|pdf|json|html?|xml|docx?|png|jpe?g|ya?ml)$", re.IGNORECASE
)


def read_own_data(files: Sequence[RawFile], options: ReadOptions, source: str) -> Iterator[Release]:
    """One release, or one per `as_of` in ascending order. The first carries the notes on how the files were read."""
    notes: list[str] = []
    stacks = _name_lone_places(_stack_files(files, options, notes), options.place or source, notes)
    dated = [stack.table_name for stack in stacks if "as_of" in stack.rows]
    if 0 < len(dated) < len(stacks):
        raise UnreadableFileError(f"Only {listed(dated)} has an as_of column. Give every table one, or none.")
    rows = pd.concat([stack.rows for stack in stacks], ignore_index=True)
    regions = pd.concat([stack.regions for stack in stacks]).drop_duplicates("region").set_index("region")
    del stacks
    if options.population is not None:
        if len(regions) > 1:
            raise UnreadableFileError(
                f"A population was given for one place, but there are {len(regions):,} regions. "
                "Leave the option out, and put a population column in the file."
            )
        rows["population"] = options.population
    if not dated:
        yield _release(rows, regions, None, notes)
        return
    releases = rows.groupby("as_of").indices
    limits.enforce(len(releases), limits.MAX_RELEASES, "releases", dated[0])
    for as_of in sorted(releases):
        yield _release(rows.take(releases[as_of]), regions, pd.Timestamp(as_of).date(), notes)
        notes = []


def _stack_files(files: Sequence[RawFile], options: ReadOptions, notes: list[str]) -> list[Stack]:
    tables_by_file = [read_tables(file, options, lambda name: not _NOT_DATA.search(name)) for file in files]
    _check_mapping([table for tables in tables_by_file for table in tables], options)
    stacks = []
    for file, tables in zip(files, tables_by_file, strict=True):
        refusals = []
        for table in tables:
            try:
                stacks.append(stack_table(table, options, notes))
            except NoTableError as error:
                refusals.append(error)
                notes.append(f"{table.name} was left out, as it has no dated counts.")
            except UnreadableFileError as error:
                if table.sheet is None:
                    raise
                raise UnreadableFileError(f"{error} To read one sheet alone, use --sheet.") from error
        if len(refusals) == len(tables):
            raise (
                refusals[0]
                if refusals
                else UnreadableFileError(
                    f"{file.name} is an archive with no table in it. Pack a CSV, Excel or Parquet file."
                )
            )
    return stacks


def _check_mapping(tables: list[Table], options: ReadOptions) -> None:
    found = {role for table in tables for role in given_columns(table.cells, options)}
    for role, header in options.columns.items():
        if tables and role not in found:
            headers = {each for table in tables for each in table.cells}
            raise UnreadableFileError(
                f"{tables[0].name} has no column {header!r} for {role}. {suggest(header, headers)}"
            )


def _name_lone_places(stacks: list[Stack], place: str, notes: list[str]) -> list[Stack]:
    """Sheets that name no region are one place, unless they count the same thing on the same days."""
    lone = [stack for stack in stacks if ONE_PLACE in stack.rows["region"].cat.categories]
    sheets = [stack.rows.drop(columns=["count", "population"]).drop_duplicates() for stack in lone if stack.sheet]
    sheets_are_places = len(sheets) > 1 and pd.concat(sheets).duplicated().mean() > 0.2
    if sheets_are_places:
        notes.append("Each sheet was read as a region of that name. To read one sheet alone, use --sheet.")
    named = []
    for stack in stacks:
        if any(stack is each for each in lone):
            name = stack.sheet if sheets_are_places and stack.sheet else place
            rows = stack.rows.assign(region=stack.rows["region"].cat.rename_categories([name]))
            stack = replace(stack, rows=rows, regions=stack.regions.assign(region=name, name=name))
        named.append(stack)
    return named


def _release(rows: pd.DataFrame, regions: pd.DataFrame, as_of: date | None, notes: list[str]) -> Release:
    notes = list(notes)
    last_counted = rows["date"][rows["count"].notna()].max()
    if pd.isna(last_counted):
        raise UnreadableFileError(f"The release of {as_of} has no counts: they are all blank. Remove its rows.")
    if (unfilled := rows["date"] > last_counted).any():
        notes.append(f"The dates after {last_counted:%Y-%m-%d} have no counts yet, and were left out.")
        rows = rows[~unfilled]
    days = (rows["date"].max() - rows["date"].min()).days + 1
    series = rows["region"].nunique() * rows["target"].nunique()
    limits.enforce(
        series * days, limits.MAX_SERIES_DAYS, "series × days", f"With {series:,} series of {days:,} days, the data"
    )
    observations = _with_both_counts(_side_by_side(rows), notes)
    people = rows.sort_values("date", kind="stable").groupby("region", observed=True)["population"].last()
    people.index = people.index.astype("str")
    places = regions.loc[people.index].assign(population=people).rename_axis("region").reset_index()
    return Release(observations, places[REGION_COLUMNS].astype({"parent": "str"}), as_of, tuple(dict.fromkeys(notes)))


def _with_both_counts(given: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Series by series, since one sheet may have new counts where the next has totals."""
    given = given.reindex(columns=OBSERVATION_COLUMNS)
    has = given.groupby(SERIES_DAY[:2], observed=True)[["new_count", "total_count"]].transform("count") > 0
    parts = []
    for (has_new, _), rows in given.groupby([has["new_count"], has["total_count"]]):
        parts.append(complete_counts(rows))
        if not has_new and (openings := (parts[-1]["new_count"].isna() & parts[-1]["total_count"].notna()).sum()):
            notes.append(
                f"In {openings:,} series the first total is from earlier days, so the first new count is blank."
            )
    observations = parts[0] if len(parts) == 1 else complete_counts(pd.concat(parts))
    if repeats := len(given) - len(observations):
        notes.append(f"Exact repeats of a region's count on one day were left out: {repeats:,}.")
    return observations


def _side_by_side(rows: pd.DataFrame) -> pd.DataFrame:
    new, total = (
        rows.loc[rows["is_total"] == is_total, [*SERIES_DAY, "count"]].rename(columns={"count": name})
        for is_total, name in ((False, "new_count"), (True, "total_count"))
    )
    if new.empty or total.empty:
        return total if new.empty else new
    # Repeats are paired in order; matching each with each would multiply them.
    new, total = (part.drop_duplicates() for part in (new, total))
    new, total = (part.assign(repeat=part.groupby(SERIES_DAY, observed=True).cumcount()) for part in (new, total))
    return new.merge(total, how="outer", on=[*SERIES_DAY, "repeat"])
