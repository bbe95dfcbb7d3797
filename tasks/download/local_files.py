"""The files that a path stands for: itself, those in a folder, or those that match a pattern."""

import glob
import os
import re
from collections.abc import Iterator
from pathlib import Path

from tasks.errors import DownloadError

CHECK_PATH = "Check --file, or the source's `url` in casecast.toml."
# What else lies in a folder of data: hidden files, a spreadsheet's lock, unfinished downloads, notes.
_CLUTTER = re.compile(r"\.|~\$|readme|thumbs\.db$|desktop\.ini$|.*\.(md|tmp|part|crdownload)$", re.IGNORECASE)


def is_pattern(path: Path) -> bool:
    """`cases [2].csv` is no pattern if there is such a file."""
    return bool(re.search(r"[*?]|\[.+\]", str(path.relative_to(_existing_start(path)))))


def files_at(path: Path) -> list[Path]:
    try:
        if is_pattern(path):
            paths, lacking = matching_files(path), f"No file matches {path}."
        elif path.is_dir():
            paths, lacking = _without_clutter(list(path.iterdir())), f"The folder {path} has no data files."
        else:
            return [path]
    except OSError as error:
        raise _unreadable(path, error) from None
    if not paths:
        raise DownloadError(f"{lacking} {CHECK_PATH}")
    return paths


def _existing_start(path: Path) -> Path:
    # Path.exists raises in a folder that may not be entered.
    return next((start for start in (path, *path.parents) if os.path.exists(start)), path)  # noqa: PTH110


def matching_files(path: Path) -> list[Path]:
    folder = _existing_start(path)
    pattern = str(path.relative_to(folder))
    # In `report [final] *.csv` the brackets are part of the names, and in `week-[0-9].csv` they are not.
    for meant in (pattern.replace("[", "[[]"), pattern):
        # Unlike Path.glob, this stays out of hidden folders, such as a share's old versions.
        names = glob.glob(meant, root_dir=folder, recursive=True)  # noqa: PTH207
        if paths := _without_clutter([folder / name for name in names]):
            return paths
    return []


def _without_clutter(paths: list[Path]) -> list[Path]:
    return sorted(path for path in paths if path.is_file() and not _CLUTTER.match(path.name))


def chunks_of(path: Path, max_bytes: int) -> Iterator[bytes]:
    try:
        stated_size, size = path.stat().st_size, 0
        with path.open("rb") as stream:
            while chunk := stream.read(1 << 20):
                size += len(chunk)  # a pipe states no size
                if max(size, stated_size) > max_bytes:
                    raise DownloadError(
                        f"{path} is larger than the limit of {max_bytes:,} bytes. Compress it, or leave out the "
                        "regions or columns that you do not need."
                    )
                yield chunk
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(path: Path, error: OSError) -> DownloadError:
    cause = "does not exist" if isinstance(error, FileNotFoundError) else f"cannot be read: {error.strerror}"
    return DownloadError(f"{path} {cause}. {CHECK_PATH}")
