"""Rates and levels, line lists, several targets, groups, and places under two spellings."""

from itertools import accumulate

import pytest

from tasks.errors import UnreadableFileError
from tests.tasks.reading.samples import as_csv, counts, dates
from tests.tasks.reading.test_remedies import DAYS, NOISY, columns, long, times, town


def measures(release):
    return {name: target.measure for name, target in release.targets.items()}


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (columns("date,% ILI", [0.42, 0.5]), {}, {"ili": "rate"}),
        (columns("date,value", [0.42, 0.5]), {"counts": "rate"}, {"rate": "rate"}),
        (columns("date,cases,incidence", [4, 5], [0.42, 0.5]), {"counts": "rate"}, {"incidence": "rate"}),
        (columns("date,new cases,inc_children", [4, 5], [0.42, 0.5]), {}, {"cases": "count"}),
        (long("date,indicator,value", ("ILIvisitrate", [0.42, 0.5])), {}, {"ILIvisitrate": "rate"}),
        (columns("date,Land_ID,Meldeinzidenz", [0, 0], [4.5, 5.5]), {"place": "a"}, {"meldeinzidenz": "rate"}),
        (columns("date,beds occupied", [40, 50]), {}, {"beds_occupied": "level"}),
        (
            columns("date,new admissions,beds in use", [4, 5], [40, 50]),
            {"counts": "level"},
            {"admissions": "count", "beds_in_use": "level"},
        ),
        (
            columns("date,total_ward,new_ward,total_icu", times(9), NOISY, NOISY),
            {},
            {"ward_level": "level", "ward": "count", "icu": "level"},
        ),
        (
            long("date,indicator,value", ("ICUinpatients", NOISY), ("admissions", NOISY), ("positivity", times(0.1))),
            {"counts_of": {"positivity": "rate"}},
            {"ICUinpatients": "level", "admissions": "count", "positivity": "rate"},
        ),
    ],
)
def test_a_rate_or_a_level_has_no_total(read, content, options, expected):
    release = read(content, **options)
    assert measures(release) == expected
    has_total = release.observations.groupby("target")["total_count"].count() > 0
    assert has_total.to_dict() == {name: measure == "count" for name, measure in expected.items()}


def test_a_rate_in_groups_is_the_files_own_total(read):
    content = long("date,age,rate", ("0-4", [9.5, 8.5, 7.5]), ("5+", [1.5, 2.5, 3.5]), ("total", [2.5, 3.5]))
    assert counts(read(content)) == town(rate=[2.5, 3.5])


CASES = as_csv(
    ["name,onset,seen,district,hospital,sex,disease"],
    *((f"P{at}", DAYS[day], DAYS[day + 2], place, "Port", sex, "Measles") for at, (day, place, sex) in enumerate(
        [(0, "a", "F"), (0, "a", "M"), (2, "a", "F"), (1, "b", "F"), (1, "b", "F"), (1, "b", "")]
    )),
)  # fmt: skip


def test_a_line_list_is_counted_by_the_date_that_is_named(read):
    with pytest.raises(UnreadableFileError, match="--column date="):
        read(CASES, rows="cases")
    release = read(CASES, rows="cases", columns={"date": "seen"})
    assert counts(release) == {("a", "cases"): [2, 0, 1], ("b", "cases"): [0, 3, 0]}
    assert dates(release)[0] == str(DAYS[2])
    assert any("personal data" in note for note in release.notes)


def test_the_notes_on_a_line_list_quote_none_of_its_cells(read):
    content = as_csv(
        ["surname,onset,sex,ward"], *(("Gënerated", day, "F", "east") for day in DAYS[:9]), ["Gënerated jr,,,"]
    )
    notes = " ".join(read(content.encode("cp1252"), rows="cases").notes)
    assert "cp1252" in notes and "line 11" in notes and "nerated" not in notes


def test_a_line_list_by_group_and_by_month(read):
    release = read(CASES, rows="cases", columns={"date": "onset"}, by="sex", period="month", where={"district": "b"})
    assert counts(release) == {("b", "cases"): [3], ("b / F", "cases"): [2], ("b / unknown", "cases"): [1]}
    assert dates(release) == ["2021-03-31"]


LABELLED = long(
    "date,pathogen,indicator,age,value",
    *(
        ((pathogen, indicator, age), times(size * share))
        for pathogen, indicator, size in (
            ("Measles", "admissions", 4),
            ("Measles", "deaths", 2),
            ("Mumps", "deaths", 6),
        )
        for age, share in (("total", 2), ("0-9", 1))
    ),
)


