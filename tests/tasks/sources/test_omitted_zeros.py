"""Which of ECDC's missing rows are zeros. A series is drawn with a digit a week, x for 50, and a dot for no row."""

from datetime import timedelta

import pandas as pd
import pytest

from flows import jobs
from tests.homes import rows
from tests.tasks.sources.releases import counts, read
from tests.tasks.sources.respiratory import erviss, saved, sunday

KEYS = ["region", "target", "date"]


def drawn(series, indicator="deaths", others=None):
    """Ireland's influenza figures beside its RSV admissions, and Spain with both in every week."""
    whole = erviss(len(series), series=[("Influenza", indicator), ("RSV", "hospitaladmissions")])
    whole = whole.query("age == 'total'")
    parts = [whole.query("countryname == 'Spain'")]
    for pathogen, drawing in (("Influenza", series), ("RSV", others or "x" * len(series))):
        own = whole[(whole.countryname == "Ireland") & (whole.pathogen == pathogen)].assign(value=list(drawing))
        parts.append(own[own.value != "."].replace({"value": {"x": "50", "?": ""}}))
    return pd.concat(parts)


def drawing_of(release, target, weeks):
    own = release.observations.query("region == 'IE' and target == @target").set_index("date")["new_count"]
    marks = own.map(lambda count: "?" if pd.isna(count) else "x" if count == 50 else str(int(count)))
    return "".join(marks.get(pd.Timestamp(sunday(week)), ".") for week in range(1, weeks + 1))


@pytest.mark.parametrize(
    ("published", "expected"),
    [
        pytest.param("21..3.1", "2100301", id="between low counts"),
        pytest.param("..1.1", "..101", id="not before the first row"),
        pytest.param("1.1....", "101000.", id="at the end, but for the newest week"),
        pytest.param("xx.xx", "xx.xx", id="not between high counts"),
        pytest.param("1.1...x", "101...x", id="not in a pause before high counts"),
        pytest.param("1.1x2....", "101x2....", id="not after a sudden stop"),
        pytest.param("3211....", "3211....", id="not at the end of one that never left out a week"),
        pytest.param("1.1" + "." * 41, "101" + "." * 41, id="not once a winter has passed"),
        pytest.param("011.2.0", "011.2.0", id="not where zeros are written"),
        pytest.param("0" + "1" * 53 + ".1", "0" + "1" * 53 + "01", id="unless that was long ago"),
        pytest.param("1?1", "1?1", id="not for a blank"),
    ],
)
def test_a_missing_row_is_a_zero(tmp_path, published, expected):
    release = read("ecdc-erviss", [saved(tmp_path, "a.csv", drawn(published))])
    assert drawing_of(release, "influenza_deaths", len(published)) == expected


def test_a_week_without_any_of_the_countrys_figures_stays_unreported(tmp_path):
    release = read("ecdc-erviss", [saved(tmp_path, "a.csv", drawn("2..3.....", others="x.xxxxx.."))])
    assert drawing_of(release, "influenza_deaths", 9) == "2.0300..."
    assert counts(release, "IE", "total_count", "influenza_deaths") == [2, 2, 5, 5, 5]


def test_a_rate_or_a_level_gets_no_zeros(tmp_path):
    detections = drawn("1.1.1", "positivity").replace("hospitaladmissions", "detections")
    files = [
        saved(tmp_path, "a.csv", drawn("1.1.1", "ICUinpatients")),
        saved(tmp_path, "b.csv", detections.assign(pathogensubtype="total")),
    ]
    release = read("ecdc-erviss", files)
    assert drawing_of(release, "influenza_icu_inpatients", 5) == "1.1.1"
    assert drawing_of(release, "influenza_positivity", 5) == "1.1.1"


@pytest.mark.usefixtures("no_pages")
def test_a_low_series_is_forecast_and_its_zeros_give_way_to_later_rows(home, tmp_path):
    for series in ("1.21..1.3.11.2.1......", "1.21..1.3.11.2.1....2.."):
        file, friday = saved(tmp_path, "a.csv", drawn(series)), sunday(len(series)) + timedelta(days=5)
        jobs.refresh(home, ["ecdc-erviss"], [str(file)], friday, models=["baseline"], replay_weeks=0)
    deaths = "WHERE region = 'IE' AND target = 'influenza_deaths'"
    assert rows(home, f"SELECT status FROM fits {deaths}") == [("ok",), ("ok",)]
    assert rows(home, f"SELECT sum(new_count), max(total_count), count(*) FROM observations {deaths}") == [(15, 15, 22)]


def test_ecdcs_next_release_bears_out_nearly_every_zero(real_data):
    earlier, later = (real_data / f"live/ecdc/2024-01-{day}_nonSentinelSeverity.csv.gz" for day in (12, 19))
    before, after = (read("ecdc-erviss", [file]).observations.set_index(KEYS)["new_count"] for file in (earlier, later))
    written = pd.read_csv(earlier).query("age == 'total'")
    assert written.query("pathogen == 'Influenza' and indicator == 'deaths'")["value"].min() == 1
    assert (before.xs("influenza_deaths", level="target") == 0).sum() > 200
    assert (after.reindex(before.index[before == 0]) != 0).mean() < 0.005
    assert before["FI", "covid_icu_admissions"].index.max().year == 2022  # it stopped, while Finland's deaths went on
