"""Extracts files from compressed streams and zip archives, recognised by their magic bytes, within the size limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any

from tasks.config import limits
from tasks.errors import UnreadableFileError
from tasks.reading.formats.records import is_json
from tasks.release import RawFile

CHUNK_BYTES = 1 << 20
KEPT_WHILE_MEASURING = 32 << 20
DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh91AY": bz2.open, b"\xfd7zXZ\0": lzma.open}
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


@dataclass(frozen=True)
class Member:
    name: str
    content: bytes


def unpack(file: RawFile, wanted: Callable[[str], bool] | None) -> Iterator[Member]:
    try:
        limits.enforce(file.path.stat().st_size, limits.MAX_FILE_BYTES, "bytes", file.name)
        with file.path.open("rb") as stream:
            yield from _unpack(stream, file.name, wanted, depth=0, unpacked_so_far=[0])
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        raise UnreadableFileError(f"{file.name} cannot be opened: {error.strerror}. Check the path.") from error


def _unpack(
    stream: IO[bytes], name: str, wanted: Callable[[str], bool] | None, depth: int, unpacked_so_far: list[int]
) -> Iterator[Member]:
    limits.enforce(depth, limits.MAX_PACKING_DEPTH, "archives inside each other", name)
    with _damage_explained(name):
        start = stream.read(8)
        stream.seek(0)
        for magic, decompress in DECOMPRESSORS.items():
            if start.startswith(magic):
                with decompress(stream) as inner:
                    yield from _unpack(inner, name, wanted, depth + 1, unpacked_so_far)
                return
        content = _read_within_limits(stream, name, unpacked_so_far[0])
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                is_workbook = not WORKBOOK_PARTS.isdisjoint(archive.namelist())
                entries = archive.infolist() if is_workbook else _chosen_entries(archive, name, wanted)
                unpacked = unpacked_so_far[0] + sum(entry.file_size for entry in entries)
                limits.enforce(unpacked, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", name)
                if not is_workbook:
                    for entry in entries:
                        with archive.open(entry) as inner:
                            yield from _unpack(inner, entry.filename, wanted, depth + 1, unpacked_so_far)
                    return
    unpacked_so_far[0] += len(content)
    yield Member(name, content)


def _chosen_entries(archive: zipfile.ZipFile, name: str, wanted: Callable[[str], bool] | None) -> list[zipfile.ZipInfo]:
    limits.enforce(len(archive.infolist()), limits.MAX_ARCHIVE_MEMBERS, "files in an archive", name)
    entries = [
        entry
        for entry in archive.infolist()
        if not entry.is_dir()
        and not PurePosixPath(entry.filename).name.startswith((".", "~$"))  # what macOS and Excel leave behind
        and (wanted is None or wanted(entry.filename))
    ]
    if any(entry.flag_bits & 1 for entry in entries):
        raise UnreadableFileError(f"{name} is protected by a password. Unpack it and give the file inside.")
    return entries


def _read_within_limits(stream: IO[bytes], name: str, unpacked_so_far: int) -> bytes:
    """Reads the stream. Large content is measured first and then read again, so that a refusal costs little memory."""
    kept, size, lines = [], 0, 0
    has_row_per_line = None
    for chunk in iter(partial(stream.read, CHUNK_BYTES), b""):
        if has_row_per_line is None:
            has_row_per_line = not (chunk.startswith((b"PK", b"PAR1", b"\xd0\xcf")) or is_json(chunk))
        size += len(chunk)
        limits.enforce(unpacked_so_far + size, limits.MAX_UNPACKED_BYTES, "bytes when unpacked", name)
        if has_row_per_line:
            breaks = chunk.count(b"\n") or chunk.count(b"\r")
            if not breaks and len(chunk) == CHUNK_BYTES:
                limits.enforce(CHUNK_BYTES, 1_000_000, "bytes in a line", name)
            lines += breaks
            limits.enforce(lines - 1, limits.MAX_ROWS, "rows", name)
        if size <= KEPT_WHILE_MEASURING:
            kept.append(chunk)
    if size <= KEPT_WHILE_MEASURING:
        return b"".join(kept)
    stream.seek(0)
    return stream.read()


@contextmanager
def _damage_explained(name: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise UnreadableFileError(f"{name} is packed in an unusual way ({error}). Unpack it first.") from error
    except (EOFError, OSError, ValueError, zlib.error, zipfile.BadZipFile, lzma.LZMAError) as error:
        raise UnreadableFileError(
            f"{name} is truncated or damaged: it cannot be unpacked ({error}). Download or copy it again."
        ) from error
