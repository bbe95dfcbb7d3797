"""A connection through SQLAlchemy, with the bulk paths that DuckDB adds to it."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
from sqlalchemy import URL, Connection, NullPool, create_engine
from sqlalchemy.exc import DBAPIError

from warehouse.direct import OFFLINE, explain_open_failure
from warehouse.errors import UnusableFileError, WarehouseError

_DAMAGE_SIGNS = ("orrupt", "checksum", "Could not read enough bytes", "Could not read all bytes")


def mend_damage(path: Path) -> str:
    if path.name == "store.duckdb":
        return (
            "The store is damaged. Move it and its .wal file out of the home and run again: "
            "it is then restored from casecast.duckdb."
        )
    return "The published database is damaged. `casecast report` makes it anew from the store."


class Database:
    """Statements name their parameters as `$name`. Outside `transaction`, each commits by itself."""

    def __init__(self, connection: Connection, path: Path) -> None:
        self._connection, self._path = connection, path
        self._driver: Any = connection.connection.driver_connection

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Joins the transaction that is already open, if any."""
        try:
            with nullcontext() if self._connection.in_transaction() else self._connection.begin():
                yield
        except (DBAPIError, duckdb.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if isinstance(cause, duckdb.SerializationException) or any(sign in str(cause) for sign in _DAMAGE_SIGNS):
                raise UnusableFileError(f"{self._path} cannot be read: {cause}\n{mend_damage(self._path)}") from error
            if isinstance(cause, duckdb.IOException | duckdb.FatalException | duckdb.TransactionException):
                raise WarehouseError(
                    f"The database could not be read or written: {cause}\n"
                    "If the disk is full, free some space and run again; the published data are unharmed."
                ) from error
            raise

    def run(self, statement: str, /, **values: Any) -> None:
        with self.transaction():
            self._connection.exec_driver_sql(statement, values or None)

    def rows(self, query: str, /, **values: Any) -> list[dict[str, Any]]:
        with self.transaction():
            return [dict(row) for row in self._connection.exec_driver_sql(query, values or None).mappings()]

    def value(self, query: str, /, **values: Any) -> Any:
        with self.transaction():
            return self._connection.exec_driver_sql(query, values or None).scalar()

    def frame(self, query: str, /, **values: Any) -> pd.DataFrame:
        with self.transaction():
            return self._driver.execute(query, values or None).df()

    def arrow(self, query: str, /, **values: Any) -> pa.Table:
        with self.transaction():
            return self._driver.execute(query, values or None).to_arrow_table()

    @contextmanager
    def staged(self, name: str, table: pd.DataFrame | pa.Table) -> Iterator[None]:
        """Lets statements read an in-memory table under `name`."""
        self._driver.register(name, table)
        yield
        # Not in a `finally`: an aborted transaction refuses this too, which would hide the first error.
        self._driver.unregister(name)

    def insert(self, table: str, rows: pd.DataFrame | pa.Table) -> None:
        if len(rows):
            with self.staged("inserted", rows):
                self.run(f"INSERT INTO {table} BY NAME SELECT * FROM inserted")

    def insert_row(self, table: str, /, **values: Any) -> None:
        self.run(
            f"INSERT INTO {table} ({', '.join(values)}) VALUES ({', '.join(f'${name}' for name in values)})", **values
        )

    def delete_by_rewriting(self, table: str, condition: str, /, **values: Any) -> None:
        """DuckDB keeps the space of deleted rows, but frees that of a replaced table, which loses its constraints."""
        if self.value(f"SELECT count(*) FROM {table} WHERE {condition}", **values):
            self.run(f"CREATE OR REPLACE TABLE {table} AS FROM {table} WHERE NOT ({condition})", **values)

    def next_id(self, table: str, column: str) -> int:
        return int(self.value(f"SELECT coalesce(max({column}), 0) + 1 FROM {table}"))


@contextmanager
def connect(path: Path, *, read_only: bool = False) -> Iterator[Database]:
    config = {**OFFLINE, "memory_limit": "1500MB", "checkpoint_threshold": "128MB"}
    engine = create_engine(
        URL.create("duckdb", database=str(path)),
        poolclass=NullPool,
        pool_reset_on_return=None,  # closing rolls back too, and a rollback after a fatal error prints a traceback
        connect_args={"read_only": read_only, "config": config},
    )
    try:
        connection = engine.connect()
    except DBAPIError as error:
        raise explain_open_failure(path, error.orig or error) from error
    with connection:
        yield Database(connection, path)
