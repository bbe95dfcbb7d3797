"""One file over HTTP: redirects, time-outs, retries, conditional requests, and answers that are not data."""

import logging
import re
import ssl
import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from email.message import Message
from pathlib import Path
from urllib.parse import unquote

import httpx

from tasks.config.limits import MAX_FILE_BYTES
from tasks.download.addresses import without_secrets
from tasks.download.credentials import Login
from tasks.download.error_responses import stated_reason
from tasks.download.http_cache import CacheEntry, read_cache_entry, write_cache_entry
from tasks.download.raw_store import keep
from tasks.errors import DownloadError
from tasks.running.connections import http_client, parse_http_date, retry_after

# httpx logs every URL in full, and Kaggle redirects to one that is itself a credential.
logging.getLogger("httpx").setLevel(logging.WARNING)
logging.getLogger("httpcore").setLevel(logging.WARNING)

_MAX_REDIRECTS = 10
_TRANSIENT_STATUSES = {408, 425, 429, 500, 502, 503, 504}
_NOT_DATA = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<(!doctype|!--|\?xml|html|head|body|meta|script|title|div|form|h1)|\{\s*\")", re.IGNORECASE
)
_CHECK_URL = "Check the source's `url` in casecast.toml, or download the file yourself and pass it with --file."


@dataclass(frozen=True)
class Limits:
    max_bytes: int = MAX_FILE_BYTES
    connect_seconds: float = 5
    silence_seconds: float = 15
    transfer_seconds: float = 1800  # so that a server that drips bytes cannot hold a run for ever
    retry_waits: tuple[float, ...] = (0.5, 1, 2)
    longest_retry_after: float = 120


class _TransientError(Exception):
    """A failure that is worth retrying."""

    def __init__(self, cause: str, retry_after: float = 0, timed_out: bool = False) -> None:
        super().__init__(cause)
        self.retry_after = retry_after
        self.timed_out = timed_out


def fetch(url: str, login: Login | None, raw_dir: Path, limits: Limits, into: Path | None = None) -> CacheEntry:
    """Downloads the file to `into`, or else `raw_dir`, unless the server says that the cached copy is current."""
    shown = without_secrets(url)
    attempt = time_outs = 0
    while True:
        attempt += 1
        try:
            return _attempt(url, login, raw_dir, limits, into or raw_dir)
        except _TransientError as failure:
            time_outs += failure.timed_out
            if failure.retry_after > limits.longest_retry_after:
                raise DownloadError(
                    f"{shown} {failure}, and asks for a wait of {failure.retry_after:,.0f} s. Run again after that."
                ) from None
            # Each time-out takes long, so only one is retried.
            if attempt > len(limits.retry_waits) or time_outs == 2:
                raise DownloadError(f"{shown} {failure} ({attempt} attempts). Try again later. {_CHECK_URL}") from None
            time.sleep(max(limits.retry_waits[attempt - 1], failure.retry_after))


def _attempt(url: str, login: Login | None, raw_dir: Path, limits: Limits, into: Path) -> CacheEntry:
    shown = without_secrets(url)
    last = read_cache_entry(url, raw_dir)
    # Asking for the bytes as they are makes the checksum the file's own, and the size limit exact.
    headers = {"User-Agent": "casecast", "Accept-Encoding": "identity", **(last.conditions if last else {})}
    if login and (authorization := login.authorization()):
        headers["Authorization"] = authorization
    timeout = httpx.Timeout(limits.silence_seconds, connect=limits.connect_seconds)
    # httpx's own messages may quote a URL or a header, so they are neither repeated nor chained.
    try:
        with http_client(url, timeout) as client, closing(_follow(client, url, headers)) as response:
            if response.status_code == 304 and last:
                return last
            _check_status(response, url, login)
            sha256, size = keep(_body(response, shown, login, limits), into)
    except httpx.ConnectTimeout:
        raise _TransientError(f"timed out: no connection in {limits.connect_seconds:g} s", timed_out=True) from None
    except httpx.TimeoutException:
        raise _TransientError(f"timed out: it sent nothing for {limits.silence_seconds:g} s", timed_out=True) from None
    except (httpx.ConnectError, httpx.ProxyError) as error:
        if _is_certificate_error(error):
            raise DownloadError(
                f"{shown} has a certificate that is not trusted: {error}. If your office issues its own "
                "certificates, add them to the system's store, or name their file in SSL_CERT_FILE."
            ) from None
        raise _TransientError(f"cannot be reached: {error}") from None
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, httpx.LocalProtocolError, UnicodeError):
        raise DownloadError(f"{shown} is not a valid address, or redirects to one that is not. {_CHECK_URL}") from None
    except httpx.TransportError:
        raise _TransientError("cut the connection before the file was complete") from None
    entry = CacheEntry(_file_name(shown, response), sha256, size, _conditional_headers(response))
    if entry != last:
        write_cache_entry(url, entry, raw_dir)
    return entry


