"""Shows how files are understood."""

import csv
import re
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from reports.spreadsheet import as_text
from tasks.errors import UnreadableFileError
from tasks.reading.options import ReadOptions
from tasks.release import RawFile, Release
from tasks.running.progress import say
from tasks.sources.registry import read_releases, recognise

OWN_SOURCE = "local"  # names the one place of a file that names none
SERIES_SHOWN = 20
ROWS_SHOWN = 5


def read_newest(paths: Sequence[Path], named_source: str | None, options: ReadOptions) -> Release:
    """Reads every release in the files, and says what was inferred."""
    files = [RawFile(path, path.name) for path in paths]
    source = named_source or recognise(files, options) or OWN_SOURCE
    notes = [] if named_source or source == OWN_SOURCE else [f"This is the format of the source {source!r}."]
    release_dates = []
    for release in read_releases(source, files, options):
        _refuse_conflicts(release.observations)
        notes += release.notes
        release_dates.append(release.as_of)
    if len(release_dates) > 1:
        notes.append(
            f"There are {len(release_dates)} releases, from {release_dates[0]} to {release.as_of}. The newest is shown."
        )
    for note in dict.fromkeys(notes):
        say(note)
    return release


def _refuse_conflicts(observations: pd.DataFrame) -> None:
    conflicts = observations[observations.duplicated(["region", "target", "date"])]
    if len(conflicts):
        first = conflicts.iloc[0]
        raise UnreadableFileError(
            f"There are conflicting duplicate rows, the first for {first['target']} in {first['region']!r} on "
            f"{first['date']:%Y-%m-%d}. Keep one row for each region and date. If a column tells them apart, name it "
            "with --column region=HEADER, or with --column group=HEADER to add them up."
        )


def write_rows(observations: pd.DataFrame) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(observations.columns)
    writer.writerows(_printable(observations).itertuples(index=False))


def _printable(observations: pd.DataFrame) -> pd.DataFrame:
    return observations.assign(
        region=observations["region"].astype("category").map(_inert),
        target=observations["target"].astype("category").map(_inert),
        date=observations["date"].dt.strftime("%Y-%m-%d"),
        new_count=observations["new_count"].map(_count),
        total_count=observations["total_count"].map(_count),
    )


def _inert(text: str) -> str:
    """Text that a spreadsheet will not run as a formula, nor a terminal as a command."""
    return as_text(re.sub(r"[\x00-\x1f\x7f-\x9f]", "\ufffd", text))


def _count(count: float) -> str:
    return "" if count != count else f"{count:.15g}"


def print_summary(release: Release) -> None:
    observations = release.observations
    series = observations.groupby(["region", "target"], as_index=False).agg(
        rows=("date", "size"), first=("date", "min"), last=("date", "max"), total=("total_count", "last")
    )
    shown = series.head(SERIES_SHOWN).merge(release.regions[["region", "name", "population"]], on="region", how="left")
    shown = shown[["region", "name", "population", "target", "rows", "first", "last", "total"]]
    shown = shown.assign(
        **{column: shown[column].map(_inert) for column in ("region", "name", "target")},
        **{column: shown[column].astype("float64").map(_count) for column in ("population", "total")},
    )
    newest = observations.iloc[: series["rows"].iloc[0]].tail(ROWS_SHOWN)
    lines = [
        f"Rows: {len(observations):,}   Regions: {len(release.regions):,}   "
        f"Dates: {series['first'].min():%Y-%m-%d} to {series['last'].max():%Y-%m-%d}",
        "",
        shown.to_string(index=False),
        *([f"… and {len(series) - len(shown):,} more series"] if len(series) > len(shown) else []),
        "",
        "The newest rows of the first series (--format csv prints all rows):",
        _printable(newest).to_string(index=False),
    ]
    print("\n".join(lines))
