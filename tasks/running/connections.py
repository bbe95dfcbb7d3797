"""How casecast reaches other machines: through the office's proxy, and trusting the office's certificates."""

import os
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import certifi
import httpx
import truststore

from tasks.errors import DownloadError

_CERTIFICATE_VARIABLES = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE")


def http_client(url: str, timeout: httpx.Timeout) -> httpx.Client:
    """A client for this URL. It is given no transport, since httpx would then ignore the proxy."""
    # An office's proxy cannot reach a mirror on this machine.
    on_this_machine = httpx.URL(url).host in ("localhost", "127.0.0.1", "::1")
    trusted = _trusted_certificates()
    try:
        return httpx.Client(timeout=timeout, verify=trusted, trust_env=not on_this_machine)
    except (ImportError, OSError, ValueError):
        raise DownloadError(
            "The proxy settings cannot be used. HTTP_PROXY, HTTPS_PROXY and ALL_PROXY must be http(s) addresses."
        ) from None


@contextmanager
def system_trust() -> Iterator[None]:
    """Makes a library that opens its own connections trust the system's certificates."""
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        truststore.extract_from_ssl()


def retry_after(response: httpx.Response) -> float:
    """Retry-After is a number of seconds or a date. A date is read against the server's clock, not ours."""
    asked = response.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", asked):
        return float(asked)
    until = parse_http_date(asked)
    now = parse_http_date(response.headers.get("Date", "")) or datetime.now(UTC)
    return (until - now).total_seconds() if until else 0


def parse_http_date(http_date: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(http_date)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _trusted_certificates() -> ssl.SSLContext:
    """The system's store, and the files that the environment names or else Mozilla's list."""
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    named = {name: os.environ[name] for name in _CERTIFICATE_VARIABLES if os.environ.get(name)}
    for name, path in (named or {"certifi": certifi.where()}).items():
        try:
            context.load_verify_locations(*((None, path) if Path(path).is_dir() else (path,)))
        except OSError:
            raise DownloadError(
                f"{name} names {path}, which is no file of certificates. Correct or unset it."
            ) from None
    return context
