import gzip
import hashlib
import shutil

import pytest

from tasks.download import fetch
from tasks.download.addresses import without_secrets
from tasks.errors import DownloadError
from tasks.sources.registry import builtin_names, publisher_of
from tests.loopback import LoopbackServer, Reply, dead_url

CSV = b"date,cases\n2021-01-01,5\n2021-01-02,7\n"
NEWER = CSV + b"2021-01-03,9\n"
NOON, LATER = "Mon, 01 Mar 2021 12:00:00 GMT", "Mon, 01 Mar 2021 12:00:30 GMT"


def content(obtained):
    (file,) = obtained.files
    return gzip.decompress(file.raw.path.read_bytes())


@pytest.fixture
def waits(monkeypatch):
    waits = []
    monkeypatch.setattr(fetch.time, "sleep", waits.append)
    return waits


def test_a_download_is_kept_under_its_checksum(server, get, raw_dir):
    obtained = get(server.serve("/open%20data/f%C3%A4lle.csv", CSV))
    (file,) = obtained.files
    assert content(obtained) == CSV
    assert (file.sha256, file.size, file.raw.name) == (hashlib.sha256(CSV).hexdigest(), len(CSV), "fälle.csv")
    assert file.raw.path == raw_dir / file.sha256


def test_an_address_without_a_file_name_takes_the_servers(server, get):
    reply = Reply(body=CSV, headers={"Content-Disposition": 'attachment; filename="exports/deaths.csv"'})
    assert get(server.script("/export", reply)).files[0].raw.name == "deaths.csv"


def test_an_unchanged_file_is_not_sent_again_and_a_changed_one_is(server, get):
    url = server.serve("/cases.csv", CSV)
    assert get(url) == get(url)
    server.serve("/cases.csv", NEWER)
    assert content(get(url)) == NEWER
    assert server.statuses == [200, 304, 200]


@pytest.mark.parametrize(("sent", "condition"), [(LATER, NOON), (NOON, None)])
def test_last_modified_is_trusted_only_once_its_second_has_passed(server, get, sent, condition):
    url = server.script("/cases.csv", Reply(body=CSV, headers={"Last-Modified": NOON, "Date": sent}))
    get(url)
    get(url)
    assert server.requests[1].headers["If-Modified-Since"] == condition


def test_a_file_of_unstated_length_is_fetched_afresh_in_case_it_was_cut(server, get):
    url = server.script("/cases.csv", Reply(body=CSV, headers={"ETag": '"1"', "Content-Length": None}, cut_after=24))
    get(url)
    get(url)
    assert server.requests[1].headers["If-None-Match"] is None


def test_a_mirror_on_this_machine_is_reached_without_the_proxy(server, get, monkeypatch):
    with LoopbackServer() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url(""))
        monkeypatch.setenv("no_proxy", "")
        assert content(get(server.serve("/cases.csv", CSV))) == CSV
    assert not proxy.requests


def test_a_moved_home_still_asks_only_for_changes(server, get, raw_dir, tmp_path):
    url = server.serve("/cases.csv", CSV)
    get(url)
    moved = shutil.move(raw_dir, tmp_path / "elsewhere")
    assert content(get(url, raw_dir=moved)) == CSV
    assert server.statuses == [200, 304]


@pytest.mark.parametrize("lost", ["the file", "the record"])
def test_what_was_lost_is_fetched_again(server, get, raw_dir, lost):
    url = server.serve("/cases.csv", CSV)
    kept = get(url).files[0].raw.path
    if lost == "the file":
        kept.unlink()
    else:
        next(raw_dir.rglob("*.json")).write_bytes(b"{")
    assert content(get(url)) == CSV
    assert server.statuses == [200, 200]


