"""Release 1's commands, queries and Python examples, run as its manual prints them, and give what they gave then."""

import os
import shlex
import shutil
import signal

import httpx
import pandas as pd
import pytest

from tasks.home import Home
from tests.homes import copy_home, epidemic, rows, save
from tests.release_1 import transcript
from tests.release_1.manual import examples, frozen
from tests.release_1.old_code import PACKAGES, PROJECT, casecast_with
from tests.serving import free_port, serving


def assert_as_before(now, before):
    assert now["status"] == before["status"], now["stderr"]
    assert sorted(set(before["gives"]) - set(now["gives"])) == []


def test_no_command_is_left_out():
    inline = {line for line in examples("inline.txt")["inline.txt"].splitlines() if not line.startswith("python -m")}
    assert inline == set(transcript.INLINE)
    assert list(frozen("commands")) == list(map(shlex.join, transcript.everyday_commands()))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("release-1-manual")


@pytest.fixture(scope="module")
def everyday(warm_casecast, first_demo, folder):
    def casecast(*arguments, cwd):
        if arguments == ("demo",):
            return first_demo(cwd)
        return warm_casecast(*arguments, cwd=cwd)

    return transcript.run_everyday_commands(casecast, folder)


@pytest.mark.long
@pytest.mark.parametrize("command", frozen("commands"))
def test_every_command_gives_what_it_gave(everyday, command):
    assert_as_before(everyday[command], frozen("commands")[command])


@pytest.mark.long
def test_the_commands_leave_the_promised_files(everyday, folder):
    promised = ("casecast-home/casecast.duckdb", "casecast-home/reports/index.html", "new/casecast.toml")
    assert [name for name in promised if not (folder / name).is_file()] == []


@pytest.mark.long
@pytest.mark.parametrize("name", examples("*.sql"))
def test_every_query_answers_on_the_demo(everyday, folder, name):
    assert rows(Home(folder / "casecast-demo"), examples(name)[name])


@pytest.fixture(scope="module")
def analyses(home_for_analyses, warm_casecast, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release-1-analyses")
    copy_home(home_for_analyses, Home(folder / "casecast-home"))
    return transcript.run_analyses(warm_casecast, folder)


@pytest.mark.long
@pytest.mark.parametrize("command", frozen("analyses"))
def test_every_analysis_gives_the_keys_that_it_gave(analyses, command):
    assert_as_before(analyses[command], frozen("analyses")[command])


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
def test_serve_starts_and_stops(home):
    home.root.mkdir()
    home.config.write_text(examples("own-data-*.toml").popitem()[1], encoding="utf-8")  # its only source is a file
    with serving(home, port := free_port()) as (process, _):
        answer = httpx.post(f"http://127.0.0.1:{port}/api/deployments/filter", json={}, timeout=60, trust_env=False)
        [deployment] = answer.json()
        assert [each["schedule"]["cron"] for each in deployment["schedules"]] == ["0 6 * * *"]
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 0


@pytest.mark.long
def test_a_model_a_compartment_model_and_a_source_work_as_printed(tmp_path):
    code, home = tmp_path / "code", Home(tmp_path / "home")
    for package in PACKAGES:
        shutil.copytree(PROJECT / package, code / package)
    model, source, sir = examples("*.python").values()
    (code / "models/members/two_weeks.py").write_text(model, encoding="utf-8")
    (code / "models/members/my_sir.py").write_text(sir.replace('"sir"', '"my_sir"'), encoding="utf-8")
    (code / "tasks/sources/clinic.py").write_text(source, encoding="utf-8")
    visits = pd.DataFrame({"Visited": pd.date_range("2021-01-01", periods=60).repeat(3), "Ward": "A"})
    save(visits, home.root / "visits.csv")
    save(epidemic(["Town"], days=60), home.root / "town.csv")
    config = '[sources.clinic]\nurl = "visits.csv"\n[sources.town]\nurl = "town.csv"'
    home.config.write_text(f'models = ["two_weeks", "my_sir", "ensemble"]\n{config}', encoding="utf-8")
    result = casecast_with(code, "refresh", "--home", home.root)
    assert result.returncode == 0, result.stderr
    clinic = "SELECT DISTINCT name, median FROM latest_forecasts WHERE source = 'clinic' AND model = 'two_weeks'"
    assert rows(home, clinic) == [("The clinic", 21)]
    assert rows(home, "SELECT credit FROM sources WHERE source = 'clinic'") == [("The clinic",)]
    for view in ("scores", "ensemble_weights"):
        models = rows(home, f"SELECT DISTINCT model FROM {view} WHERE source = 'town' AND model <> 'ensemble'")
        assert sorted(models) == [("my_sir",), ("two_weeks",)]
