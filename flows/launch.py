"""How a command starts a flow and shows how it ended."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flows.server import prefect_for_one_run
from tasks.home import Home
from tasks.running.failures import RunFailedError
from tasks.running.journal import journalled
from tasks.running.progress import say


@contextmanager
def prefect_session(home: Home, command: str) -> Iterator[None]:
    with journalled(home, command):
        say("Starting")
        with prefect_for_one_run(home):
            yield


def print_summary(job: Callable[[], str]) -> None:
    try:
        print(job())
    except RunFailedError as failure:
        print(failure.summary)
        sys.stdout.flush()
        raise
