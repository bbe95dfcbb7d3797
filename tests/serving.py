"""Starts `casecast serve` for a test, and makes sure that it leaves nothing behind."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

from tests.homes import CASECAST


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.5)
    return result


def processes_in(home):
    """Every process that `serve` starts works inside the home."""
    return [
        process for process in psutil.process_iter(["cwd"]) if (process.info["cwd"] or "").startswith(str(home.root))
    ]


@contextmanager
def serving(home, port, command=(CASECAST,), **options):
    """Yields the process, and a function that gives what it has printed."""
    output = home.root.parent / f"serve-{time.monotonic_ns()}.txt"
    with output.open("w") as file:
        process = subprocess.Popen(
            [*command, "serve", "--home", home.root, "--port", str(port)], stdout=file, stderr=file, **options
        )

    def printed():
        return output.read_text(encoding="utf-8")

    try:
        wait_until(lambda: "Prefect: http" in printed() or process.poll() is not None)
        assert process.poll() is None, printed()
        yield process, printed
    finally:
        print(printed())
        for left in [process, *processes_in(home)]:
            with suppress(psutil.NoSuchProcess):
                left.kill()
        process.wait()