def test_each_disease_and_indicator_is_a_target_with_or_without_a_choice(read):
    everything = town(Measles_admissions=times(8), Measles_deaths=times(4), Mumps_deaths=times(12))
    assert counts(read(LABELLED)) == everything
    swapped = "".join(f"{','.join(line.split(',')[::-1])}\n" for line in LABELLED.splitlines())
    assert counts(read(swapped)) == everything
    chosen = read(LABELLED, where={"Pathogen": ["measles", "Rubella"], "indicator": "deaths"})
    assert counts(chosen) == town(Measles_deaths=times(4))


@pytest.mark.parametrize(
    ("where", "cause"),
    [
        ({"pathogen": "Measels"}, "Did you mean 'Measles'"),
        ({"pathogen": ["Mumps", "Measels"]}, "Did you mean 'Measles'"),
        ({"pathgen": "Mumps"}, "Did you mean 'pathogen'"),
        ({"pathogen": "Mumps", "indicator": "admissions"}, "No row"),
    ],
)
def test_a_choice_of_nothing_is_refused(read, where, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read(LABELLED, where=where)


def test_a_cross_table_names_its_rows_above_the_dates(read):
    content = "Disease,Reporting week\n,2023-W01,2023-W02,2023-W03\nMarsh fever,1,,3\nRiver pox,4,5,6\n"
    expected = {("town", "Marsh fever"): [1, 0, 3], ("town", "River pox"): [4, 5, 6]}
    assert counts(read(content, counts="new", absent="zero")) == expected


@pytest.mark.parametrize("code", ["0", "9", "X", "", "begge"])
@pytest.mark.parametrize("unknown", [0, 1])
def test_a_total_among_the_groups_is_known_by_its_values(read, code, unknown):
    total = [3 * count + unknown for count in NOISY]
    content = long("date,sex,new cases", (code, total), ("1", NOISY), ("2", times(2)))
    assert counts(read(content)) == town(cases=total)
    by_sex = read(content, by="sex")
    assert counts(by_sex) == {**town(cases=total), ("town / 1", "cases"): NOISY, ("town / 2", "cases"): times(2)}
    assert by_sex.regions.set_index("region")["parent"].dropna().to_dict() == {"town / 1": "town", "town / 2": "town"}


def test_a_total_is_one_label_however_it_is_typed(read):
    content = long("date,sex,new cases", ("0", times(2)), ("1", NOISY), ("2", NOISY))
    retyped = content.replace(",0,", ",０,", 1).replace(",0,", ",0.0,", 1)
    assert counts(read(retyped)) == town(cases=times(2))


def test_a_large_group_or_infants_are_no_total(read):
    assert counts(read(long("date,age,new cases", ("0-14", NOISY), ("15-64", times(2)), ("65+", NOISY)))) == town(
        cases=times(4)
    )
    assert counts(read(long("date,age,new cases", ("00", NOISY), ("01", times(2))))) == town(cases=times(3))


def test_totals_by_age_and_totals_by_sex_count_once(read):
    margins = [(("all", "F"), [4]), (("all", "M"), [6]), (("0-4", "all"), [3]), (("5+", "all"), [7])]
    assert counts(read(long("date,age,sex,new cases", *margins))) == town(cases=[10])


def test_a_column_that_sums_the_regions_is_one_only_under_a_name(read):
    parts = NOISY, times(2), times(3)
    regions = [
        set(read(columns(f"date,{first},Ash,Elm,Oak", times(6), *parts)).regions["region"])
        for first in ("I_alt", "Norvia")
    ]
    assert regions == [{"Ash", "Elm", "Oak"}, {"Ash", "Elm", "Oak", "Norvia"}]


def test_a_total_at_the_foot_of_a_column_is_no_running_total(read):
    release = read(columns("date,count,total", NOISY, [""] * 15 + [sum(NOISY)]))
    assert counts(release, "total_count") == town(cases=list(accumulate(NOISY)))


def test_codes_bounds_and_week_numbers_are_no_targets(read):
    content = columns(
        "date,region,COD_EVE,zone no,epiweek,inc,inc_low", "a" * 16, [210] * 16, [5] * 16, NOISY, NOISY, NOISY
    )
    assert counts(read(content, columns={"region": "region"})) == {("a", "cases"): NOISY}


def test_a_user_who_names_the_counts_is_not_asked_about_other_columns(read):
    content = columns("date,Admitted,Total influenza,RSV A,RSV B", NOISY, times(2), NOISY, NOISY)
    assert counts(read(content, columns={"new_admissions": "Admitted"})) == town(admissions=NOISY)


def test_no_disease_is_left_out_for_a_word_in_its_name(read):
    release = read(long("date,disease,value", ("Active tuberculosis", NOISY), ("Measles", NOISY)))
    assert measures(release) == {"Active tuberculosis": "count", "Measles": "count"}


def test_a_level_of_places_that_is_not_used_is_no_part_of_their_ids(read):
    release = read(long("date,CountryName,Admin1Name,CityName,new cases", (("USA", "Ohio", "NA"), NOISY)))
    assert release.regions["region"].tolist() == ["Ohio, USA"]


def test_a_region_that_starts_late_is_no_remark(read):
    weeks = [f"{year}-W{week:02}" for year in (2021, 2022) for week in range(1, 53)]
    content = as_csv(("district", *weeks), ("a", *[""] * 100, 1, 2, 3, 4), *((name, *[5] * 104) for name in "bcd"))
    assert counts(read(content, counts="new"))["a", "cases"][-4:] == [1, 2, 3, 4]


@pytest.mark.parametrize(("row", "why"), [("Not known,a,7", "date is blank"), (f"{DAYS[3]},,7", "'region' is blank")])
def test_a_few_rows_without_a_date_or_a_place_are_left_out_and_counted(read, row, why):
    release = read(long("date,region,new deaths", ("a", NOISY), ("b", NOISY)) + row + "\n")
    assert counts(release) == {("a", "deaths"): NOISY, ("b", "deaths"): NOISY}
    assert any("holding 7 deaths" in note and why in note for note in release.notes)


def test_codes_that_a_spreadsheet_mangled_are_one_region_unless_they_share_a_date(read):
    mangled = as_csv(
        ["date,fips,total cases"], *zip(DAYS, ["1001", "01001", "1001.0", "1001"], accumulate(NOISY), strict=False)
    )
    assert counts(read(mangled)) == {("01001", "cases"): NOISY[:4]}
    assert set(read(long("date,fips,new cases", ("01", [1, 2]), ("1", [3, 4]))).regions["region"]) == {"01", "1"}


def test_an_alias_reaches_a_place_and_a_parent(read):
    content = f"date,state,district,new cases\n{DAYS[0]},Orissa,Puri Town,1\n{DAYS[1]},Odisha,Puri,2\n"
    release = read(content, alias={"orissa": "Odisha", "Puri Town": "Puri"})
    assert counts(release) == {("Puri, Odisha", "cases"): [1, 2]}
    assert release.regions.iloc[0].tolist()[:4] == ["Puri, Odisha", "Puri", "district", "Odisha"]


def test_absent_periods_leave_a_running_total_where_it_is(read):
    content = "month,region,total cases\n2023-01,a,3\n2023-03,a,5\n2023-02,b,1\n"
    release = read(content, absent="zero")
    assert counts(release, "total_count") == {("a", "cases"): [3, 3, 5], ("b", "cases"): [0, 1, 1]}
    assert counts(release) == {("a", "cases"): [3, 0, 2], ("b", "cases"): [0, 1, 0]}


PLACES = {
    "gb18030": "北京 上海 广东 浙江 江苏 四川 湖北 湖南",
    "big5": "台北市 新北市 桃園市 台中市 台南市 高雄市 基隆市",
    "cp932": "北海道 青森県 岩手県 宮城県 秋田県 東京都 さいたま市",
    "euc_jp": "北海道 青森県 岩手県 宮城県 秋田県 東京都 さいたま市",
    "cp949": "서울 부산 대구 인천 광주 대전 울산 세종",
}


@pytest.mark.parametrize("encoding", PLACES)
def test_east_asian_code_pages_are_recognised_or_refused_but_not_garbled(read, encoding):
    def regions(names):
        content = long("date,region,new cases", *((name, [1, 2]) for name in names))
        return set(read(content.encode(encoding)).regions["region"])

    names = PLACES[encoding].split()
    assert regions(names) == set(names)
    for few in (names[at : at + size] for size in (1, 2, 3) for at in range(4)):
        try:
            assert regions(few) == set(few)
        except UnreadableFileError as refusal:
            assert "--encoding" in str(refusal)
