"""Finds and carries over what an analyst has created in a published file."""

from pathlib import Path

import duckdb

from warehouse.direct import OFFLINE

# Ours are the schema `record` and the names that the file lists as public; the rest is the analyst's.
_OBJECTS = """
    SELECT * FROM (
        SELECT 1 AS rank, 'SCHEMA' AS kind, schema_name, NULL AS name, NULL AS sql, database_name, oid
        FROM duckdb_schemas() WHERE NOT internal
        UNION ALL SELECT 2, 'TYPE', schema_name, type_name, NULL, database_name, type_oid
        FROM duckdb_types() WHERE NOT internal
        UNION ALL SELECT 3, 'SEQUENCE', schema_name, sequence_name, sql, database_name, sequence_oid
        FROM duckdb_sequences()
        UNION ALL SELECT 4, 'TABLE', schema_name, table_name, sql, database_name, table_oid
        FROM duckdb_tables() WHERE NOT internal
        UNION ALL SELECT 5, 'INDEX', schema_name, index_name, sql, database_name, index_oid FROM duckdb_indexes()
        UNION ALL SELECT 6, 'MACRO', schema_name, function_name, NULL, database_name, function_oid
        FROM duckdb_functions() WHERE NOT internal
        UNION ALL SELECT 7, 'VIEW', schema_name, view_name, sql, database_name, view_oid
        FROM duckdb_views() WHERE NOT internal
    )
    WHERE database_name = current_database() AND schema_name <> 'record'
"""
_THEIRS = f"""
    SELECT kind, schema_name, name, sql FROM ({_OBJECTS}) AS present
    WHERE NOT (schema_name = 'main' AND name IN (SELECT unnest(public_names) FROM record.format))
    ORDER BY rank, oid
"""

AnalystObject = tuple[str, str, str | None, str | None]  # kind, schema, name, definition


def analyst_objects(connection: duckdb.DuckDBPyConnection) -> list[AnalystObject]:
    return connection.execute(_THEIRS).fetchall()


def carry_over(objects: list[AnalystObject], old: duckdb.DuckDBPyConnection, new: Path) -> bool:
    """Copies what it can, and says whether that was everything."""
    everything = True
    with duckdb.connect(str(new), config=OFFLINE) as connection:
        for kind, schema, name, definition in objects:
            definition = f"CREATE SCHEMA IF NOT EXISTS {_quoted(schema)}" if kind == "SCHEMA" else definition
            if definition is None:
                everything = False
                continue
            connection.begin()
            try:
                connection.execute(definition)
                if kind == "TABLE":
                    table = _quoted(schema, name)
                    old.execute("SET arrow_lossless_conversion = true")
                    connection.from_arrow(old.execute(f"FROM {table}").to_arrow_reader()).query(
                        "carried", f"INSERT INTO {table} FROM carried"
                    )
                connection.commit()
            except duckdb.Error:
                connection.rollback()
                everything = False
    return everything


def drop_analyst_objects(path: Path) -> None:
    with duckdb.connect(str(path), config=OFFLINE) as connection:
        for kind, schema, name, _ in reversed(analyst_objects(connection)):
            connection.execute(f"DROP {kind} IF EXISTS {_quoted(schema, name)} CASCADE")


def _quoted(*parts: str | None) -> str:
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts if part is not None)
