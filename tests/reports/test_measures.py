"""The pages of months, rates and levels."""

from datetime import date

import pytest

from reports.addresses import region_page, source_folder
from reports.terms import Terms
from tasks.home import Home
from tests import homes
from tests.reports.reader import build


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    home, models = Home(tmp_path_factory.mktemp("measures")), ("baseline", "pooled", "ensemble")
    homes.refresh(home, homes.seasons(), date(2023, 12, 5), "months", models)
    weeks = homes.epidemic([f"Town {at}" for at in range(8)], 134)[["date", "region"]]
    weeks = weeks[[day.weekday() == 4 for day in weeks.date]]
    flu = [0.0042 * (1 + int(region[-1])) for region in weeks.region]
    homes.refresh(home, weeks.assign(flu=flu), source="rates", models=models, options={"counts": "rate"})
    return build(home, tmp_path_factory.mktemp("report") / "report")


def test_a_monthly_source_is_spoken_of_in_months(reader):
    folder = source_folder("months")
    reader.open(f"{folder}/{region_page('North')}")
    assert "in Nov 2023" in reader.text(".lead") and "For Jan 2024" in reader.text(".lead")
    assert [row[0] for row in reader.rows("#weeks")] == ["Dec 2023", "Jan 2024", "Feb 2024", "Mar 2024"]
    traces = reader.traces("#coming")
    assert list(traces["ensemble"]) == ["2023-12-31", "2024-01-31", "2024-02-29", "2024-03-31"]
    assert None not in traces["Reported"].values()
    assert "week" not in reader.text("main").replace("over days and weeks", "")
    reader.open(f"{folder}/accuracy.html")
    assert "Looking 2 months ahead" in reader.text(".lead") and "week" not in reader.text("main")
    assert len(reader.rows("#totals")) == 2 + 3


def test_a_small_rate_keeps_its_digits_and_has_no_total(reader):
    folder = source_folder("rates")
    reader.open("index.html", f"#source={folder.rpartition('/')[2]}")
    assert "Where the flu rate was highest" in reader.text("h2")
    assert reader.rows(".regions")[-1][2] == "0.0042"
    reader.open(f"{folder}/{region_page('Town 0')}")
    assert reader.text(".lead").startswith("In Town 0, the flu rate was 0.0042 in the week to 14 May 2021")
    assert "total" not in reader.text("main").lower()
    assert list(reader.traces("#coming")["ensemble"].values()) == pytest.approx([0.0042] * 4, rel=0.2)
    assert reader.download("Download counts")[0]["value"] == "0.0042"
    assert "total_median" not in reader.download("Download forecasts")[0]
    assert reader.rows("#outcomes")[-1][3] == "0.0042"
    reader.open(f"{folder}/accuracy.html")
    assert reader.rows("#totals")[-1][1] == "0.0042" and "total" not in reader.text("main").lower()


@pytest.mark.parametrize(
    ("terms", "name"),
    [
        (Terms("flu", "rate"), "the flu rate"),
        (Terms("ILIconsultationrate", "rate"), "the ILIconsultationrate"),
        (Terms("ward_level", "level"), "the ward level"),
    ],
)
def test_a_name_says_its_measure_once(terms, name):
    assert terms.name == name
