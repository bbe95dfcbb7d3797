"""How offices write years, headers and empty cells."""

from datetime import date

import pytest

from tasks.config.read_options import ReadOptions
from tasks.errors import UnreadableFileError
from tasks.reading.own_data import read_own_data
from tasks.reading.questions import OpenQuestionError
from tests.tasks.reading.samples import as_csv, as_workbook, counts, dates, days

WINTER = [*range(40, 53), *range(1, 21)]
WHOLE_SEASON = [*range(27, 53), *range(1, 27)]


def by_date(release):
    return dict(zip(dates(release), release.observations["new_count"], strict=True))


def seasons(header, labels, weeks):
    return as_csv(
        [f"{header},week,new cases"],
        *((label, week, 100 * at + week) for at, label in enumerate(labels) for week in weeks),
    )


@pytest.mark.parametrize("labels", [("2021/22", "2022/23"), ("2021-2022", "2022-2023"), (2021, 2022)])
@pytest.mark.parametrize("weeks", [WINTER, WINTER[::-1], sorted(WINTER), WHOLE_SEASON])
def test_early_weeks_are_in_a_seasons_second_year(read, labels, weeks):
    found = by_date(read(seasons("season", labels, weeks)))
    assert (found["2021-10-10"], found["2022-01-09"], found["2023-05-21"]) == (40, 1, 120)


def test_a_season_that_could_be_a_month_is_a_season(read):
    assert by_date(read(seasons("kausi", ("2010-11", "2011-12"), WINTER)))["2012-01-08"] == 101


def test_seasons_may_run_across(read):
    content = as_csv(["week,2010/11,2011/12"], *((week, week, 100 + week) for week in WINTER))
    found = by_date(read(content, counts="new"))
    assert (found["2010-10-10"], found["2012-01-08"]) == (40, 101)


def test_months_of_a_season(read):
    content = "season,month,new cases\n" + "".join(
        f"2021/22,{name},{at}\n" for at, name in enumerate(["Oct", "Nov", "Dec", "Jan", "Feb", "Mar"])
    )
    assert dates(read(content))[2:4] == ["2021-12-31", "2022-01-31"]


@pytest.mark.parametrize(
    "content", [seasons("season", ("2021/22", "2022/23"), range(1, 53)), seasons("year", (2021, 2022), WINTER)]
)
def test_a_seasons_start_is_asked_for_where_nothing_shows_it(read, content):
    with pytest.raises(OpenQuestionError, match="--season-start 40"):
        read(content)
    assert by_date(read(content, season_start=40))["2022-01-09"] == 1


@pytest.mark.parametrize(
    ("first", "length", "week_end"),
    [
        (date(2021, 10, 4), 455, "2022-01-02"),
        (date(2020, 11, 2), 140, "2021-01-03"),
        (date(2024, 11, 4), 140, "2025-01-05"),
    ],
)
def test_a_calendar_year_beside_the_first_or_last_week(read, first, length, week_end):
    content = as_csv(["year,week"], *((day.year, day.isocalendar().week) for day in days(length, first)))
    found = by_date(read(content, rows="cases"))
    assert found[week_end] == 7
    assert set(found.values()) == {7}


def test_a_week_under_two_calendar_years_is_added_up_in_a_sorted_table(read):
    rows = [(2021, week, 7) for week in range(40, 52)] + [(2021, 52, 5)] + [(2022, week, 7) for week in range(1, 9)]
    assert set(by_date(read(as_csv(["year,week,new cases"], *rows, (2022, 52, 2)))).values()) == {7}


def test_a_stray_early_week_among_the_last_ones_moves_nothing(read):
    rows = [(year, week) for year in (2021, 2022) for week in range(1, 53)]
    content = as_csv(["year,week"], *rows, (2022, 2), (2022, 52), (2022, 2))
    assert by_date(read(content, rows="cases"))["2023-01-01"] == 2


def test_a_table_may_open_with_the_week_52_of_its_first_days(read):
    rows = [(2022, 52, 3), *((2022, week, 7) for week in range(1, 52)), (2023, 52, 4), (2023, 1, 7)]
    found = by_date(read(as_csv(["year,week,new cases"], *rows)))
    assert (found["2022-01-02"], found["2023-01-01"]) == (3, 4)


