"""The process of a single run's Prefect server. It prints its port, then a line when it is ready."""

import gc
import os
import signal
import sys
import threading
from pathlib import Path

from flows.server import listen, running_server, server_settings
from tasks.home import Home
from tasks.running.log_file import log_to_file
from tasks.running.progress import log


def main() -> None:
    gc.disable()
    for stop in (signal.SIGINT, signal.SIGTERM):  # a run that is stopped needs its server to the last
        signal.signal(stop, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    home, state, listener = Home(Path(sys.argv[1])), Path.cwd(), listen(0)
    print(port := listener.getsockname()[1], flush=True)
    os.environ.update(server_settings(state, port, scheduling=False))
    try:
        _create_tables(state / "prefect.db")
        log_to_file(home, "prefect")
        with running_server(home, listener, scheduling=False):
            print("ready", flush=True)
            threading.Event().wait()
    except Exception:
        log_to_file(home, "prefect")
        log.exception("Prefect's server did not start")
        os._exit(1)


def _end_with_the_run() -> None:
    """The pipe closes however the run ends, so that even a kill leaves no server behind."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def _create_tables(database: Path) -> None:
    from prefect.server.database.orm_models import Base

    from warehouse.scratch import create_sqlite_tables

    create_sqlite_tables(database, Base.metadata)
