import shutil

import pytest

from tasks.home import Home
from tests.tasks.output.hubs.homes import admissions, forecast, set_outlook


@pytest.fixture(scope="session")
def built_states(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("tasks.forecasting.plan.REPLAYED_WEEKS", 1)
        patch.setattr("tasks.publish.publishing.build_report", lambda database, draft, **_: draft.mkdir())
        return set_outlook(forecast(Home(tmp_path_factory.mktemp("states") / "home"), admissions()))


@pytest.fixture
def states(built_states, home):
    shutil.copytree(built_states.root, home.root, symlinks=True)
    return home


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
