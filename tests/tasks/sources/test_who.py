import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.errors import UnreadableFileError
from tests.tasks.sources.releases import counts, described, read, written

WHO = """\
Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths
2021-01-10,NA,Namibia,AFRO,,7,0,1
2021-01-03,NA,Namibia,AFRO,7,7,1,1
2021-01-17,NA,Namibia,AFRO,-2,6,0,1
2021-01-03,CI,C�te d'Ivoire,AFRO,3,3,0,0
2021-01-03, ,Other,Other,5,5,0,0
2021-01-03,XXZ,A new ship,OTHER,2,2,0,0
"""


def test_counts_stay_as_published(tmp_path):
    release = read("who", written(tmp_path, who=WHO))
    assert counts(release, "NA", "new_count") == [7, None, -2]
    assert counts(release, "NA") == [7, 7, 6]
    assert counts(release, "NA", target="deaths") == [1, 1, 1]


def test_regions_get_clean_names_levels_and_populations(tmp_path):
    release = read("who", written(tmp_path, who=WHO))
    assert release.regions[["region", "name", "level"]].to_numpy().tolist() == [
        ["CI", "Côte d'Ivoire", "country"],
        ["NA", "Namibia", "country"],
        ["OTHER", "Other", "other"],
        ["XXZ", "A new ship", "other"],
    ]
    assert 2e6 < described(release, "NA").population < 3e6


def test_namibia_survives_a_tool_that_blanked_its_code(tmp_path):
    assert counts(read("who", written(tmp_path, who=WHO.replace(",NA,", ",,"))), "NA") == [7, 7, 6]


@given(st.permutations(range(8)), st.sampled_from([str.upper, str.lower, lambda title: title.replace("_", " ")]),
       st.sampled_from(",;\t"))  # fmt: skip
def test_columns_in_any_order_and_case(tmp_path_factory, order, respell, delimiter):
    header, *rows = (line.split(",") for line in WHO.splitlines())
    text = "".join(delimiter.join(row[at] for at in order) + "\n" for row in [list(map(respell, header)), *rows])
    clean, shuffled = (read("who", [path]) for path in written(tmp_path_factory.mktemp("who"), a=WHO, b=text))
    pd.testing.assert_frame_equal(shuffled.observations, clean.observations)


def test_a_renamed_column_is_refused_until_it_is_mapped(tmp_path):
    paths = written(tmp_path, who=WHO.replace("New_cases", "Infections"))
    with pytest.raises(UnreadableFileError, match=r"missing the column 'New_cases'.*--column"):
        read("who", paths)
    assert counts(read("who", paths, columns={"new_cases": "Infections"}), "NA", "new_count") == [7, None, -2]


def test_exact_repeats_go_and_conflicts_stay_for_validation(tmp_path):
    text = WHO + "2021-01-03,NA,Namibia,AFRO,7,7,1,1\n2021-01-17,NA,Namibia,AFRO,2,9,0,1\n"
    assert counts(read("who", written(tmp_path, who=text)), "NA") == [7, 7, 6, 9]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (WHO.replace("-2,6", "two,6"), "line 4: 'two' is not a number"),
        (WHO.replace("2021-01-17", "2021-17-71"), "line 4.*not a date"),
        (WHO.replace(" ,Other", ","), "line 6: the country is blank"),
        (WHO[:-12], "truncated"),
        ("<html>Sign in</html>", "HTML"),
        ("", "empty"),
    ],
)
def test_bad_files_are_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(UnreadableFileError, match=cause):
        read("who", written(tmp_path, who=text))
