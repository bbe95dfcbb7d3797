import shutil
import tempfile
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.ingest.storing import content_digest, store_release
from tasks.release import Release
from warehouse import changes, releases
from warehouse.connection import connect
from warehouse.schema import open_store

START = date(2021, 1, 1)
counts = st.one_of(st.none(), st.sampled_from([-1.0, 0.0, 2.0]))
contents = st.dictionaries(
    st.tuples(st.sampled_from(["NA", "01"]), st.integers(0, 3)), st.tuples(counts, counts), min_size=1
)


def obtain_on(database, day, content):
    observations = pd.DataFrame(
        [
            (region, "cases", pd.Timestamp(START + timedelta(offset)), *both)
            for (region, offset), both in content.items()
        ],
        columns=["region", "target", "date", "new_count", "total_count"],
    ).astype({"new_count": float, "total_count": float})
    regions = pd.DataFrame({"region": sorted(set(observations.region))}).assign(
        name=None, level=None, parent=None, population=None
    )
    release, as_of = Release(observations, regions), START + timedelta(10 + day)
    digest, before = content_digest(release), releases.release_in_force(database, "s", as_of)
    if before and before.digest == digest:
        changes.record_unchanged(database, before, as_of)
    else:
        files = pd.DataFrame(columns=["name", "location", "sha256", "size"])
        store_release(database, release, digest, changes.Provenance(1, "s", as_of, False, [], files))


def content_of(database, relation):
    return {
        (row["region"], (row["date"] - START).days): (row["new_count"], row["total_count"])
        for row in database.rows(f"FROM {relation}")
    }


@pytest.fixture(scope="module")
def empty_store(tmp_path_factory):
    with open_store(path := tmp_path_factory.mktemp("empty") / "store.duckdb"):
        return path


@settings(max_examples=30)
@given(
    st.lists(contents, min_size=2, max_size=3),
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 2)), min_size=3, max_size=7),
)
def test_any_order_of_releases_gives_back_each_day_exactly(empty_store, versions, arrivals):
    with (
        tempfile.TemporaryDirectory() as folder,
        connect(Path(shutil.copy(empty_store, folder))) as database,
        database.transaction(),
    ):
        said = {}
        for day, version in arrivals:
            said[day] = versions[version % len(versions)]
            obtain_on(database, day, said[day])
        expected = {}
        for day in range(5):
            expected = said.get(day, expected)
            assert content_of(database, f"observations_as_of(DATE '{START + timedelta(10 + day)}')") == expected
        assert content_of(database, "observations") == expected


def test_only_what_changed_is_stored(tmp_path):
    with open_store(tmp_path / "store.duckdb") as database:
        obtain_on(database, 0, {("NA", 0): (1, 1), ("NA", 1): (2, 3), ("NA", 2): (0, 3)})
        obtain_on(database, 1, {("NA", 0): (1, 1), ("NA", 1): (4, 5), ("NA", 3): (0, 5)})
        counted = database.rows("SELECT added, revised, removed FROM releases ORDER BY as_of")
        assert [tuple(row.values()) for row in counted] == [(3, 0, 0), (1, 1, 1)]
        assert database.value("SELECT count(*) FROM record.changes") == 6


def test_a_late_arrival_does_not_hide_a_release_that_was_seen_again(tmp_path):
    usual, odd = {("NA", 0): (1, 1)}, {("NA", 0): (9, 9)}
    with open_store(tmp_path / "store.duckdb") as database:
        for day, content in ((0, usual), (4, usual), (2, odd)):
            obtain_on(database, day, content)
        assert content_of(database, "observations") == usual
        assert content_of(database, f"observations_as_of('{START + timedelta(13)}')") == odd
