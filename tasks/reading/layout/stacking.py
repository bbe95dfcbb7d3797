"""Stacks a table of any shape into one row per region, target and date."""

from dataclasses import dataclass
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading import limits
from tasks.reading.dates import parse_dates
from tasks.reading.layout.groups import add_up
from tasks.reading.layout.kinds import settle_kinds
from tasks.reading.layout.measures import Measure, is_derived, is_not_events, kind_of, measure_of
from tasks.reading.layout.places import read_places
from tasks.reading.layout.roles import Roles, find_roles
from tasks.reading.layout.timeline import read_dates
from tasks.reading.layout.vocabulary import POPULATION_WORDS
from tasks.reading.numbers import parse_numbers
from tasks.reading.options import ReadOptions
from tasks.reading.tables import Table
from tasks.reading.words import folded, is_total_label, listed, words_of

ONE_PLACE = ""  # the region of a table that names none


@dataclass(frozen=True)
class Stack:
    table_name: str
    sheet: str | None
    rows: pd.DataFrame  # region, target, date, is_total, count, population, and as_of if the table has it
    regions: pd.DataFrame  # region, name, level, parent


def stack_table(table: Table, options: ReadOptions, notes: list[str]) -> Stack:
    where = table.name
    roles = find_roles(table.cells, options, where)
    notes.extend((*table.notes, *_describe(roles, where)))
    cells = _without_stray_rows(table, roles, options, notes)
    limits.enforce(len(cells) * len(roles.counts), limits.MAX_ROWS, "counts", where)
    dates = read_dates(cells, roles.timeline, options, where, notes)
    is_wide_by_date = bool(roles.timeline.along_header)
    each_row = np.tile(np.arange(len(cells)), len(roles.counts))
    each_column = np.repeat(np.arange(len(roles.counts)), len(cells))
    if roles.places.path:
        row_regions, regions = read_places(cells, roles.places, None if is_wide_by_date else dates, where, notes)
        region = row_regions.take(each_row)
    else:
        names = [roles.column_regions.get(header, ONE_PLACE) for header in roles.counts]
        regions = pd.DataFrame({"region": names, "name": names, "level": "region", "parent": None})
        region = pd.Categorical(names).take(each_column)
    target, kind = _targets(table, cells, roles, options, notes)
    written = pd.concat([cells[header] for header in roles.counts])
    is_wanted = ~(region.isna() | target.isna())
    rows = pd.DataFrame(
        {
            "region": region,
            "target": target,
            "kind": kind,
            "date": dates.to_numpy()[each_column if is_wide_by_date else each_row],
            "count": parse_numbers(written.where(is_wanted, ""), options, where, notes, table.delimiter).to_numpy(),
            "population": _populations(table, cells, roles, options, notes)[each_row],
        },
        copy=False,
    )
    if roles.timeline.as_of:
        rows["as_of"] = parse_dates(cells[roles.timeline.as_of], options, where, notes).to_numpy()[each_row]
    rows = rows if is_wanted.all() else rows[is_wanted]
    if rows["count"].isna().all():
        raise UnreadableFileError(f"{where} has no counts: they are all blank, or all rates. Check the export.")
    if roles.groups:
        labels = cells[list(roles.groups)].iloc[each_row[is_wanted]].set_axis(rows.index)
        rows = add_up(rows, labels, where, notes)
    elif (rows["count"] == 1).all() and rows.duplicated().any():
        raise UnreadableFileError(
            f"{where} seems to list single cases, one in a row. Add them up by date and region first."
        )
    kinds = settle_kinds(rows, options.counts, where, notes)
    rows["is_total"] = False
    for (name, said), settled in kinds.items():
        if settled == "total":
            rows["is_total"] |= (rows["target"] == name) & (rows["kind"] == said)
    return Stack(where, table.sheet, rows.drop(columns="kind"), regions)


def _describe(roles: Roles, where: str) -> list[str]:
    if roles.timeline.along_header:
        parts = [f"{len(roles.counts):,} columns are dates"]
    elif roles.column_regions:
        parts = [
            f"dates are in {listed(list(roles.timeline.columns))}",
            f"regions are the columns {listed(list(roles.counts), 4)}",
        ]
    else:
        parts = [f"dates are in {listed(list(roles.timeline.columns))}"]
        parts += [f"{measure.target or 'counts'} in {header!r}" for header, measure in roles.counts.items()]
    named = {"targets": roles.target, "populations": roles.population, "release dates": roles.timeline.as_of}
    if roles.places.path:
        parts.append(f"regions in {' within '.join(map(repr, roles.places.path))}")
    parts += [f"{what} in {header!r}" for what, header in named.items() if header]
    notes = [f"{where}: {', '.join(parts)}."]
    if roles.left_out:
        notes.append(f"{where}: left out {listed(list(roles.left_out), 12)}. To count one, use --column TARGET=HEADER.")
    return notes


