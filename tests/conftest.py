import gc
import os
import shutil
import sys
from contextlib import nullcontext
from pathlib import Path

import pytest
from hypothesis import settings

from tasks.home import Home

os.environ.update(DO_NOT_TRACK="1", GX_ANALYTICS_ENABLED="false", PREFECT_SERVER_ANALYTICS_ENABLED="false")

pytest_plugins = ["tests.steps"]

gc.set_threshold(50_000)  # the libraries bring a million objects that stay

SLOW_FILES = ("test_docs.py", "test_faults.py", "test_installation.py", "test_real_files.py", "test_serve.py")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("CASECAST_REAL_DATA")
    if not folder:
        pytest.skip("needs the publishers' real files: set CASECAST_REAL_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def no_inherited_settings(monkeypatch):
    for name in ("CASECAST_HOME", "CASECAST_WEBHOOK", "PREFECT_API_URL"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "a hôme")


@pytest.fixture(scope="session")
def built_home(tmp_path_factory):
    from tests.homes import forecast_home

    return forecast_home(tmp_path_factory.mktemp("built") / "home")


@pytest.fixture
def used_home(built_home, home):
    """A home of its own for the test, copied from one with two releases and their forecasts."""
    shutil.copytree(built_home.root, home.root, symlinks=True)
    return home


@pytest.fixture(scope="session")
def warm_casecast(tmp_path_factory):
    from tests.homes import casecast
    from tests.warm import warm_commands

    # macOS and Windows cannot fork a process that has loaded these libraries.
    with warm_commands(tmp_path_factory.mktemp("warm")) if sys.platform == "linux" else nullcontext(casecast) as run:
        yield run


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="run the tests that are marked long too")


def pytest_collection_modifyitems(config, items):
    # The slow files go first, so that no worker is left to finish one alone.
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)
    for item in items:
        if item.get_closest_marker("long") and not config.getoption("--long"):
            item.add_marker(pytest.mark.skip(reason="long: run it with `make test-long`"))
