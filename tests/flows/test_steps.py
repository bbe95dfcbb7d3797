import os
import subprocess
import sys

import psutil
import pytest

from tasks.home import Home
from tests.serving import processes_in, wait_until

FLOW = """
import gc, pathlib, sys, weakref
import numpy as np
from flows.server import prefect_for_one_run
from tasks.home import Home
from tasks.running.step import start_task, step

with prefect_for_one_run(Home(pathlib.Path(sys.argv[1]))):
    from prefect import flow
    from prefect.context import TaskRunContext
    from prefect.task_runners import ThreadPoolTaskRunner

    def double(array):
        print(TaskRunContext.get().task.name)
        return 2 * array

    @flow
    def work():
        with ThreadPoolTaskRunner() as runner:
            given = np.ones(3)
            direct = step("direct")(double)(given)
            submitted = start_task("submitted", lambda array=direct: double(array), runner)()
            print(submitted.sum())
            held = [weakref.ref(array) for array in (given, direct, submitted)]
            del given, direct, submitted
            gc.collect()
            print(sum(reference() is not None for reference in held))

    work()
"""


@pytest.fixture(scope="module")
def flow_run(tmp_path_factory):
    """The flow, run by someone whose environment points in three ways at Prefect databases of their own."""
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    url = f"sqlite+aiosqlite:///{elsewhere}/theirs.db"
    (elsewhere / "profiles.toml").write_text(
        f'active = "a"\n[profiles.a]\nPREFECT_API_DATABASE_CONNECTION_URL = "{url}"'
    )
    environment = {name: text for name, text in os.environ.items() if name != "PREFECT_API_URL"} | {
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": url,
        "prefect_api_database_connection_url": url,
        "PREFECT_PROFILES_PATH": str(elsewhere / "profiles.toml"),
    }
    command = [sys.executable, "-c", FLOW, tmp_path_factory.mktemp("home")]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False), elsewhere


def test_steps_are_prefect_tasks_whose_data_prefect_does_not_hold_on_to(flow_run):
    assert flow_run[0].stdout.split() == ["direct", "submitted", "12.0", "0"], flow_run[0].stderr


def test_inherited_settings_do_not_lead_the_server_to_another_database(flow_run):
    result, elsewhere = flow_run
    assert (result.returncode, [path.name for path in elsewhere.iterdir()]) == (0, ["profiles.toml"]), result.stderr


WAITING = """
import pathlib, sys
from flows.server import prefect_for_one_run
from tasks.home import Home
with prefect_for_one_run(Home(pathlib.Path(sys.argv[1]))):
    print("started", flush=True)
    sys.stdin.read()
"""


def test_a_killed_run_leaves_no_server_behind(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", WAITING, tmp_path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as run:
        assert run.stdout.readline().strip() == b"started"
        [server] = psutil.Process(run.pid).children()
        assert {each.laddr.ip for each in server.net_connections()} == {"127.0.0.1"}
        assert {each.raddr.ip for each in server.net_connections() if each.raddr} <= {"127.0.0.1"}
        run.kill()
    assert wait_until(lambda: not processes_in(Home(tmp_path)), seconds=30)
