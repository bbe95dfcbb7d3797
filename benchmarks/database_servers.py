"""Throwaway database servers on loopback, for the tests and the benchmark."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Engine, NullPool, create_engine
from sqlalchemy.exc import OperationalError

USER, DATABASE = "analyst", "surveillance"
PASSWORD = "p@ss/w:rd #%41?&é"  # made up, with all that an address gives a meaning to
_SECONDS_TO_START = 60


class NoServerError(Exception):
    """The server's programs are not installed."""


@dataclass(frozen=True)
class Server:
    driver: str
    port: int

    @property
    def address(self) -> str:
        """As a config has it."""
        return f"{self.driver.partition('+')[0]}://{USER}:${{CLINIC_PASSWORD}}@127.0.0.1:{self.port}/{DATABASE}"

    def engine(self, database: str = DATABASE) -> Engine:
        url = URL.create(self.driver, USER, PASSWORD, "127.0.0.1", self.port, database)
        in_utf8 = {"password": PASSWORD.encode()} if "pymysql" in self.driver else {}
        return create_engine(url, poolclass=NullPool, isolation_level="AUTOCOMMIT", connect_args=in_utf8)

    def run(self, *statements: str, database: str = DATABASE) -> Sequence[Any]:
        """Returns the rows of the last statement."""
        with self.engine(database).connect() as connection:
            for statement in statements:
                result = connection.exec_driver_sql(statement, execution_options={"no_parameters": True})
            return result.fetchall() if result.returns_rows else []


@contextmanager
def postgres() -> Iterator[Server]:
    programs = _program("initdb", *sorted(Path("/usr/lib/postgresql").glob("*/bin"))).resolve().parent
    server = Server("postgresql+psycopg", _free_port())
    with _workplace() as place:
        (place["cwd"] / "password").write_text(PASSWORD, encoding="utf-8")
        options = ["--auth=scram-sha-256", "--pwfile=password", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([programs / "initdb", "-D", "data", "-U", USER, *options], check=True, **place)
        settings = ["-h", "127.0.0.1", "-p", str(server.port), "-k", "", "-F", "-c", "timezone=UTC"]
        with _running([programs / "postgres", "-D", "data", *settings], place, signal.SIGINT):
            _create_database(server, "postgres")
            yield server


@contextmanager
def mariadb() -> Iterator[Server]:
    installer, program = _program("mariadb-install-db"), _program("mariadbd", Path("/usr/sbin"))
    server = Server("mariadb+pymysql", _free_port())
    with _workplace() as place:
        folder = place["cwd"]
        login = f"{USER}@'127.0.0.1'"
        setup = f"SET NAMES utf8mb4;\nCREATE USER {login} IDENTIFIED BY '{PASSWORD}';\nGRANT ALL ON *.* TO {login};\n"
        (folder / "setup.sql").write_text(setup, encoding="utf-8")
        common = ["--no-defaults", f"--datadir={folder / 'data'}", "--innodb-log-file-size=8M", "--skip-name-resolve"]
        subprocess.run([installer, *common, "--skip-test-db"], check=True, **place)
        settings = ["--bind-address=127.0.0.1", f"--port={server.port}", f"--socket={folder / 'socket'}"]
        with _running([program, *common, *settings, f"--init-file={folder / 'setup.sql'}"], place, signal.SIGKILL):
            _create_database(server, "mysql")
            yield server


def _program(name: str, *folders: Path) -> Path:
    if found := shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, folders)])):
        return Path(found)
    raise NoServerError(f"{name} is not installed")


def _free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


@contextmanager
def _workplace() -> Iterator[dict[str, Any]]:
    """Where and as whom a server's programs run, as arguments for `subprocess`. Neither server will run as root."""
    with tempfile.TemporaryDirectory(prefix="casecast-server-") as folder:
        place: dict[str, Any] = {"cwd": Path(folder), "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            place["user"] = "nobody"
        yield place


@contextmanager
def _running(command: Sequence[str | Path], place: dict[str, Any], stop: signal.Signals) -> Iterator[None]:
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **place) as process:
        try:
            yield
        finally:
            process.send_signal(stop)


def _create_database(server: Server, existing: str) -> None:
    """As soon as the server answers."""
    deadline = time.monotonic() + _SECONDS_TO_START
    while True:
        try:
            server.run(f"CREATE DATABASE {DATABASE}", database=existing)
            return
        except OperationalError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)
