"""Covariates in a user's files. All the data are generated."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from tasks.config.read_options import ReadOptions
from tasks.errors import SettingsError, UnreadableFileError
from tasks.reading.keeping.kept_plan import KeptPlan
from tasks.reading.own_data import read_by_plan, read_own_data
from tasks.sources.registry import refuse_own_data_options

RAIN = {"covariate": "rain"}
CASES = "date,region,new cases\n2024-01-07,North,3\n2024-01-14,North,4\n2024-01-07,South,5\n2024-01-14,South,6\n"
WET = "date,region,new cases,rain\n2024-01-07,North,3,1.5\n2024-01-14,North,4,-2\n2024-01-07,South,5,\n"


@pytest.fixture
def read_all(save):
    def read_all(*contents, **options):
        files = [save(content, f"{'abc'[at]}.csv") for at, content in enumerate(contents)]
        return list(read_own_data(files, ReadOptions(**options), "town"))

    return read_all


def values(release, name="rain"):
    rows = release.covariate_rows[release.covariate_rows.target == name]
    return {(region, f"{day:%m-%d}"): value for region, day, value in rows[["region", "date", "new_count"]].to_numpy()}


@pytest.mark.parametrize("seed", range(12))
def test_covariates_never_change_the_counts(read, seed):
    random = np.random.default_rng(seed)
    days = pd.date_range("2023-01-02", periods=30, freq=["D", "W", "ME"][seed % 3]).date
    keys = {"date": days, "region": ["North", "South", "Lake"], **({"age": ["0-17", "18+"]} if seed % 2 else {})}
    table = pd.MultiIndex.from_product(keys.values(), names=list(keys)).to_frame(index=False)
    is_counted = table.date.between(days[4], days[-5]) & (table.region != "Lake")
    table["new cases"] = pd.Series(random.poisson(20, len(table)), dtype="Int64").where(is_counted)
    table = table[~is_counted | (random.random(len(table)) > 0.05)]
    headers = ["Rain (mm)", str(random.choice(["temperature", "hospital admissions", "population", "week"]))]
    extra = {each: random.normal(0, 50, len(table)).round(3) for each in headers}
    wider = table.assign(**{each: np.where(random.random(len(table)) < 0.2, np.nan, extra[each]) for each in headers})
    options = {"absent": "zero"} if seed % 4 < 2 else {}

    plain = read(table.dropna().to_csv(index=False), **options)
    release = read(wider.to_csv(index=False), columns={"covariate": headers}, **options)
    counts = release.without_covariates()
    assert counts.observations.to_csv(index=False) == plain.observations.to_csv(index=False)
    assert (counts.regions.to_csv(), counts.targets) == (plain.regions.to_csv(), plain.targets)
    expected = wider[wider.region != "Lake"].groupby(["region", "date"])["Rain (mm)"].mean().dropna()
    assert list(release.covariate_rows.query("target == 'rain_mm'").new_count) == pytest.approx(list(expected))
    assert any("'Lake'" in note for note in release.notes)


def test_a_covariate_is_never_guessed(read):
    assert not read(WET).covariates


def test_future_values_are_kept_and_a_blank_is_no_value(read):
    release = read(WET + "2099-01-04,North,,7\n", columns=RAIN, absent="zero")
    assert values(release) == {("North", "01-07"): 1.5, ("North", "01-14"): -2, ("North", "01-04"): 7}
    assert release.without_covariates().observations.date.max() == pd.Timestamp("2024-01-14")
    assert release.covariate_rows.total_count.isna().all()


def test_single_cases_give_their_mean_and_a_day_without_one_gives_nothing(read):
    release = read("onset,rain\n2024-01-01,1\n2024-01-01,2\n2024-01-03,5\n", columns=RAIN, rows="cases")
    assert values(release) == {("town", "01-01"): 1.5, ("town", "01-03"): 5}
    assert list(release.without_covariates().observations.new_count) == [2, 0, 1]


def test_the_total_of_the_groups_outranks_their_mean(read):
    rows = "".join(f"2024-01-0{day},0-17,1,1\n2024-01-0{day},18+,2,9\n2024-01-0{day},All,3,8\n" for day in (1, 2))
    assert set(values(read("date,age,new cases,rain\n" + rows, columns=RAIN)).values()) == {8}


def test_a_file_without_regions_is_for_all_and_keeps_its_own_spacing(read_all):
    weather = "date,rain,wind\n2024-01-01,0.5,1.5\n2024-01-02,0.125,2.5\n2024-01-03,4,1\n"
    [release] = read_all(weather, CASES, columns=RAIN, week_dates="start", period="week")
    assert values(release) == {
        (region, day): value
        for region in ("North", "South")
        for day, value in (("01-01", 0.5), ("01-02", 0.125), ("01-03", 4))
    }
    assert (set(release.targets), release.targets["rain"].period) == ({"cases", "rain"}, "day")


def test_a_file_of_weather_beside_a_line_list_adds_no_cases(read_all):
    cases, weather = "onset,id\n2024-01-01,a\n2024-01-02,b\n", "date,rain\n2024-01-01,3\n2024-01-02,4\n"
    [release] = read_all(cases, weather, columns={**RAIN, "date": "onset"}, rows="cases")
    assert (list(release.without_covariates().observations.new_count), len(values(release))) == ([1, 1], 2)


def test_places_are_matched_and_one_without_counts_hands_its_values_down(read_all):
    cases = "date,state,district,new cases\n" + "".join(
        f"2024-01-0{day},{place},{day}\n" for day in (1, 2) for place in ("Kent,Ashby", "Kent,Deal", "Avon,Bath")
    )
    weather = "date,region,rain\n2024-01-01,Kent,1.5\n2024-01-01,DEAL,2.5\n2024-01-01,All,3.5\n"
    [release] = read_all(cases, weather, columns=RAIN)
    by_region = {region: value for (region, _), value in values(release).items()}
    assert by_region == {"Ashby, Kent": 1.5, "Deal, Kent": 2.5, "Bath, Avon": 3.5}


def test_with_regions_across_its_early_rows_are_no_zeros(read):
    table = "date,North,South,rain\n2024-01-01,,,1.5\n2024-01-02,3,,2.5\n2024-01-03,4,5,\n"
    release = read(table, columns=RAIN, absent="zero", counts="new")
    assert list(release.without_covariates().observations.new_count) == [3, 4, 0, 5]
    assert len(values(release)) == 4


@pytest.mark.parametrize(
    "table",
    [
        "date,indicator,value\n2024-01-01,cases,3\n2024-01-02,cases,4\n2024-01-01,Rain,-0.5\n2024-01-03,Rain,2\n",
        "indicator,2024-01-01,2024-01-02,2024-01-03\ncases,3,4,\nRain,-0.5,,2\n",
    ],
)
def test_a_label_may_stand_for_a_header(read, table):
    release = read(table, columns=RAIN, counts="new")
    assert values(release) == {("town", "01-01"): -0.5, ("town", "01-03"): 2}
    assert list(release.without_covariates().observations.new_count) == [3, 4]


def test_each_release_has_the_values_known_on_its_day(read_all):
    cases = "as_of,date,new cases\n2024-01-02,2024-01-01,3\n2024-01-05,2024-01-01,4\n2024-01-05,2024-01-02,4\n"
    weather = "as_of,date,rain\n2024-01-03,2024-01-01,1.5\n2024-01-06,2024-01-01,2.5\n"
    releases = read_all(cases, weather, columns=RAIN)
    assert [(each.as_of, *each.observations.new_count) for each in releases] == [
        (date(2024, 1, 2), 3),
        (date(2024, 1, 3), 3, 1.5),
        (date(2024, 1, 5), 4, 4, 1.5),
        (date(2024, 1, 6), 4, 4, 2.5),
    ]


@pytest.mark.parametrize(
    ("contents", "columns", "message"),
    [
        ([WET], {"covariate": "rian"}, "no column 'rian' for covariate"),
        ([WET], {"covariate": "region"}, "holds text"),
        (["date,rain\n2024-01-01,1.5\n2024-01-02,2\n"], RAIN, "no counts were found"),
        (["date,rain\n2024-01-01,1.5\n", "date,region,rain\n2024-01-02,A,2\n"], RAIN, "no counts were found"),
        (["date,new cases,Cases\n2024-01-01,1,2\n"], {"covariate": "Cases"}, "both a target and a covariate"),
        ([CASES, "date,region,rain\n2024-01-07,East,1.5\n"], RAIN, "none of those has counts"),
        ([CASES, "date,rain,wind\n2024-01-07,1.5,3\n2024-01-08,2,4\n"], RAIN, "--column ignore=wind"),
        ([CASES, "date,rain,attack rate\n2024-01-07,1.5,0.3\n2024-01-14,2,0.4\n"], RAIN, "may be counts"),
        ([WET, "date,region,rain\n2024-01-07,North,9.5\n"], RAIN, "two different values"),
        (["region,rain,2024-01-01,2024-01-02\nNorth,1.5,3,4\n"], RAIN, "dates across"),
        (["as_of,date,new cases\n2024-01-02,2024-01-01,3\n", "date,rain\n2024-01-01,1.5\n"], RAIN, "as_of column"),
        (["date,seen,new cases,rain\n2024-01-01,2024-01-02,3,1\n"], {**RAIN, "reported": "seen"}, "report days"),
    ],
)
def test_what_cannot_be_read_is_refused(read_all, contents, columns, message):
    with pytest.raises(UnreadableFileError, match=message):
        read_all(*contents, columns=columns, counts="new")


def test_weather_alone_is_told_to_come_with_counts(read):
    with pytest.raises(UnreadableFileError, match="give the file of counts"):
        read("date,rain,wind\n2024-01-01,1.5,0.25\n2024-01-02,2,0.5\n", columns=RAIN)


def test_a_built_in_source_refuses_the_role():
    with pytest.raises(SettingsError, match="--column covariate"):
        refuse_own_data_options("who", ReadOptions(columns=RAIN))


def test_the_kept_plan_holds_covariates_until_they_are_given_up(save):
    file, kept = save("date,sick,other,rain,wind\n2024-01-01,3,1,1.5,2.5\n2024-01-02,4,1,2.5,3.5\n"), KeptPlan()
    for configured, flagged, expected in [
        ({}, {"new_flu": "sick"}, []),
        ({}, RAIN, ["rain"]),
        ({}, None, ["rain"]),
        ({}, {"covariate": "wind"}, ["rain", "wind"]),
        ({}, {"new_flu": "sick"}, ["rain", "wind"]),
        ({}, {"ignore": "rain"}, ["wind"]),
        ({}, RAIN, ["rain", "wind"]),
        (RAIN, None, ["rain"]),
        ({}, None, []),
    ]:
        kept = kept.with_options(ReadOptions(columns=configured), {"columns": flagged} if flagged else {})
        reading = read_by_plan([file], kept, "town")
        [release], kept = reading.releases, KeptPlan.from_json(reading.kept.as_json())
        assert (release.covariates, list(release.without_covariates().targets)) == (expected, ["flu"])
