import json

import pytest

from tasks.config.read_options import ReadOptions
from tasks.download.systems.soql import question_in
from tasks.errors import DownloadError
from tasks.reading.tables import read_tables
from tests.loopback import LoopbackServer, Reply
from tests.systems import DATASET, parameters, socrata, weekly_records

RECORDS = weekly_records()
both_formats = pytest.mark.parametrize("path", [DATASET, DATASET.replace(".json", ".csv")])


def records_in(obtained):
    (table,) = read_tables(obtained.files[0].raw, ReadOptions())
    return table.cells.to_dict("records")


@both_formats
@pytest.mark.parametrize("count", [1, 999, 1000, 1999, 2500])
@pytest.mark.parametrize("most", [1000, 50_000])
def test_every_row_arrives_once(server, get, path, count, most):
    assert records_in(get(server.script(path, socrata(RECORDS[:count], most)))) == RECORDS[:count]


@both_formats
def test_cases_that_look_alike_are_all_kept(server, get, path):
    alike = [{"onset": "2024-01-05", "note": 'two\nlines, "quoted"'}] * 2500
    assert records_in(get(server.script(path, socrata(alike)))) == alike


def test_the_users_question_goes_with_every_page(server, get):
    get(
        server.script(DATASET, socrata(RECORDS))
        + "?$where=town like '%25a %26 b'&$select=town&$order=town DESC&year=2023"
    )
    for asked in map(parameters, server.requests):
        assert (asked["$where"], asked["$select"], asked["year"]) == ("town like '%a & b'", "town", "2023")
        assert asked["$order"] == "town DESC, :id"


@pytest.mark.parametrize(("limit", "is_noted"), [(10, True), (1000, True), (1500, True), (2400, False), (9000, False)])
def test_the_users_limit_and_offset_hold_and_a_limit_that_cuts_is_noted(server, get, limit, is_noted):
    obtained = get(server.script(DATASET, socrata(RECORDS)) + f"?$order=:id&$limit={limit}&$offset=100")
    assert records_in(obtained) == RECORDS[100:][:limit]
    assert any("has more rows" in note for note in obtained.notes) == is_noted


@pytest.mark.parametrize(
    ("asked", "order"),
    [
        ({"$select": "week, town, sum(n) AS cases", "$group": "week, town"}, "week, town"),
        ({"$group": "week, town", "$order": "week DESC"}, "week DESC, week, town"),
        ({"$select": "DISTINCT week AS w, town"}, "week, town"),
    ],
)
def test_groups_are_ordered_by_what_tells_them_apart(asked, order):
    assert dict(question_in(list(asked.items())).page(0, 5))["$order"] == order


@pytest.mark.parametrize(
    ("statement", "paged", "limit"),
    [
        ("SELECT * WHERE a = 'no limit 3'", "SELECT * WHERE a = 'no limit 3' ORDER BY :id", None),
        ("SELECT `limit`\nORDER BY `a` DESC limit 70", "SELECT `limit` ORDER BY `a` DESC, :id", 70),
        (
            "SELECT count(*) GROUP BY f(a) HAVING b > 1",
            "SELECT count(*) GROUP BY f(a) HAVING b > 1 ORDER BY f(a)",
            None,
        ),
    ],
)
def test_a_whole_statement_is_paged_within_itself(statement, paged, limit):
    question = question_in([("$query", statement)])
    assert (question.page(9, 5), question.limit) == ([("$query", f"{paged} LIMIT 5 OFFSET 9")], limit)


@pytest.mark.parametrize(
    "later",
    [socrata(RECORDS[1:]), socrata([{**RECORDS[0], "new_cases": "4"}, *RECORDS[1:]], modified="later")],
    ids=["a row is deleted", "a row is corrected"],
)
def test_data_that_change_between_pages_are_fetched_anew(server, get, later):
    changed = records_in(get(server.script(DATASET, later)))
    assert records_in(get(server.script(DATASET, socrata(RECORDS), later))) == changed != RECORDS


@both_formats
@pytest.mark.parametrize("cut", [20, 5000, 5013])
def test_a_page_that_is_cut_without_a_stated_length_loses_no_row(server, get, path, cut):
    cut_page = socrata(RECORDS, cut_after=cut, headers={"Content-Length": None})
    assert records_in(get(server.script(path, socrata(RECORDS), cut_page, socrata(RECORDS)))) == RECORDS


MALFORMED = json.dumps({"code": "query.compiler.malformed", "error": True, "message": "Could not parse"}).encode()


@both_formats
@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (Reply(500), "answered 500"),
        (Reply(429), "answered 429"),
        (Reply(202, b"{}"), "answered 202"),
        (Reply(400, MALFORMED), "saying “Could not parse”"),
        (Reply(200, MALFORMED), "a message instead of data"),
        (Reply(200, b"<html>Down for maintenance"), "web page"),
        (socrata(RECORDS, cut_after=500), "cut the connection"),
        (lambda request: socrata(RECORDS, modified=request.path)(request), "do not fit together"),
    ],
)
def test_a_failing_page_keeps_nothing(server, get, raw_dir, path, second, cause):
    with pytest.raises(DownloadError, match=cause):
        get(server.script(path, socrata(RECORDS), second))
    assert not list(raw_dir.rglob("*"))


def test_a_mirror_that_cannot_page_is_read_unless_it_holds_just_the_first_thousand(server, get):
    assert records_in(get(server.serve(DATASET, json.dumps(RECORDS).encode()))) == RECORDS
    with pytest.raises(DownloadError, match="do not fit together"):
        get(server.serve(DATASET, json.dumps(RECORDS[:1000]).encode()))


@pytest.mark.parametrize(("asked", "cause"), [("?$offset=9000", "gave no rows"), ("?$limit=all", "no whole number")])
def test_a_question_without_an_answer_is_explained(server, get, asked, cause):
    with pytest.raises(DownloadError, match=cause):
        get(server.script(DATASET, socrata(RECORDS)) + asked)


def test_a_limit_that_would_keep_any_odd_rows_is_refused(server, get):
    with pytest.raises(DownloadError, match="more rows than the 2,000"):
        get(server.script(DATASET, socrata(RECORDS)) + "?$limit=2000")


def test_the_size_limit_is_for_all_pages_together(server, get):
    with pytest.raises(DownloadError, match="larger than the limit"):
        get(server.script(DATASET, socrata(RECORDS)), max_bytes=100_000)


def test_the_app_token_goes_to_the_portal_and_no_further(server, get, monkeypatch):
    monkeypatch.setenv("SOCRATA_APP_TOKEN", "s3cret")
    with LoopbackServer() as other:
        other.script(DATASET, socrata(RECORDS))
        get(server.script(DATASET, lambda request: Reply(302, headers={"Location": other.url(request.path)})))
    assert {request.headers["X-App-Token"] for request in server.requests} == {"s3cret"}
    assert {request.headers["X-App-Token"] for request in other.requests} == {None}


def test_a_refused_token_is_not_quoted(server, get, monkeypatch):
    monkeypatch.setenv("SOCRATA_APP_TOKEN", "s3cret")
    with pytest.raises(DownloadError, match=r"Invalid app_token …”.*SOCRATA_APP_TOKEN"):
        get(server.script(DATASET, Reply(403, b'{"error": true, "message": "Invalid app_token s3cret"}')))


def test_a_dataset_behind_an_alias_or_a_short_link_is_paged_too(server, get):
    alias = server.script("/resource/measles.json", socrata(RECORDS))
    assert records_in(get(alias)) == RECORDS
    assert records_in(get(server.script("/s/measles", Reply(302, headers={"Location": alias})))) == RECORDS
