import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from tasks.home import Home

os.environ.update(DO_NOT_TRACK="1", GX_ANALYTICS_ENABLED="false", PREFECT_SERVER_ANALYTICS_ENABLED="false")

LONG_FILES = ("test_docs.py", "test_faults.py", "test_installation.py", "test_real_files.py", "test_serve.py")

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


def pytest_collection_modifyitems(items):
    """The long files go first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: item.path.name not in LONG_FILES)
