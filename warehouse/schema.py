"""Brings a store to the current format: tables by numbered migrations, views and comments by replacement."""

import hashlib
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from warehouse.analyst_work import drop_analyst_objects
from warehouse.connection import Database, connect, mend_damage
from warehouse.direct import (
    FORMAT_VERSION,
    READ_FORMAT,
    check_format,
    refuse_newer_format,
    temporary_copy,
    write_ahead_log,
)
from warehouse.errors import UnusableFileError
from warehouse.latest import choose_latest
from warehouse.releases import stored_sources

_SQL = files("warehouse") / "sql"


@contextmanager
def open_store(path: Path) -> Iterator[Database]:
    """The store of record, created or migrated as needed. The caller holds the home's lock."""
    if not path.exists():
        _create(path)
    try:
        check_format(path)
    except UnusableFileError as error:
        raise UnusableFileError(f"{error}\n{mend_damage(path)}") from error
    with connect(path) as database:
        migrate(database)
        yield database
        # A published file is a copy of this one alone, and closing would not tell of a log it failed to fold in.
        database.run("CHECKPOINT")


@contextmanager
def open_for_reading(path: Path) -> Iterator[Database]:
    """A file of an earlier format is left as it is, and a temporary copy of it is migrated."""
    with connect(path, read_only=True) as database:
        version = database.value(READ_FORMAT)
        refuse_newer_format(path, version)
        if version == FORMAT_VERSION:
            yield database
            return
    with temporary_copy(path) as copy:
        drop_analyst_objects(copy)  # a migration expects only casecast's own, and may need their names
        with connect(copy) as database:
            migrate(database)
            yield database


def migrate(database: Database) -> None:
    """All or nothing. Migration n, in the order of file names, takes the store from format n − 1 to n."""
    with database.transaction():
        current = database.value(READ_FORMAT)
        pending = _scripts("migrations")[current:]
        for version, script in enumerate(pending, start=current + 1):
            database.run(script)
            database.run("UPDATE record.format SET version = $version, views_digest = NULL", version=version)
        for source in stored_sources(database) if pending else ():
            choose_latest(database, source)
        _replace_views(database)


def _create(path: Path) -> None:
    # Built aside, so that a kill cannot leave a store without its header.
    draft = path.with_name(f"{path.name}.new")
    for leftover in (draft, write_ahead_log(draft), write_ahead_log(path)):
        leftover.unlink(missing_ok=True)
    with connect(draft) as database:
        database.run("CREATE SCHEMA record")
        database.run("CREATE TABLE record.format (version INTEGER, views_digest VARCHAR, public_names VARCHAR[])")
        database.run("INSERT INTO record.format (version) VALUES (0)")
        database.run("CHECKPOINT")
    draft.replace(path)


def _scripts(folder: str) -> list[str]:
    return [file.read_text(encoding="utf-8") for file in sorted((_SQL / folder).iterdir(), key=lambda file: file.name)]


def _replace_views(database: Database) -> None:
    views, glossary = _scripts("views"), (_SQL / "columns.toml").read_text(encoding="utf-8")
    digest = hashlib.sha256("".join([*views, glossary]).encode()).hexdigest()
    if database.value("SELECT views_digest FROM record.format") == digest:
        return
    for script in views:
        database.run(script)
    comments = tomllib.loads(glossary)
    columns = database.rows(
        "SELECT table_name, column_name FROM duckdb_columns() WHERE schema_name = 'main' AND NOT internal"
    )
    statements = []
    for view, column in (row.values() for row in columns):
        comment = {**comments["columns"], **comments.get(view, {})}[column].replace("'", "''")
        statements.append(f"COMMENT ON COLUMN main.{view}.\"{column}\" IS '{comment}';")
    database.run("\n".join(statements))
    names = re.findall(r"^CREATE OR REPLACE (?:VIEW|MACRO) (\w+)[ (]", "\n".join(views), re.MULTILINE)
    database.run("UPDATE record.format SET views_digest = $digest, public_names = $names", digest=digest, names=names)