@pytest.mark.parametrize(
    "fault",
    [Reply(500), Reply(503), Reply(429), Reply(), Reply(body=CSV, cut_after=24), Reply(body=CSV, stall_after=24)],
    ids=["500", "503", "429", "empty", "cut", "stall"],
)
def test_a_passing_fault_is_retried(server, get, fault):
    assert content(get(server.script("/cases.csv", fault, Reply(body=CSV)), silence_seconds=1)) == CSV


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    [
        (Reply(404), "404 Not Found", 1),
        (Reply(401), "401 Unauthorized", 1),
        (Reply(304), "304", 1),
        (Reply(206, CSV), "206", 1),
        (Reply(500), "500 Internal Server Error", 4),
        (Reply(), "empty", 4),
        (Reply(body=CSV, cut_after=24), "cut the connection", 4),
        (Reply(body=b"5\r\ndate,\r\n", headers={"Content-Length": None, "Transfer-Encoding": "chunked"}), "cut", 4),
        (Reply(body=CSV, stall_after=24), "timed out", 2),
        (Reply(body=b"\n<!DOCTYPE html><title>Sign in</title>", headers={"Content-Type": "text/csv"}), "login page", 1),
        (Reply(body=b'{"message": "retired"}'), "instead of data", 1),
        (Reply(302, headers={"Location": "/cases.csv"}), "redirects more than", 10),
        (Reply(429, headers={"Retry-After": "86400"}), "wait of 86,400 s", 1),
    ],
)
def test_a_lasting_fault_is_named_and_nothing_is_kept(server, get, raw_dir, reply, cause, requests):
    with pytest.raises(DownloadError, match=cause):
        get(server.script("/cases.csv", reply), silence_seconds=1)
    assert len(server.requests) == requests
    assert not list(raw_dir.rglob("*"))


def test_a_server_that_is_down_is_given_up_after_growing_waits(get, waits):
    with pytest.raises(DownloadError, match="cannot be reached"):
        get(dead_url(), retry_waits=fetch.Limits().retry_waits)
    assert waits == [0.5, 1, 2]


@pytest.mark.parametrize(("asked", "wait"), [("7", 7), (LATER, 30), ("soon", 0.01)])
def test_retry_after_is_honoured(server, get, waits, asked, wait):
    get(server.script("/cases.csv", Reply(429, headers={"Retry-After": asked, "Date": NOON}), Reply(body=CSV)))
    assert waits == [wait]


@pytest.mark.parametrize("headers", [{}, {"Content-Length": None}], ids=["stated", "unstated"])
def test_the_size_limit(server, get, headers):
    url = server.script("/cases.csv", Reply(body=CSV, headers=headers))
    with pytest.raises(DownloadError, match="larger than the limit"):
        get(url, max_bytes=len(CSV) - 1)
    assert content(get(url, max_bytes=len(CSV))) == CSV


def test_a_dripping_server_cannot_hold_the_run(server, get):
    with pytest.raises(DownloadError, match="had not finished"):
        get(server.script("/cases.csv", Reply(body=CSV, drip_seconds=0.05)), transfer_seconds=0.2)


@pytest.mark.parametrize("url", ["http://", "http://127.0.0.1:port/cases.csv"])
def test_a_malformed_address(get, url):
    with pytest.raises(DownloadError, match="not a valid address"):
        get(url)


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://ann:pw@host/a.csv?key=1#top", "https://host/a.csv"),
        ("https://token@host:8443/a.csv", "https://host:8443/a.csv"),
        ("https://ann:p/w?@host/a.csv", "https://host/a.csv"),
        ("https://ann:p@w@host/a.csv", "https://host/a.csv"),
        ("https://host:8443/data@v2/a.csv?to=a@b", "https://host:8443/…/a.csv"),
        ("https://host/cases2024w05_Krankenhausfaelle.tsv", "https://host/cases2024w05_Krankenhausfaelle.tsv"),
        ("https://host/cases_qwzkrtplmaxhvbnd.csv", "https://host/cases_….csv"),
        ("https://host/s/x7Kq2mZp9L/download", "https://host/s/…/download"),
        ("https://host/data/covid19Cases_20240112.csv", "https://host/data/covid19Cases_20240112.csv"),
    ],
)
def test_secrets_are_removed_from_addresses(url, shown):
    assert without_secrets(url) == shown


def test_a_publishers_file_keeps_the_name_that_its_reader_goes_by():
    urls = [
        url for publisher in map(publisher_of, builtin_names()) for url in (*publisher.urls, *publisher.fallback_urls)
    ]
    names = [url.rpartition("/")[2] for url in urls if "." in url[-8:]]
    assert "IfSG_Influenzafaelle.tsv" in names
    assert [without_secrets(f"https://host/{name}") for name in names] == [f"https://host/{name}" for name in names]


@pytest.mark.parametrize("body", [b'{"cases": 1}\n{"cases": 2}\n', b'{"records": [{"cases": 1}]}', b'[{"cases": 1}]'])
def test_json_records_are_not_taken_for_a_message(server, get, body):
    assert content(get(server.serve("/cases", body))) == body
