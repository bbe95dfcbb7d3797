"""Rows from a system as a raw file. It is Parquet of text, so no header, delimiter or encoding has to be guessed."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from tasks.config import limits
from tasks.errors import DownloadError
from tasks.number_text import number_text


def table_chunks(header: Sequence[str], batches: Iterable[Sequence[Sequence[Any]]], where: str) -> Iterator[bytes]:
    """The bytes of the file, as the rows arrive."""
    header = [title or f"column {number}" for number, title in enumerate(header, start=1)]
    if repeated := [title for title, count in Counter(header).items() if count > 1]:
        raise DownloadError(
            f"{where} gave several columns named {repeated[0]!r}. Ask for each once, or give it a name of its own."
        )
    schema = pa.schema([(title, pa.string()) for title in header])
    written, rows, size = io.BytesIO(), 0, 0
    with pyarrow.parquet.ParquetWriter(written, schema, write_statistics=False) as writer:
        for batch in filter(None, batches):
            columns = [list(map(_text, column)) for column in zip(*batch, strict=True)]
            table = pa.table(columns, schema=schema)
            rows, size = rows + len(table), size + table.nbytes
            limits.enforce(rows, limits.MAX_ROWS, "rows", where)
            limits.enforce(rows * len(header), limits.MAX_CELLS, "cells", where)
            limits.enforce(size, limits.MAX_UNPACKED_BYTES, "bytes", where)
            writer.write_table(table)
            yield _drained(written)
    if not rows:
        raise DownloadError(f"{where} gave no rows. Check what is asked for, and that this login may see it.")
    yield _drained(written)


def _drained(stream: io.BytesIO) -> bytes:
    content = stream.getvalue()
    stream.seek(0)
    stream.truncate()
    return content


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Decimal) and value.is_finite() and value == int(value):
        return str(int(value))  # a float would round a long code
    if isinstance(value, float | Decimal):
        return number_text(float(value))
    if isinstance(value, bytes | bytearray | memoryview):
        return _text_or_hex(bytes(value))
    return str(value)


def _text_or_hex(content: bytes) -> str:
    """MySQL sends some text as bytes."""
    try:
        text = content.decode()
    except UnicodeDecodeError:
        return content.hex()
    return text if text.isprintable() else content.hex()
