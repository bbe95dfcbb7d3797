"""A source's files, from wherever the config says, kept by checksum. Nothing is parsed here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol
from urllib.parse import urlsplit
from urllib.request import url2pathname

from tasks.download.addresses import without_secrets
from tasks.download.credentials import Login
from tasks.download.fetch import Limits, fetch
from tasks.download.raw_store import keep, remove_abandoned
from tasks.errors import DownloadError
from tasks.release import RawFile

# What else lies in a folder of data: hidden files, a spreadsheet's lock, unfinished downloads, notes.
_CLUTTER = re.compile(r"\.|~\$|readme|thumbs\.db$|desktop\.ini$|.*\.(md|tmp|part|crdownload)$", re.IGNORECASE)
_CHECK_PATH = "Check --file, or the source's `url` in casecast.toml."
_DEFAULT_LIMITS = Limits()


@dataclass(frozen=True)
class KeptFile:
    raw: RawFile
    sha256: str  # of the bytes as obtained
    size: int
    location: str  # safe to store and show: a URL without its secrets, or a file's name


@dataclass(frozen=True)
class Obtained:
    files: tuple[KeptFile, ...]
    notes: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()  # why some files are missing, if the source can be used without them


class Addresses(Protocol):
    """What a download needs of a publisher."""

    @property
    def urls(self) -> Sequence[str]: ...
    @property
    def fallback_urls(self) -> Sequence[str]: ...
    @property
    def fallback_name(self) -> str: ...
    @property
    def login(self) -> Login | None: ...
    @property
    def feeds(self) -> object | None: ...


def obtain(
    source: str,
    urls: Sequence[str],
    publisher: Addresses | None = None,
    *,
    raw_dir: Path,
    base_dir: Path,
    fallback_urls: Sequence[str] = (),
    limits: Limits = _DEFAULT_LIMITS,
    staging: Path | None = None,
) -> Obtained:
    """The files of one release: all of `urls`, or failing that all of `fallback_urls`, never a mixture.

    The publisher's own addresses, its fallback included, are used only when `urls` is empty. If a staging folder is
    given, the files go there and not to `raw_dir`. Of separate feeds, those that arrived are returned.
    """
    into = staging or raw_dir
    login = publisher.login if publisher else None
    fallback_name = ", ".join(without_secrets(url) if "://" in url else Path(url).name for url in fallback_urls)
    use_defaults = not urls
    if use_defaults and publisher:
        urls = publisher.urls
        if not fallback_urls:
            fallback_urls, fallback_name = publisher.fallback_urls, publisher.fallback_name

    remove_abandoned(raw_dir)
    files: tuple[KeptFile, ...] = ()
    failures = []
    for together in [[url] for url in urls] if publisher and publisher.feeds else [urls]:
        try:
            if use_defaults and login and login.required and not login.authorization():
                raise DownloadError(f"It needs a token, and none is set. {login.advice}")
            more = _obtain_all(together, login, raw_dir, into, base_dir, limits)
            files += tuple(file for file in more if file.raw not in [known.raw for known in files])
        except DownloadError as error:
            failures.append(str(error))
    if failures and fallback_urls:
        note = f"Used the fallback, {fallback_name}, because {source} was not available: {' '.join(failures)}"
        try:
            # The fallback is someone else's server, so it gets no credentials.
            return Obtained(_obtain_all(fallback_urls, None, raw_dir, into, base_dir, limits), (note,))
        except DownloadError as error:
            failures.append(f"The fallback failed too: {error}")
    if not files:
        raise DownloadError(" ".join(failures))
    return Obtained(files, failures=tuple(failures))


def _obtain_all(
    urls: Sequence[str], login: Login | None, raw_dir: Path, into: Path, base_dir: Path, limits: Limits
) -> tuple[KeptFile, ...]:
    files = []
    for url in urls:
        if url.lower().startswith(("http://", "https://")):
            entry = fetch(url, login, raw_dir, limits, into)
            raw = RawFile((into if (into / entry.sha256).exists() else raw_dir) / entry.sha256, entry.name)
            files.append(KeptFile(raw, entry.sha256, entry.size, without_secrets(url)))
        else:
            for path in _paths(url, base_dir):
                sha256, size = keep(_chunks(path, limits.max_bytes), into)
                files.append(KeptFile(RawFile(into / sha256, path.name), sha256, size, path.name))
    # A file named twice, say by itself and through its folder, is still one file.
    return tuple({file.raw: file for file in files}.values())


def _paths(url: str, base_dir: Path) -> list[Path]:
    if url.lower().startswith("file://"):
        url = url2pathname(urlsplit(url).path)
    elif re.match(r"\w{2,}://", url):
        raise DownloadError(f"{without_secrets(url)} is neither an http(s) address nor a path. {_CHECK_PATH}")
    if not url.strip():
        raise DownloadError(f"The file's name is empty. {_CHECK_PATH}")
    path = base_dir / (Path(url).expanduser() if url.startswith(("~/", "~\\")) else url)
    try:
        if not path.is_dir():
            return [path]
        paths = sorted(inside for inside in path.iterdir() if inside.is_file() and not _CLUTTER.match(inside.name))
    except OSError as error:
        raise _unreadable(path, error) from error
    if not paths:
        raise DownloadError(f"The folder {path} has no data files. {_CHECK_PATH}")
    return paths


def _chunks(path: Path, max_bytes: int) -> Iterator[bytes]:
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
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: OSError) -> DownloadError:
    cause = "does not exist" if isinstance(error, FileNotFoundError) else f"cannot be read: {error.strerror}"
    return DownloadError(f"{path} {cause}. {_CHECK_PATH}")
