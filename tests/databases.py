"""Real database servers, each started once. Their tests skip where one is not installed, but never in CI."""

import os

import pytest


def started(name):
    from benchmarks import database_servers

    try:
        with getattr(database_servers, name)() as server, pytest.MonkeyPatch.context() as patch:
            patch.setenv("CLINIC_PASSWORD", database_servers.PASSWORD)
            yield server
    except database_servers.NoServerError as error:
        if os.environ.get("CASECAST_REQUIRE_SERVERS"):
            raise
        pytest.skip(f"needs a database server: {error}")


@pytest.fixture(scope="session")
def postgres():
    yield from started("postgres")


@pytest.fixture(scope="session")
def mariadb():
    yield from started("mariadb")