def _without_stray_rows(table: Table, roles: Roles, options: ReadOptions, notes: list[str]) -> pd.DataFrame:
    """Drops exact repeats that would be added up, rows with a label and nothing else, and sums without a date."""
    cells = table.cells.drop_duplicates() if roles.groups else table.cells
    keys = roles.timeline.columns[:1] or roles.places.path[-1:]
    if not keys:
        return cells
    odd = [text for text in cells[keys[0]].unique() if not text or is_total_label(text)]
    suspects = cells.loc[cells[keys[0]].isin(odd), list(roles.counts)]
    if suspects.empty or len(suspects) == len(cells):
        return cells
    is_labelled = cells[keys[0]][suspects.index] != ""
    totals = suspects.index[is_labelled].tolist()
    if (last := cells.index[-1]) in suspects.index and last not in totals:
        numbers = parse_numbers(cells[next(iter(roles.counts))], options, table.name, None, table.delimiter)
        totals += [last] if numbers[last] == numbers.iloc[:-1].sum() else []
    if totals:
        notes.append(f"{table.name}: left out {len(totals):,} totals row(s), the first on line {totals[0]}.")
    return cells.drop(index=suspects.index[(suspects == "").all(axis="columns")].union(totals))


def _populations(table: Table, cells: pd.DataFrame, roles: Roles, options: ReadOptions, notes: list[str]) -> np.ndarray:
    if roles.population is None:
        return np.full(len(cells), np.nan)
    people = parse_numbers(cells[roles.population], options, table.name, notes, table.delimiter).to_numpy()
    return np.where(people > 0, people, np.nan)


def _targets(
    table: Table, cells: pd.DataFrame, roles: Roles, options: ReadOptions, notes: list[str]
) -> tuple[pd.Categorical, pd.Categorical]:
    """The target of each stacked row, missing if it is no count, and what its labels say about its kind."""
    codes, labels = pd.factorize(cells[roles.target]) if roles.target else (np.zeros(len(cells), int), [""])
    if roles.target and "" in labels:
        line = cells.index[cells[roles.target] == ""][0]
        raise UnreadableFileError(f"{table.name}, line {line}: {roles.target!r} is blank. Say what is counted there.")
    by_label = {label: _measure_of_label(label) for label in labels}
    if skipped := [label for label, measure in by_label.items() if measure is None]:
        notes.append(f"{table.name}: rows for {listed(skipped)} were left out, as they are not counts of events.")
    of_columns = {measure.target for measure in roles.counts.values()}
    default = _default_target(table, options, notes) if None in of_columns and not roles.target else "cases"
    targets, kinds = [], []
    for column in roles.counts.values():
        for row in by_label.values():
            named = [row.target, column.target if len(of_columns) > 1 or not row.target else None] if row else []
            if options.target and not roles.target and len(of_columns) == 1:
                named = [options.target]
            targets.append(("_".join(filter(None, named)) or default) if row else None)
            kinds.append(column.kind or (row and row.kind) or "")
    pairs = (np.arange(len(roles.counts))[:, None] * len(labels) + codes).ravel()
    return pd.Categorical(targets).take(pairs), pd.Categorical(kinds).take(pairs)


def _measure_of_label(label: str) -> Measure | None:
    if is_derived(label) or is_not_events(label) or folded(label) in POPULATION_WORDS:
        return None
    measure = measure_of(label)
    if measure and not measure.qualifier and (measure.kind or measure.target in ("cases", "deaths", "recoveries")):
        return measure
    return Measure(label or None, kind_of(label))


def _default_target(table: Table, options: ReadOptions, notes: list[str]) -> str:
    if options.target:
        return options.target
    title = table.sheet or PurePosixPath(table.name).name
    named = {measure.target for word in words_of(title) if (measure := measure_of(word))}
    outcomes = named & {"cases", "deaths", "recoveries", "vaccinations", "admissions"}
    target = str(outcomes.pop()) if len(outcomes) == 1 else "cases"
    notes.append(f"{table.name}: no header says what is counted, so it was read as {target}. If not, use --target.")
    return target
