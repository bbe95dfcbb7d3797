import os
import subprocess
import sys

import pytest

from flows.cli import main

WHO = (
    "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths\n"
    "2021-03-01,NA,Namibia,AFRO,5,5,,0\n"
)


@pytest.fixture
def preview(tmp_path, capsys):
    def preview(content, *flags):
        (path := tmp_path / "données du jour.csv").write_text(content, encoding="utf-8")
        status = main(["preview", str(path), *flags])
        return status, *capsys.readouterr()

    return preview


def test_csv_goes_to_stdout_and_notes_to_stderr(preview):
    content = "Tag;Wo;Zahl\n13.03.2021;01;1.200\n14.03.2021;01;\n14.03.2021;Korea, South;3\n14.03.2021;=1+1;-2\n"
    status, out, err = preview(content, "--format", "csv", "--column", "region=Wo", "--column", "new_cases=Zahl")
    assert (status, out.splitlines()) == (
        0,
        [
            "region,target,date,new_count,total_count",
            "01,cases,2021-03-13,1200,1200",
            "01,cases,2021-03-14,,",
            "'=1+1,cases,2021-03-14,-2,-2",
            '"Korea, South",cases,2021-03-14,3,3',
        ],
    )
    assert "day first" in err
    assert sorted(preview(out, "--format", "csv")[1].splitlines()) == sorted(out.splitlines())


def test_a_publishers_file_is_read_as_that_source_unless_another_is_named(preview):
    _, out, err = preview(WHO, "--format", "csv")
    assert "NA,cases,2021-03-01,5,5" in out
    assert "'who'" in err
    assert "Namibia,cases,2021-03-01,5,5" in preview(WHO, "--format", "csv", "--source", "mine")[1]


def test_the_summary_shows_the_newest_release(preview):
    _, out, err = preview("as_of,date,total\n2021-03-02,2021-03-01,41\n2021-03-09,2021-03-01,57\n", "--place", "Akola")
    assert "2 releases" in err
    assert out.splitlines()[3].split() == ["Akola", "Akola", "cases", "1", "2021-03-01", "2021-03-01", "57"]


def test_conflicting_rows_fail_as_they_would_in_a_load(preview):
    status, out, err = preview("date,new cases\n2021-03-01,1\n2021-03-01,2\n")
    assert (status, out) == (1, "")
    assert "conflicting duplicate" in err


def test_it_stores_nothing_and_imports_nothing_slow(tmp_path):
    (tmp_path / "who.csv").write_text(WHO, encoding="utf-8")
    script = (
        "import sys; from flows.cli import main; assert main(['preview', 'who.csv']) == 0; "
        "assert not {'prefect', 'great_expectations', 'numba'} & sys.modules.keys()"
    )
    environment = {name: value for name, value in os.environ.items() if name != "CASECAST_HOME"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert [path.name for path in tmp_path.iterdir()] == ["who.csv"]