def _is_certificate_error(error: BaseException | None) -> bool:
    """httpx has no class for it, so the chain of causes is searched."""
    while error and not isinstance(error, ssl.SSLCertVerificationError):
        error = error.__cause__ or error.__context__
    return error is not None


def _follow(client: httpx.Client, url: str, headers: dict[str, str]) -> httpx.Response:
    """Follow redirects without reading their bodies. httpx drops Authorization when the host or port changes."""
    request = client.build_request("GET", url, headers=headers)
    for _ in range(_MAX_REDIRECTS):
        response = client.send(request, stream=True)
        if response.next_request is None:
            return response
        response.close()
        if (request.url.scheme, response.next_request.url.scheme) == ("https", "http"):
            raise DownloadError(f"{without_secrets(url)} redirects from https to unencrypted http. {_CHECK_URL}")
        request = response.next_request
    raise DownloadError(f"{without_secrets(url)} redirects more than {_MAX_REDIRECTS} times. {_CHECK_URL}")


def _check_status(response: httpx.Response, url: str, login: Login | None) -> None:
    status, shown = response.status_code, without_secrets(url)
    if status == 200:
        return
    answered = f"answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status in _TRANSIENT_STATUSES:
        raise _TransientError(answered, retry_after(response))
    if reason := stated_reason(response, url, login.authorization() if login else None):
        answered += f", saying “{reason}”"
    if status in (401, 403) and login:
        cause = "The credentials were refused" if login.authorization() else "It wants credentials"
        if reason and status == 403:  # such as terms that must be accepted first
            cause = "If that is about credentials, check them"
        raise DownloadError(f"{shown} {answered}. {cause}. {login.advice}")
    raise DownloadError(f"{shown} {answered}. {_CHECK_URL}")


def _body(response: httpx.Response, shown: str, login: Login | None, limits: Limits) -> Iterator[bytes]:
    too_large = DownloadError(f"{shown} is larger than the limit of {limits.max_bytes:,} bytes. {_CHECK_URL}")
    if int(response.headers.get("Content-Length", 0)) > limits.max_bytes:
        raise too_large
    deadline = time.monotonic() + limits.transfer_seconds
    size, opening = 0, b""
    for chunk in response.iter_raw():
        size += len(chunk)
        if size > limits.max_bytes:
            raise too_large
        if time.monotonic() > deadline:
            raise DownloadError(f"{shown} had not finished after {limits.transfer_seconds:g} s. {_CHECK_URL}")
        if len(opening) < 1024:
            opening += chunk
            if _NOT_DATA.match(opening):
                raise DownloadError(
                    f"{shown} sent a web page (HTML) or a message instead of data, perhaps a login page or a notice. "
                    f"{f'{login.advice} ' if login else ''}{_CHECK_URL}"
                )
        yield chunk
    if not size:
        raise _TransientError("sent an empty file")


def _conditional_headers(response: httpx.Response) -> dict[str, str]:
    """The headers for the next conditional request (RFC 9110, section 13). Empty if no validator can be trusted."""
    # Without a stated length, a truncated file looks whole, and every later 304 would confirm it.
    if "Content-Length" not in response.headers and "Transfer-Encoding" not in response.headers:
        return {}
    etag, modified = response.headers.get("ETag", ""), response.headers.get("Last-Modified", "")
    if etag and etag.isascii():
        return {"If-None-Match": etag}
    # A file fetched in the second it was written could change again under the same time stamp.
    written, sent = parse_http_date(modified), parse_http_date(response.headers.get("Date", ""))
    return {"If-Modified-Since": modified} if written and sent and written < sent and modified.isascii() else {}


def _file_name(shown: str, response: httpx.Response) -> str:
    """The URL's last part if it looks like a file's name, else the name that the server suggests."""
    from_url = unquote(shown.rstrip("/").rpartition("/")[2])
    header = Message()
    header["Content-Disposition"] = response.headers.get("Content-Disposition", "")
    suggested = re.split(r"[/\\]", header.get_filename(""))[-1]
    return suggested if suggested and not re.search(r"\.(csv|tsv|txt|gz|zip|xlsx?|parquet)$", from_url) else from_url
