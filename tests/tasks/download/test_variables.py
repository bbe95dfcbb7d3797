import base64

import pytest

from tasks.download.variables import filled_in
from tasks.errors import DownloadError
from tests.loopback import Reply

CSV = b"date,cases\n2021-03-01,1\n"


@pytest.mark.parametrize(
    ("written", "value", "url"),
    [
        ("postgresql://ann:${A}@host/db", "p@s/w:%41#", "postgresql://ann:p%40s%2Fw%3A%2541%23@host/db"),
        ("https://host/a.csv?key=${A}&b=1", "x&y z", "https://host/a.csv?key=x%26y%20z&b=1"),
        ("postgresql://ann@${A}/db", "host:5433", "postgresql://ann@host:5433/db"),
        ("${A}", "postgresql://ann:p%40@host/db", "postgresql://ann:p%40@host/db"),
        ("${A}/cases.csv", "/srv/my inbox", "/srv/my inbox/cases.csv"),
        ("https://host/a.json?$where=$A", "unused", "https://host/a.json?$where=$A"),
    ],
)
def test_a_value_is_escaped_only_in_a_login_or_a_parameter(monkeypatch, written, value, url):
    monkeypatch.setenv("A", value)
    address = filled_in(written)
    assert address.url == url
    assert value not in repr(address)


def test_an_unset_variable_is_named_and_nothing_is_asked(server, get):
    with pytest.raises(DownloadError, match="environment variable NEVER_SET, which is empty or not set"):
        get(server.url("/cases.csv?key=${NEVER_SET}"))
    assert not server.requests


def test_a_value_reaches_the_server_but_neither_the_home_nor_a_message(server, get, raw_dir, monkeypatch):
    monkeypatch.setenv("WORD", "walrus")  # too plain to look like a token
    echo = Reply(body=CSV, headers={"Content-Disposition": "attachment; filename=walrus.csv"})
    server.script("/walrus/walrus", echo, Reply(404, b"No walrus here"))
    url = server.url("/${WORD}/${WORD}").replace("://", "://ann:${WORD}@")
    assert "walrus" not in repr(get(url))
    assert server.requests[0].headers["Authorization"] == f"Basic {base64.b64encode(b'ann:walrus').decode()}"
    assert not any(b"walrus" in path.read_bytes() for path in raw_dir.rglob("*.json"))
    with pytest.raises(DownloadError, match="No … here") as error:
        get(url)
    assert "walrus" not in str(error.value)


def test_a_path_may_have_a_variable(tmp_path, get, monkeypatch):
    (tmp_path / "cases.csv").write_bytes(CSV)
    monkeypatch.setenv("INBOX", str(tmp_path))
    assert get("${INBOX}/cases.csv").files[0].location == "cases.csv"
    with pytest.raises(DownloadError, match=r"^…/gone\.csv does not exist"):
        get("${INBOX}/gone.csv")