def test_a_week_53_after_week_52_is_not_moved_a_year_back(read):
    with pytest.raises(UnreadableFileError, match="not a week of 2021"):
        read(as_csv(["year,week,new cases"], *((year, week, 7) for year in (2020, 2021) for week in range(1, 54))))


def test_weeks_without_cases_may_lack_their_columns(read):
    content = "Município,Semana 02,Semana 07,Semana 08,Semana 40,Total\nAsh,1,-,2,1,4\nElm,-,3,-,-,3\n"
    release = read(content, year=2009, absent="zero", counts="new")
    assert (dates(release)[0], dates(release)[-1], len(dates(release))) == ("2009-01-11", "2009-10-04", 39)


def test_a_rare_diseases_week_52_stays_where_it_is(read):
    content = as_csv(["year,week,new cases"], (2021, 30, 1), (2021, 50, 1), (2022, 20, 1), (2022, 52, 1))
    assert dates(read(content))[-1] == "2023-01-01"


def test_an_empty_week_53_is_left_out_only_where_the_year_has_none(read):
    rows = [(year, week, int(week < 53)) for year in (2020, 2021, 2022) for week in range(1, 54)]
    found = by_date(read(as_csv(["year,week,new cases"], *rows)))
    assert (len(found), found["2021-01-03"]) == (157, 0)
    with pytest.raises(UnreadableFileError, match="not a week of 2022"):
        read(as_csv(["year,week,new cases"], *rows[:-1], (2022, 53, 4)))


def test_a_first_total_of_the_year_is_no_weeks_count_unless_it_is_week_1(read):
    later, first = (
        "week,cumulative cases\n" + "".join(f"2023-W{week:02},{10 * week}\n" for week in weeks)
        for weeks in ((3, 4, 5), (1, 2, 3))
    )
    assert counts(read(later, counts="year-to-date")) == {("town", "cases"): [None, 10, 10]}
    assert counts(read(first, counts="year-to-date")) == {("town", "cases"): [10, 10, 10]}


TWO_ROWS = [
    [["date", "North", "", "South", ""], ["", "new cases", "new deaths", "new cases", "new deaths"]],
    [["", "North", "", "South", ""], ["date", "new cases", "new deaths", "new cases", "new deaths"]],
    [["Region", "North", "North", "South", "South"], ["date", "new cases", "new deaths", "new cases", "new deaths"]],
]


@pytest.mark.parametrize("header", TWO_ROWS)
@pytest.mark.parametrize("write", [lambda rows: as_csv(*rows), lambda rows: as_workbook({"A": rows})])
def test_two_header_rows(read, header, write):
    rows = [["Weekly report", "", "", "", ""], *header, *([str(day), 9, 1, 20, 2] for day in days(3))]
    assert counts(read(write(rows))) == {
        ("North", "cases"): [9] * 3,
        ("North", "deaths"): [1] * 3,
        ("South", "cases"): [20] * 3,
        ("South", "deaths"): [2] * 3,
    }


@pytest.mark.parametrize("lower", [["Nov", "Dec", "Jan", "Feb"], [11, 12, 1, 2]])
@pytest.mark.parametrize("corner", [("district", ""), ("", "district")])
def test_years_above_months(read, lower, corner):
    content = as_csv([corner[0], 2022, "", 2023, ""], [corner[1], *lower], ["Ash", 5, 3, 8, 2], ["Elm", 1, 7, 2, 9])
    release = read(content, counts="new")
    assert dates(release) == ["2022-11-30", "2022-12-31", "2023-01-31", "2023-02-28"]
    assert counts(release)["Ash", "cases"] == [5, 3, 8, 2]


def test_years_above_weeks(read):
    content = "District,2023,,,2024,,\n,W50,W51,W52,W1,W2,W3\nAsh,3,1,4,1,5,9\nElm,2,6,5,3,5,8\n"
    assert dates(read(content, counts="new"))[2:4] == ["2023-12-31", "2024-01-07"]


