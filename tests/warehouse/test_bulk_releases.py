"""A history that is stored in bulk is the one that each day's snapshot would have given."""

import numpy as np
import pandas as pd
import pytest

from tasks.ingest.storing import content_digest, store_release, store_report_days
from tasks.reading.keeping.kept_plan import KeptPlan
from tasks.reading.own_data import read_by_plan
from tasks.release import RawFile, Release, Target
from warehouse import changes, releases
from warehouse.schema import open_store

FREQUENCIES = {"day": "D", "week": "W-SUN", "month": "ME"}
FILES = pd.DataFrame({"name": ["a.csv"], "location": "here", "sha256": "0", "size": 1})
STORED = (
    "SELECT as_of, first_date, last_date, observations, added, revised, removed, region_list, dated_by_file FROM own",
    """SELECT as_of, region, target, date, new_count, total_count, changes.removed
    FROM own JOIN record.changes USING (release_id) JOIN record.series USING (series_id)""",
    "SELECT as_of, target, measure, period FROM own JOIN record.targets USING (release_id)",
    "SELECT as_of, name FROM own JOIN record.raw_files USING (release_id)",
    "SELECT * EXCLUDE (source) FROM observations WHERE source = $source",
    "SELECT * EXCLUDE (source) FROM regions WHERE source = $source",
)


def random_reports(random, period):
    """Few rows, so that regions, targets and first dates keep appearing. Some periods are reported in progress."""
    dates = pd.date_range("2021-01-01", periods=6, freq=FREQUENCIES[period])[random.integers(6, size=12)]
    step, shortest = {"day": (1, 1), "week": (3, -3), "month": (14, -14)}[period]
    delays = shortest * random.integers(-(period != "day"), 2) + step * random.integers(4, size=12)
    return pd.DataFrame(
        {
            "date": dates,
            "told": dates + pd.to_timedelta(delays, unit="D"),
            "region": random.choice(["North", "South", "West"], 12),
            "disease": random.choice(["measles", "mumps"], 12),
            "count": random.choice([-1, 0, 1, 1, 5], 12),
            "population": 1000 + dates.day_of_year,
        }
    )


def snapshot(reports, day, period):
    known = reports[reports["told"] <= day].rename(columns={"disease": "target"})
    shortest = max(pd.Timedelta(0), (known["told"] - known["date"]).min())
    dates = pd.date_range(known["date"].min(), max(day - shortest, known["date"].max()), freq=FREQUENCIES[period])
    counts = known.groupby(["region", "target", "date"])["count"].sum().unstack().reindex(columns=dates)
    new = counts.fillna(0).rename_axis(columns="date").stack().astype(float)
    observations = pd.DataFrame({"new_count": new, "total_count": new.groupby(["region", "target"]).cumsum()})
    regions = known.groupby("region", as_index=False)["population"].max()
    regions = regions.assign(name=regions["region"], level="region", parent=None)
    targets = dict.fromkeys(known["target"].sort_values(), Target("count", period))
    return Release(observations.reset_index(), regions, day.date(), targets=targets)


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    with open_store(tmp_path_factory.mktemp("store") / "store.duckdb") as database:
        yield database


@pytest.mark.parametrize("seed", range(6))
def test_a_history_in_bulk_equals_that_of_daily_snapshots(database, tmp_path, seed):
    random, period = np.random.default_rng(seed), list(FREQUENCIES)[seed % 3]
    reports, path = random_reports(random, period), tmp_path / "a.csv"
    reports.to_csv(path, index=False)
    columns = {"date": "date", "reported": "told", "region": "region", "target": "disease", "new": "count"}
    plan = KeptPlan({"columns": columns, "rows": "add", "period": period})
    triangle = read_by_plan([RawFile(path, path.name)], plan, "s").triangle
    bulk, daily, days = f"bulk{seed}", f"daily{seed}", triangle.days
    cut = random.integers(1, len(days))
    with database.transaction():
        for part in (days[:cut], days[cut:])[:: 1 if seed % 2 else -1]:
            provenance = changes.Provenance(1, bulk, part[-1], True, [], FILES)
            store_report_days(database, triangle, part, triangle.release_on(part[-1]), provenance)
        for day in days:
            release = snapshot(reports, pd.Timestamp(day), period)
            provenance = changes.Provenance(1, daily, day, True, [], FILES)
            store_release(database, release, content_digest(release), provenance)
    for query in STORED:
        whole = f"WITH own AS (FROM record.releases WHERE source = $source) {query} ORDER BY ALL"
        assert database.rows(whole, source=bulk) == database.rows(whole, source=daily), query
    ones, others = (releases.stored_releases(database, source) for source in (bulk, daily))
    assert ones[-1].digest == others[-1].digest
    assert releases.read_observations(database, ones[1]).equals(releases.read_observations(database, others[1]))
