"""`casecast add`, answered as at a terminal."""

import io
import tomllib

import pytest

from flows.cli import main
from tests.tasks.reading.samples import as_csv, days

NOISY = [13, 29, 14, 28, 12, 27, 15, 29, 11, 26]
LABS = as_csv(
    ["date,district,lab,new cases"],
    *(
        (day, "Ashby", lab, n + at)
        for day, n in zip(days(10, step=7), NOISY, strict=True)
        for at, lab in enumerate("EW")
    ),
)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def add(tmp_path, monkeypatch):
    def add(content, typed, *flags, stdin=Terminal):
        (tmp_path / "labs.csv").write_text(content)
        monkeypatch.setattr("sys.stdin", stdin(typed))
        status = main(["add", str(tmp_path / "labs.csv"), "--home", str(tmp_path), *flags])
        config = tmp_path / "casecast.toml"
        return status, tomllib.loads(config.read_text()) if config.exists() else None

    return add


def test_the_answers_become_the_sources_table(add, tmp_path, capsys):
    status, config = add(LABS, "4\n2\n\n")
    assert (status, config) == (
        0,
        {"sources": {"labs": {"url": "labs.csv", "week_dates": "start", "columns": {"group": "lab"}}}},
    )
    said = capsys.readouterr()
    assert "'lab' ('E', 'W')" in said.err
    assert "The plan for labs.csv" in said.out
    assert main(["preview", "--source", "labs", "--format", "csv", "--home", str(tmp_path)]) == 0
    assert capsys.readouterr().out.splitlines()[1] == "Ashby,cases,2021-03-07,27,27"


def test_an_answer_can_be_typed_as_flags_and_taken_back(add):
    status, config = add(LABS, "what\n--wher lab\nb\n--where lab=N\nb\n--where lab=W\n\ny\n", "--source", "west")
    assert (status, config["sources"]["west"]["where"]) == (0, {"lab": "W"})


def test_a_blank_in_a_choice_is_asked_for(add):
    _, config = add(as_csv(["week,new cases"], *enumerate(NOISY, 1)), "1\n2024\n2\n\n")
    assert config["sources"]["labs"] == {"url": "labs.csv", "year": 2024, "weeks": "mmwr"}


@pytest.mark.parametrize(("typed", "stdin"), [("4\n\nn\n", Terminal), ("4\n", Terminal), ("", io.StringIO)])
def test_nothing_is_written_without_an_answer_or_against_one(add, typed, stdin):
    assert add(LABS, typed, stdin=stdin) == (1, None)


def test_the_config_keeps_what_it_has(add, tmp_path, capsys):
    before = '# ours\nschedule = "0 7 * * *"\n\n[sources.who]\n'
    (tmp_path / "casecast.toml").write_text(before)
    status, config = add(LABS, "", "--column", "group=lab", stdin=io.StringIO)
    assert (status, list(config["sources"])) == (0, ["who", "labs"])
    assert (tmp_path / "casecast.toml").read_text().startswith(before)
    assert add(LABS, "", "--where", "lab=E", stdin=io.StringIO) == (1, config)
    assert "has the source 'labs' already" in capsys.readouterr().err
