"""Nothing that is stored or sent quotes a patient's record or a token. The records are made up."""

import gzip
import re

import pytest

from flows import jobs
from flows.cli import main
from tasks.errors import CasecastError
from tests.alerting import configure, week, weeks
from tests.homes import casecast, rows, value
from tests.loopback import Reply

HEADER = "name,number,onset,district,note"
RECORDS = [
    f"Zyxwv Patient{at},NHS-771{at:03},{week(at % 12)},{('Ashby', 'Bray')[at % 2]},Qwertosis" for at in range(120)
]
PERSONAL = re.compile(rb"Zyxwv|Qwertosis|NHS-771|Plumtree|07700900123", re.IGNORECASE)
TOKEN = "x7Kq2mZp9Lw4Tb8R"


def load_rows(home, folder, lines, *flags):
    (file := folder / "list.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return main(["load", "--home", str(home.root), "--source", "towns", "--file", str(file), *flags])


def stored_and_sent(home, server):
    """The database is compressed, so its texts are read with SQL."""
    files = [path.read_bytes() for path in home.root.rglob("*") if path.is_file() and path.name != "casecast.toml"]
    texts = [repr(rows(home, f"FROM {view}")).encode() for view in ("runs", "quality_issues", "regions", "releases")]
    return b"\n".join([*files, *texts, *(request.body for request in server.requests)])


def spoilt(old, new, at=slice(40, 41)):
    records = list(RECORDS)
    records[at] = [re.sub(old, new, record) for record in records[at]]
    return [HEADER, *records]


@pytest.mark.parametrize("flags", [["--rows", "cases"], []], ids=["as a line list", "without --rows"])
@pytest.mark.parametrize(
    "lines",
    [RECORDS, spoilt(r"2021-\d\d-\d\d", "ask Zyxwv about Qwertosis", slice(40, 80))],
    ids=["no header", "notes among the dates"],
)
def test_an_error_quotes_no_cell(home, tmp_path, server, lines, flags):
    assert load_rows(home, tmp_path, lines, *flags) == 1
    assert len(server.requests) == 1
    assert PERSONAL.findall(stored_and_sent(home, server)) == []


def test_a_list_that_has_lost_its_header_is_not_quoted_as_one(home, tmp_path, server):
    assert load_rows(home, tmp_path, [HEADER, *RECORDS[:110]], "--rows", "cases") == 0
    assert load_rows(home, tmp_path, RECORDS, "--rows", "cases") == 1
    assert PERSONAL.findall(stored_and_sent(home, server)) == []


@pytest.mark.parametrize("cell", ["ask Zyxwv about Qwertosis", "2021-01-03 ask Zyxwv about Qwertosis"])
def test_a_note_in_a_date_cell_is_named_by_its_line_and_column(home, tmp_path, server, cell):
    load_rows(home, tmp_path, spoilt(r"2021-\d\d-\d\d", cell), "--rows", "cases")
    told = stored_and_sent(home, server)
    assert PERSONAL.findall(told) == []
    assert re.search(
        rb"line 42: a cell under 'onset'|under 'onset'\. The first is on line 42\b", told.replace(b"\\", b"")
    )


@pytest.mark.parametrize("cell", ["12 Plumtree Lane", "Plumtree Cottage Mill Lane", "07700900123"])
def test_an_address_in_the_district_column_becomes_no_region(home, tmp_path, server, cell):
    assert load_rows(home, tmp_path, spoilt("Ashby", cell), "--rows", "cases") == 0
    assert PERSONAL.findall(stored_and_sent(home, server)) == []
    assert {"Ashby", "Bray"} <= {region for (region,) in rows(home, "SELECT region FROM regions")}


def test_an_address_in_the_column_of_parents_becomes_no_region(home, tmp_path, server):
    header, *records = spoilt("Ashby", "12 Plumtree Lane")
    lines = [f"{header},village", *(f"{each},{('Upton', 'Norton')[at % 2]}" for at, each in enumerate(records))]
    assert load_rows(home, tmp_path, lines, "--rows", "cases") == 0
    assert PERSONAL.findall(stored_and_sent(home, server)) == []
    assert rows(home, "SELECT DISTINCT region FROM observations ORDER BY 1") == [("Norton, Bray",), ("Upton, Ashby",)]


@pytest.mark.usefixtures("no_pages", "no_validation")
@pytest.mark.parametrize("path", [f"/s/{TOKEN}/download", f"/{TOKEN}/cases.csv", f"/export/{TOKEN}.csv", f"/{TOKEN}"])
def test_a_token_in_the_path_of_a_url_is_not_kept(home, server, path):
    url = server.serve(path, weeks(Ashby=[50] * 9).to_csv(index=False).encode())
    configure(home, f'[sources.towns]\nurl = "{url}"')
    jobs.load(home, "towns")
    server.script(path, Reply(403))
    with pytest.raises(CasecastError, match="403"):
        jobs.load(home, "towns")
    assert TOKEN.encode() not in stored_and_sent(home, server)


@pytest.mark.usefixtures("no_pages", "no_validation")
def test_reading_a_file_as_a_line_list_leaves_another_source_its_copy(home, tmp_path):
    weeks(Ashby=[50] * 9).to_csv(file := tmp_path / "both.csv", index=False)
    jobs.load(home, "towns", [str(file)])
    jobs.load(home, "visits", [str(file)], options={"rows": "cases"})
    assert value(home, "SELECT count(*) FROM releases") == 2
    assert [gzip.decompress(path.read_bytes()) for path in home.raw.iterdir()] == [file.read_bytes()]


def test_an_address_on_the_command_line_reaches_neither_prefect_nor_the_sources_name(home, server):
    url = server.serve(f"/{TOKEN}.csv", weeks(Ashby=[50] * 9).to_csv(index=False).encode())
    for _ in range(2):
        done = casecast(
            "refresh", "--home", home.root, "--model", "baseline", "--file", url.replace("//", f"//a:{TOKEN}@")
        )
        assert done.returncode == 0, done.stderr
    assert TOKEN.encode() not in stored_and_sent(home, server)
    assert value(home, "SELECT DISTINCT source FROM releases").startswith("download-")
    assert value(home, "SELECT count(*) FROM releases") == 1
