"""The publishers' own files, against totals that were added up from them independently."""

import pandas as pd
import pytest

from tasks.reference import places
from tests.tasks.sources.releases import counts, described, grand_total, last_totals, read


def last_date(release):
    return str(release.observations["date"].max().date())


@pytest.mark.parametrize(
    ("folder", "last", "regions", "cases", "deaths", "germany", "namibia"),
    [
        ("2020-06-daily", "2020-06-25", 216, 9_296_202, 479_133, 192_079, 76),
        ("2020-11-daily-spaces", "2020-11-19", 235, 55_659_785, 1_338_769, 833_307, 13_566),
        ("2021-01-14-daily", "2021-01-13", 237, 90_335_008, 1_954_336, 1_953_426, 28_871),
        ("2021-01-28-daily", "2021-01-28", 237, 100_455_529, 2_166_440, 2_178_828, 33_255),
        ("2021-02-16-daily", "2021-02-16", 237, 108_822_960, 2_403_641, 2_342_843, 36_242),
        ("2023-06-daily", "2023-06-07", 237, 767_750_853, 6_941_095, 38_429_922, 171_310),
        ("2024-06-weekly", "2024-06-02", 240, 775_583_309, 7_050_691, 38_437_756, 172_411),
        ("2024-08-weekly-semicolon", "2024-08-11", 240, 775_917_102, 7_058_381, 38_437_756, 172_533),
        ("2026-04-weekly", "2026-04-26", 240, 779_213_618, 7_114_800, 38_437_953, 172_557),
    ],
)
def test_who(real_data, folder, last, regions, cases, deaths, germany, namibia):
    release = read("who", (real_data / "who" / folder).iterdir())
    assert (last_date(release), len(release.regions)) == (last, regions)
    assert (grand_total(release, "cases"), grand_total(release, "deaths")) == (cases, deaths)
    assert list(last_totals(release)[["DE", "NA"]]) == [germany, namibia]
    assert [described(release, region)["name"] for region in ("XK", "CW")] == ["Kosovo", "Curaçao"]
    assert set(release.regions["region"]) <= set(places())
    assert release.regions.query("level == 'country'")["population"].notna().all()


def test_kaggle(real_data):
    folder = real_data / "kaggle"
    early, late = (
        read("kaggle", [folder / name / "covid_de.csv.gz", *folder.glob("*.csv")]) for name in ("2020-05", "2021-04")
    )
    for release, last, cases, deaths, bavaria in (
        (early, "2020-04-28", 158_358, 6_287, 41_916),
        (late, "2021-04-02", 2_872_983, 76_895, 506_765),
    ):
        totals, levels = last_totals(release), release.regions.set_index("region")["level"]
        assert (last_date(release), grand_total(release, "deaths"), totals["DE-BY"]) == (last, deaths, bavaria)
        assert totals.groupby(levels).sum().to_dict() == dict.fromkeys(["country", "county", "state"], cases)
        assert levels.value_counts().to_dict() == {"county": 412, "state": 16, "country": 1}
        assert described(release, "DE").population == 83_019_213
    assert list(early.regions["region"]) == list(late.regions["region"])
    assert counts(late, "DE", "new_count", "vaccinations")[:2] == [24_421, 18_007]


@pytest.mark.parametrize(
    ("source", "folder", "last", "cases", "deaths"),
    [
        ("dataworld", "jhu-2020-03", "2020-03-22", 335_955, 14_632),
        ("dataworld", "jhu-2023-03", "2023-03-09", 676_570_149, 6_881_802),
        ("dataworld", "shad", "2020-11-28", 62_244_181, 1_452_410),
        ("jhu-us", "jhu-us-2020-04", "2020-04-16", 667_801, 32_916),
        ("jhu-us", "jhu-us-2020-11", "2020-11-20", 11_910_858, 254_413),
    ],
)
def test_johns_hopkins(real_data, source, folder, last, cases, deaths):
    release = read(source, (real_data / "dataworld" / folder).iterdir())
    assert (last_date(release), grand_total(release, "cases"), grand_total(release, "deaths")) == (last, cases, deaths)
    # Only ships, games and rows for the unplaced lack a code.
    others = release.regions.query("level == 'other'")["name"]
    assert others.str.contains("Princess|Zaandam|Olympics|Unknown|Repatriated|Channel Islands").all()
    if source == "jhu-us":
        assert release.regions.query("level == 'county'")["region"].str.fullmatch(r"\d{5}").all()
        assert [described(release, region).population for region in ("01001", "US-TX")] == [55_869, 28_995_881]


def test_the_spreadsheet_saved_file_equals_the_original(real_data):
    original, resaved = (
        read("dataworld", (real_data / "dataworld" / folder).glob("*confirmed*"))
        for folder in ("jhu-2023-03", "jhu-2023-03-excel-resaved")
    )
    pd.testing.assert_frame_equal(resaved.observations, original.observations)


def test_reference_populations_of_states_and_provinces_agree_with_the_lookup_table(real_data):
    folder = real_data / "dataworld"
    release = read("dataworld", [*(folder / "jhu-2020-03").glob("*Confirmed*"), *folder.glob("UID*")])
    parts = release.regions.query("level in ('state', 'province')")
    ratios = parts["population"] / [places()[region].population for region in parts["region"]]
    assert len(parts) > 100 and (ratios != 1).mean() > 0.9
    assert ratios.between(0.8, 1.25).all()
