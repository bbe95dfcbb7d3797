import gzip
import json

import pytest

from tasks.config import limits
from tasks.config.read_options import ReadOptions
from tasks.errors import UnreadableFileError
from tasks.reading.formats import records
from tasks.reading.tables import read_tables

RECORDS = [
    {"date": "2021-03-01", "region": "NA", "cases": 1},
    {"date": "2021-03-02", "region": "01", "cases": "2"},
    {"region": "Köln", "cases": 3.0, "date": "2021-03-03"},
]
CELLS = {"date": ["2021-03-01", "2021-03-02", "2021-03-03"], "region": ["NA", "01", "Köln"], "cases": ["1", "2", "3"]}
LIST = json.dumps(RECORDS, ensure_ascii=False)
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)
FORMS = {
    "list": LIST,
    "indented": "\n" + json.dumps(RECORDS, indent=2),
    "lines": LINES,
    "lines from windows": LINES.replace("\n", "\r\n").rstrip(),
    "under one key": json.dumps({"records": RECORDS}),
    "gzip": gzip.compress(LINES.encode()),
    **{name: LIST.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")},
}
REFUSED = {
    "message": ('{"error": true, "message": "gone"}', "not a list of records"),
    "lists": ('[["date", "cases"], ["2021-03-01", 1]]', "not a list of records"),
    "one page": (json.dumps({"results": RECORDS, "next": "?page=2"}), "one page of a longer answer"),
    "later page": (json.dumps({"page": 2, "results": RECORDS}), "one page of a longer answer"),
    "too deep": ("[" * 100_000, "not a list of records"),
    "no plain value": ('[{"properties": {"cases": 1}}]', "only lists and objects"),
    "no records": ("[ ]\n", "empty"),
    "cut line": (LINES[:-9], "truncated.*line 3"),
    "two lists": (LIST + LIST, "damaged"),
    "half a character": ('[{"region": "\\ud83d"}]', "half of a character"),
}


def cells_of(file):
    (table,) = read_tables(file, ReadOptions())
    return table.cells.to_dict("list")


@pytest.mark.parametrize("form", FORMS)
def test_records_are_told_by_their_bytes(save, form):
    assert cells_of(save(FORMS[form], "export.txt")) == CELLS


@pytest.mark.parametrize("form", REFUSED)
def test_other_json_is_refused_with_its_cause(save, form):
    content, cause = REFUSED[form]
    with pytest.raises(UnreadableFileError, match=cause):
        cells_of(save(content))


@pytest.mark.parametrize("form", ["list", "under one key"])
def test_a_list_that_is_cut_anywhere_is_refused(save, form):
    for length in range(1, len(FORMS[form])):
        with pytest.raises(UnreadableFileError):
            cells_of(save(FORMS[form][:length]))


def test_a_lone_record_needs_the_name_of_json_lines(save):
    assert cells_of(save(json.dumps(RECORDS[0]), "week.jsonl"))["cases"] == ["1"]


def test_a_missing_key_is_a_blank_whichever_batch_first_has_it(save, monkeypatch):
    monkeypatch.setattr(records, "BATCH_RECORDS", 2)
    content = '[{"a": 1, "b": null}, {"a": 2, "b": NaN}, {"c": true}, {"b": 1.234}, {"a": 12345678901234567890}]'
    assert cells_of(save(content)) == {
        "a": ["1", "2", "", "", "12345678901234567890"],
        "b": ["", "", "", "1.2340", ""],
        "c": ["", "", "true", "", ""],
    }


def test_a_column_of_points_is_left_out_with_a_note(save):
    located = [{**RECORDS[0], "location": {"type": "Point", "coordinates": [7, 51]}}, *RECORDS[1:]]
    (table,) = read_tables(save(json.dumps(located)), ReadOptions())
    assert table.cells.to_dict("list") == CELLS
    assert table.notes == ("data.csv: 'location' was left out, as it holds lists or objects.",)


def test_a_count_in_a_list_is_not_taken_for_a_blank(read):
    days = [{"date": f"2021-03-0{day}", "cases": [day] if day == 4 else day} for day in range(1, 9)]
    with pytest.raises(UnreadableFileError, match="line 4"):
        read(json.dumps(days))


def test_a_list_on_one_long_line_is_read(save):
    assert len(cells_of(save(json.dumps(RECORDS * 8000)))["cases"]) == 24_000


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_the_size_limits_hold(save, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(UnreadableFileError, match="over the limit"):
        cells_of(save(LIST))
