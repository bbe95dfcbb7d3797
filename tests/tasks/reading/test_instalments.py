from datetime import date, timedelta

import pytest

from tasks.config.read_options import ReadOptions
from tasks.reading.own_data import read_own_data
from tests.tasks.reading.samples import as_workbook

SUNDAYS = [date(2024, 1, 7) + timedelta(weeks=week) for week in range(24)]


@pytest.fixture
def read_all(save):
    def read_all(contents, **options):
        files = [save(content, f"week {number}.csv") for number, content in enumerate(contents)]
        (release,) = read_own_data(files, ReadOptions(**options), "town")
        return release.observations

    return read_all


def test_a_place_without_a_row_has_a_zero_for_the_week_and_not_for_each_day(read_all):
    weeks = [f"date,district,new cases\n{day},Ashby,5\n" for day in SUNDAYS]
    weeks[0] += f"{SUNDAYS[0]},Bray,1\n"
    assert read_all(weeks, absent="zero").groupby("region").size().to_dict() == {"Ashby": 24, "Bray": 24}


def test_the_files_together_settle_the_order_of_the_date_and_the_kind_of_count(read_all):
    rows = read_all(f"date,cases\n{day:%d/%m/%Y},{10 + 7 * (week % 3)}\n" for week, day in enumerate(SUNDAYS))
    assert list(rows["date"].dt.date) == SUNDAYS
    assert rows["new_count"].sum() == 408


def test_mondays_under_week_start_their_weeks(read_all):
    rows = read_all(f"week,new cases\n{day - timedelta(6)},5\n" for day in SUNDAYS)
    assert list(rows["date"].dt.date) == SUNDAYS


def test_a_late_case_in_the_next_file_is_added_and_a_copy_of_a_file_is_not(read_all):
    lists = [f"id,onset\n{at}a,{day}\n{at}b,{day - timedelta(7)}\n" for at, day in enumerate(SUNDAYS)]
    assert read_all(lists, rows="cases")["new_count"].sum() == 48
    assert read_all(lists[:1] * 2, rows="cases")["new_count"].sum() == 2


@pytest.mark.parametrize(("rows", "columns"), [("cases", {}), ("add", {"new_cases": "n"})])
def test_exports_that_each_repeat_the_history_are_not_added_up(read_all, rows, columns):
    exports = ["onset,n,exported\n" + "".join(f"{day},1,2024-08-0{at}\n" for day in SUNDAYS) for at in (1, 2)]
    assert read_all(exports, rows=rows, columns={"date": "onset", **columns})["new_count"].sum() == 24


def test_workbooks_with_a_sheet_of_notes_are_joined_too(read_all):
    notes = [("About", "Contact"), ("Weekly return", "The office")]
    sheets = [{"Cases": [("date", "district", "new cases"), (day, "Ashby", 5)], "Notes": notes} for day in SUNDAYS]
    assert len(read_all(map(as_workbook, sheets), absent="zero")) == 24
