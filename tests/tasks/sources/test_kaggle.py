import zipfile

import pandas as pd
import pytest

from tasks.errors import SettingsError, UnreadableFileError
from tasks.reference import places
from tests.tasks.sources.releases import counts, described, read, written

CASES = """\
state,county,age_group,gender,date,cases,deaths,recovered
Bayern,SK Muenchen,15-34,F,2021-01-01,2,0,2
Bayern,SK Muenchen,NA,,2021-01-01,1,1,0
Bayern,SK Muenchen,15-34,F,2021-01-04,4,0,0
Bayern,LK Muenchen,15-34,M,2021-01-02,5,0,0
Thueringen,SK Jena,35-59,M,2021-01-02,10,0,0
Thueringen,NA,35-59,M,2021-01-02,20,0,0
"""
DEMOGRAPHICS = "state,gender,age_group,population\nBayern,female,15-34,600\nBayern,male,15-34,400\n"
VACCINES = "date,doses,persons_first_cumul\n2021-01-03,9,9\n2021-01-04,20,25\n2021-01-05,9,30\n"


def test_a_missing_row_is_a_zero_and_parents_are_sums(tmp_path):
    release = read("kaggle", written(tmp_path, covid_de=CASES))
    assert counts(release, "DE-BY-SK-muenchen", "new_count") == [3, 0, 0, 4]
    assert counts(release, "DE-BY-LK-muenchen") == [0, 5, 5, 5]
    assert counts(release, "DE-TH") == [0, 30, 30, 30]
    assert counts(release, "DE") == [3, 38, 38, 42]
    assert counts(release, "DE", target="recoveries") == [2, 2, 2, 2]
    assert list(described(release, "DE-TH-SK-jena")[:3]) == ["SK Jena", "county", "DE-TH"]
    assert list(described(release, "DE-TH")[:3]) == ["Thüringen", "state", "DE"]
    assert "DE is the sum of the states in the file" in release.notes[0]


def test_a_respelled_county_keeps_its_code(tmp_path):
    respelled = CASES.replace("SK Muenchen", "SK München (Stadt)").replace("SK Jena", "SK Je-Na")
    first, second = (read("kaggle", [path]) for path in written(tmp_path, a=CASES, b=respelled))
    pd.testing.assert_frame_equal(first.observations, second.observations)


@pytest.mark.parametrize("zipped", [False, True])
def test_populations_and_vaccinations(tmp_path, zipped):
    paths = written(tmp_path, covid_de_vaccines=VACCINES, demographics_de=DEMOGRAPHICS, covid_de=CASES)
    paths.append(tmp_path / "de_state.shp")
    paths[-1].write_bytes(b"\0\0\x27\x0a")
    if zipped:
        with zipfile.ZipFile(tmp_path / "download", "w") as archive:
            for path in paths:
                archive.write(path, path.name)
        paths = [tmp_path / "download"]
    release = read("kaggle", paths)
    assert described(release, "DE-BY").population == 1000
    assert described(release, "DE").population == 1000 + places()["DE-TH"].population
    assert counts(release, "DE", "new_count", "vaccinations") == [9, 16]
    assert any("vaccinations after 2021-01-04" in note for note in release.notes)


def test_a_repeated_row_is_counted_once(tmp_path):
    release = read("kaggle", written(tmp_path, covid_de=CASES + CASES.splitlines()[1] + "\n"))
    assert counts(release, "DE")[-1] == 42


def test_without_age_and_gender_equal_rows_add_up(tmp_path):
    text = "state,county,date,cases,deaths\n" + "Bayern,SK Hof,2021-01-01,2,0\n" * 2
    assert counts(read("kaggle", written(tmp_path, covid_de=text)), "DE") == [4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CASES + "Bayern,SK Muenchen,15-34,F,2021-01-04,5,0,0\n", "conflicting counts, first for SK Muenchen"),
        (CASES.replace("2021-01-04,4", "2021-01-04,"), "line 4: cases is blank"),
        (CASES.replace(",cases,", ",n,"), "missing the column 'cases'"),
        (DEMOGRAPHICS, "no covid_de.csv"),
    ],
)
def test_bad_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read("kaggle", written(tmp_path, data=text))


def test_an_option_that_contradicts_the_format_is_not_ignored(tmp_path):
    with pytest.raises(SettingsError, match="always new"):
        read("kaggle", written(tmp_path, covid_de=CASES), counts="total")
