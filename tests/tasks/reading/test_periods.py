"""Months, and weeks in all their spellings."""

from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.errors import UnreadableFileError
from tasks.reading.periods import week_end
from tests.tasks.reading.samples import as_csv, counts, dates

MONTHS = pd.date_range("2021-11-01", periods=15, freq="MS")
MONTH_ENDS = [str(day.date()) for day in MONTHS + pd.offsets.MonthEnd()]


@pytest.mark.parametrize(
    "pattern",
    ["%Y-%m", "%Y/%m", "%m/%Y", "%YM%m", "%Y%m", "%B %Y", "%Y %b", "%b-%y", "%Y-%m-01", "01/%m/%Y", "%Y年%m月"],
)
def test_spellings_of_months(read, pattern):
    release = read(as_csv(("period", "new cases"), *((f"{day:{pattern}}", at) for at, day in enumerate(MONTHS))))
    assert (dates(release), release.monthly) == (MONTH_ENDS, ["cases"])
    assert counts(release) == {("town", "cases"): list(range(15))}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Year,Month,cases\n2021,11,1\n2021,12,2\n2022,1,3\n", {}),
        ("Año,Mes,casos\n2021,noviembre,1\n2021,diciembre,2\n2022,enero,3\n", {}),
        ("Year,Month,cases\n2021,Nov,1\n,Dec,2\n2022,Jan,3\n,Feb,\n", {}),
        ("Month,cases\nNov,1\nDec,2\nJan,3\n", {"year": 2021}),
        ("y,m,cases\n2021,11,1\n2021,12,2\n2022,1,3\n", {"columns": {"year": "y", "month": "m"}}),
        ("Year,Jan,Nov,Dec,Total\n2021,,1,2,3\n2022,3,,,3\n", {}),
        ("Ano notificação,Jan,Nov,Dez\n2021,,1,2\n2022,3,,\n", {}),
        ("month_diagnosed,cases\n11,1\n12,2\n1,3\n", {"year": 2021}),
        ("Month,2021,2022\nJan,,3\nNov,1,\nDec,2,\n", {}),
        (",Nov 2021,Dec 2021,Jan 2022\nCases,1,2,3\n", {}),
        ("date,cases\n2021-11-15,1\n2021-12-15,2\n2022-01-15,3\n", {"period": "month"}),
        ("from,to,cases\n2021-11-01,2021-11-30,1\n2021-12-01,2021-12-31,2\n2022-01-01,2022-01-31,3\n", {}),
    ],
)
def test_layouts_of_months(read, content, options):
    release = read(content, counts="new", **options)
    known = release.observations.dropna(subset="new_count")
    assert dict(zip(known["date"].astype(str), known["new_count"], strict=True)) == dict(
        zip(MONTH_ENDS, [1, 2, 3], strict=False)
    )
    assert release.monthly == ["cases"]


US, ISO = ["2025-12-27", "2026-01-03", "2026-01-10"], ["2025-12-21", "2025-12-28", "2026-01-04"]


@pytest.mark.parametrize(
    ("content", "options", "ends"),
    [
        ("Year,Week,cases\n2025,52,1\n2025,53,2\n2026,1,3\n", {}, US),
        ("week,cases\n2025-W52,1\n2025-W53,2\n2026-W01,3\n", {}, US),
        ("week,cases\n2025-W51,1\n2025-W52,2\n2026-W01,3\n", {}, ISO),
        ("week,cases\n2026-W01,3\n", {"weeks": "mmwr"}, US[2:]),
        ("epiweek,cases\n202601,3\n", {"weeks": "iso"}, ISO[2:]),
        ("a,b,cases\n2025,51,1\n2025,52,2\n2026,1,3\n", {"columns": {"year": "a", "week": "b"}}, ISO),
        ("year,weekofyear,cases\n2025,51,1\n2025,52,2\n2026,1,3\n", {}, ISO),
        ("yr,weeknr,cases\n2025,51,1\n2025,52,2\n2026,1,3\n", {}, ISO),
        ("period,cases\n2025-51,1\n2025-52,2\n2026-01,3\n", {}, ISO),
        ("period,cases\n2025-12-21/2025-12-27,1\n2025-12-28/2026-01-03,2\n", {}, US[:2]),
        ("period,cases\n21.12.2025-27.12.2025,1\n28.12.2025 – 03.01.2026,2\n", {}, US[:2]),
        ('period,cases\n"Dec 21-27, 2025",1\n4 - 10 Jan 2026,2\n', {}, US[::2]),
        ("MMWR_WEEKSTARTDATE,cases\n2025-12-21,1\n2025-12-28,2\n", {}, US[:2]),
        ("date,epi week,cases\n2025-12-21,52,1\n2025-12-28,53,2\n2026-01-04,1,3\n", {}, US),
        ("date,week,cases\n2025-12-21,51,1\n2025-12-28,52,2\n2026-01-04,1,3\n", {}, ISO),
        ("town,Week starting 2025-12-21,Week starting 2025-12-28,Week starting 2026-01-04\na,1,2,3\n", {}, US),
        ("town,Semana 01,Semana 02,Semana 03,Semana 04\na,1,2,,\n", {"year": 2026}, ["2026-01-04", "2026-01-11"]),
        ("Week,2025,2026\n51,1,\n52,2,\n53,0,\n1,,3\n", {}, ISO),
    ],
)
def test_weeks_end_on_their_last_day(read, content, options, ends):
    known = read(content, counts="new", **options).observations.dropna(subset="new_count")
    assert known["date"].astype(str).tolist() == ends


def test_the_words_before_a_date_say_what_its_column_counts(read):
    header = [f"{what} 03-{day}-2023" for what in ("Infections", "Deaths") for day in (13, 14, 15)]
    release = read(as_csv(("District", *header), ("a", 5, 6, 7, 1, 0, 2)), counts="new")
    assert counts(release) == {("a", "cases"): [5, 6, 7], ("a", "deaths"): [1, 0, 2]}


@given(st.dates(date(1950, 1, 1), date(2090, 1, 1)))
def test_each_calendar_numbers_the_week_by_its_middle_day(day):
    year, week, _ = day.isocalendar()
    assert week_end(year, week, "iso") == date.fromisocalendar(year, week, 7)
    wednesday = day - timedelta((day.weekday() + 1) % 7 - 3)
    assert week_end(wednesday.year, (wednesday.timetuple().tm_yday + 6) // 7, "mmwr") == wednesday + timedelta(3)


def test_months_followed_by_weeks_are_refused_though_nothing_labels_them(read):
    weeks = pd.date_range("2023-02-04", periods=8, freq="7D")
    with pytest.raises(UnreadableFileError, match=r"mix weeks or days .* and months"):
        read(as_csv(("date", "new cases"), *((day.date(), 5) for day in (*MONTHS, *weeks))))


def test_days_followed_by_weeks_are_one_series(read):
    days = [*pd.date_range("2023-01-01", periods=31), *pd.date_range("2023-02-07", periods=8, freq="7D")]
    assert len(read(as_csv(("date", "new cases"), *((day.date(), 5) for day in days))).observations) == 39
