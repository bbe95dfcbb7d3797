"""One query in a transaction that is read-only and rolled back, with its rows fetched as they are needed."""

import re
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sqlalchemy import Engine

from warehouse.errors import OtherDatabaseError
from warehouse.other_databases.engines import reading_engine
from warehouse.other_databases.failures import explain_failed_connection, explain_failed_query

BATCH_ROWS = 20_000
_SECONDS_TO_STOP = 2
# The files of SQLite and DuckDB are opened read-only instead. SQL Server has no such mode.
_READ_ONLY = {
    "postgresql": "SET TRANSACTION READ ONLY",
    "mysql": "START TRANSACTION READ ONLY",
    "mariadb": "START TRANSACTION READ ONLY",
    "oracle": "SET TRANSACTION READ ONLY",
}
_QUOTED_OR_COMMENT = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|\$\$.*?\$\$|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_ONE_QUESTION = re.compile(r"[\s(]*(select|with|from|table|values|pivot|unpivot)\b[^;]*;?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Batch:
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


def query_rows(address: str, query: str, base_dir: Path, seconds: float) -> Generator[Batch, None, None]:
    """At least one batch. Each is fetched in a thread, as no driver can be relied on to give up or to heed Ctrl-C."""
    # A second statement could end the transaction, and some that are no queries commit by themselves.
    if not _ONE_QUESTION.fullmatch(_QUOTED_OR_COMMENT.sub(" ", query)):
        raise OtherDatabaseError("was not asked", "casecast only reads, so `query` must be one SELECT statement.")
    deadline = time.monotonic() + seconds
    cancellers: list[Callable[[], None]] = []
    batches = _batches(reading_engine(address, base_dir, seconds), query, cancellers)
    while True:
        fetched: Future[Batch | None] = Future()
        threading.Thread(target=_fetch_into, args=(fetched, batches), daemon=True).start()
        try:
            batch = fetched.result(max(0, deadline - time.monotonic()))
            if batch is None:
                return
            yield batch
        except TimeoutError:
            raise OtherDatabaseError(
                f"had not finished the query after {seconds:g} s",
                "It may be waiting for a lock. Try again later, ask for less, or raise query_limit_minutes.",
            ) from None
        finally:
            if not fetched.done():
                _cancel(cancellers, fetched)


def _fetch_into(fetched: Future[Batch | None], batches: Generator[Batch, None, None]) -> None:
    try:
        fetched.set_result(next(batches, None))
    except Exception as error:
        fetched.set_exception(error)


def _cancel(cancellers: Sequence[Callable[[], None]], fetched: Future[Batch | None]) -> None:
    """Otherwise the server would work on for nobody."""

    def cancel_quietly() -> None:
        for cancel in cancellers:
            with suppress(Exception):
                cancel()

    threading.Thread(target=cancel_quietly, daemon=True).start()
    wait([fetched], _SECONDS_TO_STOP)


def _batches(engine: Engine, query: str, cancellers: list[Callable[[], None]]) -> Generator[Batch, None, None]:
    """Adds to `cancellers` whatever the driver has for ending a query from another thread."""
    # Drivers raise errors of their own kinds too, and any of those may quote a password or a row.
    try:
        connection = engine.connect()
    except Exception as error:
        raise explain_failed_connection(error) from None
    driver = connection.connection.driver_connection
    try:
        names = ("cancel_safe", "cancel", "interrupt")
        cancellers += [getattr(driver, name) for name in names if hasattr(driver, name)][:1]
        if statement := _READ_ONLY.get(engine.dialect.name):
            connection.exec_driver_sql(statement)
        # Without parameters, neither % nor : means anything to the driver.
        options = {"stream_results": True, "no_parameters": True}
        result = connection.exec_driver_sql(query, execution_options=options)
        header = list(result.keys())
        while rows := result.fetchmany(BATCH_ROWS):
            yield Batch(header, rows)
        yield Batch(header, [])
    except Exception as error:
        raise explain_failed_query(error, query) from None
    finally:
        # Hanging up rolls back. A polite close would first fetch the rest of MySQL's rows.
        connection.invalidate()
        connection.close()
        if unfinished := getattr(driver, "_result", None):  # PyMySQL would try even so, and print a traceback
            unfinished.unbuffered_active = False
