import json
import os
import signal
import socket
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from tasks.running.journal import read_journal
from tests.homes import casecast, epidemic, rows, value
from tests.loopback import LoopbackServer, Reply
from tests.serving import free_port, processes_in, serving, wait_until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")


def configure(home, url, schedule):
    home.config.write_text(
        f'schedule = "{schedule}"\ntimezone = "Asia/Kolkata"\nmodels = ["baseline"]\n[sources.towns]\nurl = "{url}"'
    )


def published_days(home):
    return value(home, "SELECT count(DISTINCT date) FROM observations")


def ask_prefect(port, what):
    return httpx.post(f"http://127.0.0.1:{port}/api/{what}/filter", json={}, timeout=60, trust_env=False).json()


@pytest.mark.long
def test_a_run_fires_and_after_a_restart_another(used_home):
    port, fired = free_port(), set()

    def newly_fired():
        runs = ask_prefect(port, "flow_runs")
        return {run["id"] for run in runs if run["auto_scheduled"] and run["state_type"] == "COMPLETED"} - fired

    used_home.journal.unlink()  # or its last refresh could be overdue, and a catch-up run would come first
    with LoopbackServer() as publisher:
        for days, stop in ((147, signal.SIGTERM), (154, signal.SIGINT)):
            configure(
                used_home, publisher.serve("/towns.csv", epidemic(days=days).to_csv(index=False).encode()), "* * * * *"
            )
            with serving(used_home, port) as (process, printed):
                [deployment] = ask_prefect(port, "deployments")
                [schedule] = deployment["schedules"]
                assert (deployment["paused"], schedule["active"], schedule["schedule"]["timezone"]) == (
                    False,
                    True,
                    "Asia/Kolkata",
                )
                assert "<html" in httpx.get(f"http://127.0.0.1:{port}/", trust_env=False, follow_redirects=True).text
                fired |= wait_until(newly_fired)
                assert published_days(used_home) == days
                process.send_signal(stop)
                assert process.wait(60) == 0
                assert processes_in(used_home) == []
                assert "Traceback" not in printed()


@pytest.mark.long
def test_downtime_and_a_kill_are_each_followed_by_one_catch_up_run(used_home):
    port, far_off = free_port(), datetime.now(UTC) + timedelta(hours=12)
    [entry] = json.loads(used_home.journal.read_text())
    used_home.journal.write_text(json.dumps([{**entry, "started_at": (far_off - timedelta(days=9)).isoformat()}]))
    with LoopbackServer() as publisher:
        body = epidemic(days=147).to_csv(index=False).encode()
        configure(
            used_home, publisher.script("/towns.csv", Reply(body=body, stall_after=10)), f"0 {far_off.hour} * * *"
        )
        with serving(used_home, port):  # leaving this block kills the server and the stalled run together
            wait_until(lambda: publisher.requests)
        publisher.serve("/towns.csv", body)
        with serving(used_home, port) as (process, _):
            assert "already running" in casecast("serve", "--home", used_home.root, "--port", free_port()).stderr

            def begun():
                return sorted(run["state_type"] for run in ask_prefect(port, "flow_runs") if run["name"] == "catch-up")

            wait_until(lambda: begun() == ["COMPLETED", "CRASHED"])
            process.terminate()
            assert process.wait(60) == 0
    assert published_days(used_home) == 147
    assert rows(used_home, "SELECT status FROM runs WHERE run_id > 2 ORDER BY run_id") == [("interrupted",), ("ok",)]


@pytest.mark.long
def test_stopping_in_the_middle_of_a_run_leaves_no_process(used_home):
    used_home.journal.write_text(used_home.journal.read_text().replace('"ok"', '"running"'))
    with LoopbackServer() as publisher:
        configure(
            used_home, publisher.script("/towns.csv", Reply(body=b"date,cases\n" * 9, stall_after=10)), "0 0 1 1 *"
        )
        with serving(used_home, free_port()) as (process, printed):
            wait_until(lambda: publisher.requests)
            assert len(processes_in(used_home)) > 1
            process.terminate()
            assert process.wait(60) == 0
            assert processes_in(used_home) == []
            assert "Traceback" not in printed()
    assert read_journal(used_home)["refresh"].status != "ok"
    assert published_days(used_home) == 140


def test_a_busy_port_is_named(used_home):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        result = casecast("serve", "--home", used_home.root, "--port", port)
    assert result.returncode == 1
    assert f"port {port}" in result.stderr
    assert "--port" in result.stderr
