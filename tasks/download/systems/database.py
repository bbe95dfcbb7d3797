"""The rows of a query, from any database that SQLAlchemy can reach."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from tasks.download.systems.table_file import table_chunks
from tasks.download.variables import Address
from tasks.errors import DownloadError
from warehouse.errors import OtherDatabaseError

FILE_NAME = "query"


@dataclass(frozen=True)
class Query:
    text: str
    limit_minutes: float
    may_quote_rows: bool = False  # in an error that goes to the terminal and nowhere else


def query_chunks(address: Address, query: Query, base_dir: Path) -> Iterator[bytes]:
    from warehouse.other_databases.rows import query_rows  # SQLAlchemy is slow to import

    try:
        with closing(query_rows(address.url, query.text, base_dir, 60 * query.limit_minutes)) as batches:
            first = next(batches)
            rows = (batch.rows for batch in chain([first], batches))
            yield from table_chunks(first.header, rows, f"The query to {address.shown}")
    except OtherDatabaseError as error:
        said = error.said_in_full if query.may_quote_rows else error.said
        quoted = f": “{address.hide_in(said)}”" if said else ""
        raise DownloadError(f"{address.shown} {error.cause}{quoted}. {error.remedy}") from None
