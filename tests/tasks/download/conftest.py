from dataclasses import replace

import pytest

from tasks.download.fetch import Limits
from tasks.download.obtain import obtain
from tasks.sources import registry
from tests.loopback import LoopbackServer

QUICK = Limits(retry_waits=(0.01, 0.02, 0.04))
CREDENTIAL_VARIABLES = ("KAGGLE_API_TOKEN", "KAGGLE_USERNAME", "KAGGLE_KEY", "KAGGLE_CONFIG_DIR", "DW_AUTH_TOKEN")
CREDENTIAL_VARIABLES += ("SOCRATA_APP_TOKEN", "DHIS2_TOKEN", "DHIS2_USERNAME", "DHIS2_PASSWORD")


@pytest.fixture
def server():
    with LoopbackServer() as server:
        yield server


@pytest.fixture(autouse=True)
def user_folder(tmp_path, monkeypatch):
    """An empty one, so that whoever runs the tests has no credentials."""
    folder = tmp_path / "user"
    folder.mkdir()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(folder))
    for name in CREDENTIAL_VARIABLES:
        monkeypatch.delenv(name, raising=False)
    return folder


@pytest.fixture
def publisher_on_loopback(server):
    """Default addresses become /default/NAME or /archive/NAME on the test's server, so no real one is reachable."""

    def moved(urls, folder):
        return tuple(server.url(f"/{folder}/{url.rpartition('/')[2]}") for url in urls)

    def publisher_of(source):
        real = registry.publisher_of(source)
        return real and replace(
            real, urls=moved(real.urls, "default"), fallback_urls=moved(real.fallback_urls, "archive")
        )

    return publisher_of


@pytest.fixture
def raw_dir(tmp_path):
    return tmp_path / "Gesundheitsamt Köln" / "raw"


@pytest.fixture
def get(tmp_path, raw_dir, publisher_on_loopback):
    def get(*urls, source="town", fallback_urls=(), raw_dir=raw_dir, **limits):
        return obtain(
            source,
            urls,
            publisher_on_loopback(source),
            raw_dir=raw_dir,
            base_dir=tmp_path,
            fallback_urls=fallback_urls,
            limits=replace(QUICK, **limits),
        )

    return get
