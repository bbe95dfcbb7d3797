"""Parquet, as text cells like every other format, so that one set of rules understands them all."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from tasks.config import limits
from tasks.errors import UnreadableFileError
from tasks.number_text import number_text
from tasks.reading.formats.grid import Grid

BATCH_ROWS = 500_000


def read_parquet(content: bytes, name: str) -> Grid:
    try:
        metadata = pyarrow.parquet.read_metadata(pa.BufferReader(content))
        _enforce_size(metadata, name)
        schema = metadata.schema.to_arrow_schema()
        header = [column.name for column in schema if not pa.types.is_nested(column.type)]
        # As dictionaries, text that repeats can be measured before it is written out.
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content), read_dictionary=header)
        chunks: list[list[pa.Array]] = [[] for _ in header]
        size = 0
        for batch in file.iter_batches(BATCH_ROWS, columns=header):
            for column, values in zip(chunks, batch.columns, strict=True):
                encoded = pc.dictionary_encode(values)
                texts = _texts(encoded.dictionary)
                size += pc.sum(pc.binary_length(texts).take(encoded.indices)).as_py() or 0
                limits.enforce(size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", name)
                column.append(texts.take(encoded.indices).fill_null(""))
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise UnreadableFileError(
            f"{name} is a truncated or damaged Parquet file ({error}). Download or copy it again."
        ) from error
    columns = [pa.chunked_array(column, pa.large_string()) for column in chunks]
    if any(len(column) != metadata.num_rows for column in columns):
        raise UnreadableFileError(f"{name} is a damaged Parquet file: rows are missing. Download or copy it again.")
    return Grid(columns, np.arange(1, metadata.num_rows + 1), header=header)


def _enforce_size(metadata: pyarrow.parquet.FileMetaData, name: str) -> None:
    limits.enforce(metadata.num_rows, limits.MAX_ROWS, "rows", name)
    limits.enforce(metadata.num_columns, limits.MAX_COLUMNS, "columns", name)
    limits.enforce(metadata.num_rows * metadata.num_columns, limits.MAX_CELLS, "cells", name)
    unpacked = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    limits.enforce(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", name)


def _texts(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        return pa.array([number_text(float(value)) for value in values.to_pylist()], pa.large_string())
    if pa.types.is_timestamp(values.type):
        return pa.array([moment.isoformat() for moment in values.to_pandas()], pa.large_string())
    return values.cast(pa.large_string())