def test_places_above_measures_in_another_script(read):
    content = as_csv(
        ["Дата,Москва,,Тверь,"], [",случаи,смерти,случаи,смерти"], *((day, 9, 1, 20, 2) for day in days(3))
    )
    assert counts(read(content, counts="new"))["Тверь", "смерти"] == [2] * 3


def test_dates_above_what_is_counted(read):
    upper = [cell for day in days(3) for cell in (day, "")]
    content = as_csv(
        ["district", *upper], ["", *["new cases", "new deaths"] * 3], ["Ash", 5, 1, 6, 0, 7, 2], ["Elm", *[1] * 6]
    )
    assert counts(read(content))["Ash", "deaths"] == [1, 0, 2]


def test_a_spreadsheets_serial_numbers_under_week_ending(read):
    assert dates(read("week_ending,new cases\n45298,3\n45305,4\n")) == ["2024-01-07", "2024-01-14"]


def test_nil_is_zero(read):
    assert counts(read(as_csv(["date,new cases"], *zip(days(3), [4, "Nil", "NIL"], strict=True)))) == {
        ("town", "cases"): [4, 0, 0]
    }


def test_eurostats_packed_labels_flags_and_unknown_week(read):
    content = "sex,unit,geo\\time\t2024W99 \t2024W03 \t2024W02 \t2024W01 \n" + "".join(
        f"{sex},NR,XA\t{n} \t: \t{2 * n} p\t{3 * n} \n" for sex, n in (("F", 2), ("M", 3), ("T", 5))
    )
    assert counts(read(content, counts="new")) == {("XA", "cases"): [15, 10]}


SPARSE = as_csv(
    ["disease", *days(6, step=7)],
    ["Measles", 2, "", 1, "", "", ""],
    ["Mumps", "", 3, "-", 1, "", ""],
    ["Rubella", 1, "", "", "", "", ""],
    ["Tetanus", *[""] * 6],
    ["Source: the register", *[""] * 6],
)


def test_blanks_are_zeros_only_up_to_the_last_count(read):
    assert counts(read(SPARSE, counts="new", absent="zero")) == {
        ("town", "Measles"): [2, 0, 1, 0],
        ("town", "Mumps"): [0, 3, 0, 1],
        ("town", "Rubella"): [1, 0, 0, 0],
        ("town", "Tetanus"): [0, 0, 0, 0],
    }
    one = read(SPARSE, counts="new", absent="zero", where={"disease": "Rubella"})
    assert counts(one) == {("town", "Rubella"): [1, 0, 0, 0]}


def test_blanks_without_any_zero_are_pointed_out(read):
    assert any("--absent zero" in note for note in read(SPARSE, counts="new").notes)


def test_releases_that_hold_only_their_changes_are_made_whole(save):
    weeks = days(7, step=7)
    rows = [(weeks[at], weeks[at + 1], age, 10 + at) for at in range(6) for age in ("0-4", "5+")]
    content = as_csv(["date,issue,age,new cases"], *rows, (weeks[0], weeks[6], "5+", 100))
    *_, before, last = read_own_data([save(content)], ReadOptions(), "town")
    assert counts(before) == {("town", "cases"): [20, 22, 24, 26, 28]}
    assert counts(last) == {("town", "cases"): [110, 22, 24, 26, 28, 30]}
    *_, as_written = read_own_data([save(content)], ReadOptions(releases="whole"), "town")
    assert counts(as_written) == {("town", "cases"): [100, 30]}


def test_a_weekly_rate_is_read_and_the_cumulative_one_left(read):
    content = as_csv(
        ["date,Weekly Rate,Cumulative Rate"], *zip(days(3, step=7), [0.5, 1.5, 0.25], [0.5, 2, 2.25], strict=True)
    )
    assert counts(read(content)) == {("town", "rate"): [0.5, 1.5, 0.25]}


def test_releases_that_have_dropped_their_old_years_are_still_whole(save):
    weeks = days(40, step=7)
    rows = [(week, weeks[at], 5) for at in range(30, 40) for week in weeks[0 if at == 30 else 28 : at]]
    *_, last = read_own_data([save(as_csv(["date,as_of,new cases"], *rows))], ReadOptions(), "town")
    assert len(last.observations) == 11
