import pytest

from tests.loopback import LoopbackServer, Reply


@pytest.fixture
def server(monkeypatch):
    """A loopback server that also receives the webhook."""
    with LoopbackServer() as server:
        monkeypatch.setenv("CASECAST_WEBHOOK", server.script("/hook", Reply(204)))
        yield server
