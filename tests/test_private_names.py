"""What casecast relies on in its dependencies beyond their documented interfaces. A failure names the file to fix."""

import logging
import subprocess
import sys
from importlib.resources import files

import pytest

ONE_CHECK = """
import sys
import pandas as pd
from expectations.checks import Check, between
from expectations.runner import run_checks

run_checks([Check("low", "error", "rows", *between("n", low=0), "", "")], {"rows": pd.DataFrame({"n": [1]})}, "a", {})
print(*(name for name in ("altair", "scipy.stats") if name in sys.modules))
"""

INTERRUPTED_QUERY = """
import os, signal, threading
import duckdb
from tasks.running.failures import is_stop

signal.signal(signal.SIGINT, signal.default_int_handler)
database = duckdb.connect(config={"threads": 1})
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    database.execute("SELECT sum(hash(range)) FROM range(1000000000000)")
except BaseException as error:
    print(is_stop(error), repr(error))
"""

PREFECTS_PARTS = """
import flows
from prefect.events.worker import EventsWorker
from prefect.server.api.server import create_app
from prefect.server.database.orm_models import Base

EventsWorker.drain_all, Base.metadata.tables["flow_run"]
"""


def in_new_process(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120, check=False)


@pytest.fixture(scope="module")
def one_check():
    return in_new_process(ONE_CHECK)


def test_great_expectations_runs_without_its_heavy_imports(one_check):
    assert (one_check.returncode, one_check.stdout.strip()) == (0, ""), (
        "expectations/library.py relies on Great Expectations not using altair and scipy.stats, either on import or in "
        f"a check, and puts placeholders in their place.\n{one_check.stderr}"
    )


def test_great_expectations_draws_no_progress_bar(one_check):
    assert "%|" not in one_check.stderr and "it/s" not in one_check.stderr, (
        "expectations/runner.py relies on `context.variables.progress_bars` accepting a dict to turn off the bars."
    )


def test_logging_lists_its_loggers():
    logger = logging.getLogger("casecast.listed")
    manager = getattr(logging.getLogger(), "manager", None)
    assert getattr(manager, "loggerDict", {}).get(logger.name) is logger, (
        "tasks/running/log_file.py relies on the root logger's `manager.loggerDict` to find every logger."
    )


def test_prefects_console_handler_has_its_name():
    settings = (files("prefect") / "logging" / "logging.yml").read_text(encoding="utf-8")
    assert "PrefectConsoleHandler" in settings, (
        "tasks/running/log_file.py relies on Prefect logging to the console through a class named "
        "PrefectConsoleHandler, which it removes by that name."
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_duckdb_says_that_a_query_was_interrupted():
    result = in_new_process(INTERRUPTED_QUERY)
    assert result.stdout.startswith("True"), (
        "tasks/running/failures.py relies on DuckDB's words 'Query interrupted' to recognise Ctrl-C during a query.\n"
        f"{result.stdout}{result.stderr}"
    )


def test_apprise_splits_by_an_attribute(monkeypatch):
    import apprise

    service, bodies = apprise.Apprise.instantiate("json://127.0.0.1"), []
    monkeypatch.setattr(service, "send", lambda body, **_: not bodies.append(body))
    service.overflow_mode = apprise.OverflowMode.SPLIT
    service.notify("x" * (service.body_maxlen + 100))
    assert [len(body) <= service.body_maxlen for body in bodies] == [True, True], (
        "tasks/running/webhook.py relies on setting `overflow_mode` on an Apprise service to split long messages."
    )


def test_plotly_ships_its_script_and_names_its_svg():
    script = files("plotly") / "package_data" / "plotly.min.js"
    assert script.is_file(), "reports/site.py relies on the plotly package shipping package_data/plotly.min.js."
    assert "main-svg" in script.read_text(encoding="utf-8"), (
        "reports/assets/charts/plot.js relies on Plotly giving its SVGs the class `main-svg`, to scale them for print."
    )


def test_prefects_server_can_be_put_together_from_its_parts(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    result = in_new_process(PREFECTS_PARTS)
    assert result.returncode == 0, (
        "flows/server.py and flows/scratch_server.py rely on Prefect's `create_app`, `EventsWorker.drain_all` and the "
        f"tables of `orm_models.Base`.\n{result.stderr}"
    )
