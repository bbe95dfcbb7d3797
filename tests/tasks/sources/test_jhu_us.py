import pytest

from tasks.errors import UnreadableFileError
from tasks.reference import places
from tests.tasks.sources.releases import counts, described, read, written

DEATHS = """\
UID,FIPS,Admin2,Province_State,Country_Region,Population,4/13/20,4/14/20
1,1001.0,Autauga,Alabama,US,500,1,2
2,01003,Baldwin,Alabama,US,700,0,1
3,80001.0,Out of AL,Alabama,US,0,0,10
4,90001.0,Unassigned,Alabama,US,0,0,100
5,29095.0,Jackson,Missouri,US,900,3,3
6,,Kansas City,Missouri,US,400,4,5
7,66.0,,Guam,US,164229,1,1
8,72999.0,Unassigned,Puerto Rico,US,0,2,2
9,88888.0,,Diamond Princess,US,0,7,7
"""


def test_counties_states_and_what_belongs_to_no_county(tmp_path):
    release = read("jhu-us", written(tmp_path, deaths_US=DEATHS))
    assert {region: counts(release, region, target="deaths")[-1] for region in release.regions["region"]} == {
        "01001": 2, "01003": 1, "29095": 3,
        "US-AL": 113, "US-MO": 8, "US-GU": 1, "US-PR": 2, "US-Diamond Princess": 7, "US": 131,
    }  # fmt: skip
    assert list(described(release, "01001")) == ["Autauga, Alabama", "county", "US-AL", 500]


def test_a_states_population_is_that_of_its_counties_unless_that_is_too_many(tmp_path):
    release = read("jhu-us", written(tmp_path, deaths_US=DEATHS.replace(",700,", ",9000000,")))
    assert described(release, "US-MO").population == 900
    assert described(release, "US-AL").population == places()["US-AL"].population


def test_a_global_file_is_refused(tmp_path):
    text = "Province/State,Country/Region,Lat,Long,3/9/20,3/10/20,3/11/20\n,Denmark,56,9,5,6,7\n"
    with pytest.raises(UnreadableFileError, match="missing the columns 'FIPS', 'Admin2'"):
        read("jhu-us", written(tmp_path, confirmed=text))
