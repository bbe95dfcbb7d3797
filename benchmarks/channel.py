"""The endemic channel and the p-values against real outcomes: python -m benchmarks.channel [histories|releases]...

CASECAST_REAL_DATA names the folder that holds `offices/`, `live/` and `hubs/`.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.commands import CASECAST, measure
from benchmarks.hemispheres import FILES
from benchmarks.months import query
from benchmarks.real_files import real_data
from benchmarks.seasons import LONG_SERIES
from benchmarks.skill import stored_vintages
from models.nowcasting.nowcast import nowcast
from models.panel import History
from models.signals.holidays import with_backlogs
from models.signals.runs import find_runs
from models.signals.tallies import Stack, tally_weekdays
from tasks.series.history import load_counts, load_history, newest_release
from warehouse.connection import connect
from warehouse.releases import stored_releases

HISTORIES = {
    "offices/chap_brazil_monthly.csv.gz": (),
    "offices/ilinet.csv.gz": LONG_SERIES["ilinet"][1],
    **{f"offices/{name}": flags for name, flags in FILES.items()},
    "offices/campylobacter.xlsx": ("--week-dates", "start"),
    "offices/survstat_hamburg.zip": (),
    "live/cdc/2026-07-01_flu_target-hospital-admissions.csv.gz": (),
    # Not looked at when the settings were chosen:
    "offices/ecdc_iliari_rates.csv.gz": ("--counts", "rate"),
    "offices/italy_influnet.csv.gz": (),
    "offices/infodengue.csv.gz": ("--week-dates", "start"),
}
HUBS = ("flusight", "covid-admissions", "sari", "respicast-rates")
CHANNEL = """
    SELECT count(*) AS periods, avg((value > upper)::INTEGER) AS above, avg((value < lower)::INTEGER) AS below
    FROM usual JOIN observations USING (source, region, target, date) WHERE value IS NOT NULL
"""


def p_values(history: History, judged: int | None = None) -> pd.Series:
    """By target, region and date, for the series that have been judged. A period without a case has 1."""
    tallies, found = [], {}
    for target in history.targets:
        tallies += tally_weekdays(history, target, nowcast(history, target).reported_share)[:1]
    for tally in with_backlogs(tallies):
        own = find_runs(Stack.of([tally]), judged or len(tally.ends)).p_value
        counts, ends = tally.counts[:, -own.shape[1] :], tally.ends[-own.shape[1] :]
        own[(counts == 0) & np.maximum.accumulate(np.isfinite(own), axis=1)] = 1
        found[tally.target] = pd.DataFrame(own, pd.Index(tally.regions), ends)[tally.is_series].stack().dropna()
    return pd.concat(found)


def histories(work: Path) -> pd.DataFrame:
    rows = {}
    for name, flags in HISTORIES.items():
        home = work / Path(name).name
        measure(CASECAST, "load", "--home", home, "--source", "real", "--file", real_data() / name, *flags)
        with connect(home / "private/store.duckdb", read_only=True) as database:
            found = p_values(load_counts(database, newest_release(database, "real")))
        shares = {f"p ≤ {level}": (found <= level).mean() for level in (0.05, 0.01, 0.001)}
        rows[home.name] = query(home, CHANNEL).iloc[0].to_dict() | shares
    return pd.DataFrame(rows).T


def releases(work: Path) -> pd.DataFrame:
    """Each release's newest week as it stood, beside the same week once its reports were in."""
    rows = {}
    for hub in HUBS:
        with connect(stored_vintages(hub, work), read_only=True) as database:
            stored = stored_releases(database, hub)
            first = pd.concat(p_values(load_history(database, each, None), 1) for each in stored)
            last = p_values(load_counts(database, stored[-1]))
        both = pd.concat({"first": first[~first.index.duplicated()], "last": last}, axis=1).dropna()
        small = both <= 0.01
        rows[hub] = {
            "weeks": len(both),
            "p ≤ 0.01 at first": small["first"].mean(),
            "in the end": small["last"].mean(),
            "of the first, p ≤ 0.05 in the end": (both["last"][small["first"]] <= 0.05).mean(),
        }
    return pd.DataFrame(rows).T


if __name__ == "__main__":
    parts = {part.__name__: part for part in (histories, releases)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or parts:
            print(f"\n{name}\n{parts[name](Path(scratch)).round(4).to_string()}", flush=True)
