import pytest

from tasks.errors import UnreadableFileError
from tests.tasks.sources.releases import counts, described, grand_total, read, written

HEADER = "Province/State,Country/Region,Lat,Long,3/9/20,3/10/20,3/11/20\n"
GLOBAL = f"""{HEADER}\
,"Korea, South",36,128,10,20,30
Ontario,Canada,51,-85,1,2,4
Quebec,Canada,52,-73,0,3,3
Repatriated Travellers,Canada,,,0,0,1
,Denmark,56,9,5,6,7
Greenland,Denmark,71,-42,0,1,1
Channel Islands,United Kingdom,49,-2,0,0,2
,MS Zaandam,0,0,0,0,9
"""
LOOKUP = """\
UID,FIPS,Admin2,Province_State,Country_Region,Population
124,,,,Canada,38000000
304,,,Greenland,Denmark,56772
442,,,,Luxembourg,625976
5606,,,Luxembourg,Belgium,284638
"""


def test_countries_provinces_and_territories(tmp_path):
    release = read("dataworld", written(tmp_path, confirmed_global=GLOBAL))
    assert counts(release, "KR", "new_count") == [10, 10, 10]
    assert counts(release, "CA") == [1, 5, 8]
    assert list(described(release, "CA-ON")[:3]) == ["Ontario", "province", "CA"]
    assert (counts(release, "DK"), counts(release, "GL")) == ([5, 6, 7], [0, 1, 1])
    assert described(release, "MS Zaandam").level == "other"
    assert counts(release, "GB") == []
    assert grand_total(release, "cases") == 57
    assert str(release.observations["date"].min().date()) == "2020-03-09"


def test_a_country_that_the_reference_lacks_keeps_its_provinces(tmp_path):
    release = read(
        "dataworld", written(tmp_path, confirmed=f"{HEADER}East,Atlantis,0,0,1,2,3\nWest,Atlantis,0,0,1,1,1\n")
    )
    assert (counts(release, "Atlantis"), counts(release, "Atlantis-West")) == ([2, 3, 4], [1, 1, 1])


def test_us_counties_of_the_first_layout_are_not_counted_twice(tmp_path):
    text = f"""{HEADER}\
"King County, WA",US,0,0,80,90,0
"Snohomish County, WA",US,0,0,30,40,0
Washington,US,0,0,0,150,200
"Washington, D.C.",US,0,0,2,0,0
District of Columbia,US,0,0,0,5,6
Georgia,US,0,0,0,1,1
,Georgia,0,0,9,9,9
France,France,0,0,7,7,7
"""
    release = read("dataworld", written(tmp_path, Confirmed=text))
    assert counts(release, "US-WA") == [110, 150, 200]
    assert counts(release, "US") == [112, 156, 207]
    assert list(release.regions["region"]) == ["FR", "GE", "US", "US-DC", "US-GA", "US-WA"]


def test_files_are_told_apart_by_name(tmp_path):
    paths = written(tmp_path, confirmed_deaths=GLOBAL, recovered_cases=GLOBAL, export=GLOBAL)
    assert set(read("dataworld", paths[:2]).observations["target"]) == {"deaths", "recoveries"}
    with pytest.raises(UnreadableFileError, match=r"export\.csv does not say what it counts"):
        read("dataworld", paths)
    assert set(read("dataworld", paths[2:], target="cases").observations["target"]) == {"cases"}


def test_abandoned_files_give_way_to_current_ones(tmp_path):
    old = "Province/State,Country/Region,Lat,Long,3/9/20\n,Denmark,0,0,1\n"
    release = read("dataworld", written(tmp_path, confirmed=old, recovered=old, confirmed_global=GLOBAL))
    assert (counts(release, "DK"), counts(release, "DK", target="recoveries")) == ([5, 6, 7], [])
    assert "'recovered.csv'" in release.notes[0]


def test_populations_from_the_lookup_table(tmp_path):
    release = read("dataworld", written(tmp_path, confirmed=GLOBAL + ",Luxembourg,0,0,1,1,1\n", lookup=LOOKUP))
    assert [described(release, region).population for region in ("CA", "GL", "LU")] == [38e6, 56772, 625976]


def test_a_blank_newest_column_is_not_a_day(tmp_path):
    text = GLOBAL.replace("\n", ",\n").replace("3/11/20,", "3/11/20,3/12/20")
    release = read("dataworld", written(tmp_path, confirmed=text))
    assert counts(release, "CA") == [1, 5, 8]
    assert "entirely blank after 2020-03-11" in release.notes[0]


def test_a_blank_stays_blank_and_does_not_lower_the_sum(tmp_path):
    release = read("dataworld", written(tmp_path, confirmed=GLOBAL.replace("0,3,3", "0,3,").replace("5,6,7", "5,,7")))
    assert (counts(release, "CA-QC"), counts(release, "CA")) == ([0, 3, None], [1, 5, 8])
    assert counts(release, "DK", "new_count") == [5, None, 2]


def test_a_repeated_row_is_counted_once(tmp_path):
    assert (
        counts(read("dataworld", written(tmp_path, confirmed=GLOBAL + "Ontario,Canada,51,-85,1,2,4\n")), "CA")[-1] == 8
    )


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ({"confirmed": GLOBAL + "Ontario,Canada,51,-85,1,2,5\n"}, "line 10: Ontario, Canada is a duplicate"),
        ({"confirmed": GLOBAL.replace("3/11/20", "03/10/2020")}, "several columns for one day"),
        ({"confirmed": GLOBAL.replace("3/11/20", "3/41/20")}, "'3/41/20' is not a date"),
        ({"confirmed": GLOBAL.replace("Country/Region", "Land")}, "missing the column 'Country/Region'"),
        ({"confirmed": GLOBAL.replace("10,20,30", "10,many,30")}, "line 2: 'many' is not a number"),
        ({"confirmed": GLOBAL, "confirmed_2": GLOBAL.replace("10,20", "11,20")}, "both hold cases"),
        ({"lookup": LOOKUP}, "no series"),
    ],
)
def test_bad_files_are_refused_with_the_cause(tmp_path, texts, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read("dataworld", written(tmp_path, **texts))


@pytest.mark.parametrize(
    ("old", "new"), [("5,,", "0,14,20"), ("5,0,0", ",14,20"), ("5,5,5", "0,14,20"), ("5,14,20",) * 2]
)
def test_a_renamed_country_is_counted_once(tmp_path, old, new):
    rows = f",South Korea,36,128,{old}\n,Republic of Korea,36,128,{new}\n"
    assert counts(read("dataworld", written(tmp_path, confirmed=HEADER + rows)), "KR") == [5, 14, 20]
