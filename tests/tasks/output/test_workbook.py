"""Workbooks, read back with openpyxl. The data are generated."""

import errno
import math
import re
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pyarrow as pa
import pytest
from openpyxl.utils.escape import unescape

from flows import jobs
from flows.cli import main
from tasks.errors import CasecastError
from tasks.output import workbook
from tests.homes import epidemic, rows, save, value

VIEWS = ["latest_forecasts", "forecasts", "forecast_quantiles", "daily_forecasts", "scores"]
NEWEST = "--from", "2021-05-20"


def export(home, out, *flags):
    return main(["export", "--format", "xlsx", "--home", str(home.root), "--out", str(out), *flags])


def values(sheet):
    return [tuple(each.date() if isinstance(each, datetime) else each for each in row) for row in sheet.values]


def written(folder, column):
    with workbook.new_workbook(folder / "a.xlsx") as book:
        book.add_sheet("a", pa.table({"a": column, "b": range(len(column))}))
    return openpyxl.load_workbook(folder / "a.xlsx")["a"]["A"][1:]


@pytest.fixture(scope="module")
def book(built_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbook") / "new"
    assert export(built_home, folder, "--model", "ensemble", "--model", "baseline", "--from", "2021-04-29") == 0
    assert [file.name for file in folder.iterdir()] == ["casecast.xlsx"]
    return openpyxl.load_workbook(folder / "casecast.xlsx")


@pytest.mark.parametrize("view", VIEWS)
def test_a_sheet_is_its_view_under_a_frozen_header(built_home, book, view):
    sheet = book[view]
    header, *found = values(sheet)
    assert list(header) == [name for name, *_ in rows(built_home, f"DESCRIBE {view}")]
    order = ", ".join(name for name in header if name not in ("name", "kind", "as_of"))
    wanted = rows(built_home, f"FROM {view} WHERE model <> 'exponential' AND origin >= '2021-04-29' ORDER BY {order}")
    assert len(found) == len(wanted) > 0
    for got, row in zip(found, wanted, strict=True):
        assert got == tuple(float(f"{each:.16G}") if isinstance(each, float) else each for each in row)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)


def test_every_sheet_and_column_is_explained_and_the_data_are_dated(book):
    assert book.sheetnames == ["about", *VIEWS, "columns"]
    meanings = {(sheet, column): meaning for sheet, column, meaning in values(book["columns"])[1:]}
    assert list(meanings) == [(view, column) for view in VIEWS for column in (None, *next(book[view].values))]
    assert all(meanings.values())
    assert "quantile 0.025" in meanings["scores", "lower_95"]
    about = values(book["about"])
    assert about[-1][:4] == ("towns", False, date(2021, 5, 21), date(2021, 5, 20))
    assert ("ensemble, baseline" in str(about), "2021-04-29" in str(about), "GENERATED" in str(about)) == (1, 1, 0)


@pytest.mark.usefixtures("no_pages", "no_replay", "no_validation")
def test_one_source_of_generated_data_is_labelled_and_keeps_its_codes(used_home, tmp_path):
    used_home.generated_marker.touch()
    file = save(epidemic(["=1+1", "01001"], days=50), used_home.generated / "codes.csv")
    jobs.refresh(used_home, ["it's"], [file], date(2021, 2, 20))
    assert export(used_home, tmp_path / "Mine.XLSX", "--source", "it's") == 0
    book = openpyxl.load_workbook(tmp_path / "Mine.XLSX")
    assert book["about"]["A1"].value == "GENERATED DATA: the figures of it's are made up."
    assert "towns" not in str(values(book["about"]))
    assert {row[:2] for row in values(book["forecasts"])[1:]} == {("it's", "=1+1"), ("it's", "01001")}


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "{=A1}", "+1", "@a", "01001", "1e5", "TRUE", "#N/A", "2021-01-02", "https://a.example", " 東京 "]
    texts += ["<r><t>a</t></r>", "a\x00b\x1b\r\n\uffff", "=" + "1+" * 100 + "1"]
    cells = written(tmp_path, texts)
    assert [unescape(cell.value) for cell in cells] == texts
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_numbers_and_dates_that_excel_lacks(tmp_path):
    numbers = written(tmp_path, [math.nan, None, math.inf, -math.inf, 0.0, -2.5])
    assert [cell.value for cell in numbers] == [None, None, "inf", "-inf", 0, -2.5]
    dates = written(tmp_path, [date(1854, 8, 31), date(1900, 2, 28), date(1900, 3, 1)])
    assert [cell.value for cell in dates] == ["1854-08-31", "1900-02-28", datetime(1900, 3, 1)]


def test_text_too_long_for_a_cell_is_cut_with_a_warning(tmp_path, capsys):
    cells = written(tmp_path, ["a" * 32_767, "a" * 32_768, "🦠" * 20_000])
    assert [cell.value for cell in cells] == ["a" * 32_767, "a" * 32_766 + "…", "🦠" * 16_383 + "…"]
    assert re.findall(r"row (\d) of a is too long", capsys.readouterr().err) == ["3", "4"]


@pytest.mark.parametrize(
    ("limit", "remedy"),
    [
        (5152, "It fits with --model ensemble, or with --from 2021-04-22."),
        (1104, "It fits with --model ensemble --from 2021-04-29, or with --from 2021-05-20."),
        (368, "It fits with --model ensemble --from 2021-05-20."),
        (367, "Narrow it with --source, --model and --from."),
    ],
)
def test_too_many_rows_are_refused_with_flags_that_fit(built_home, tmp_path, capsys, monkeypatch, limit, remedy):
    monkeypatch.setattr(workbook, "MAX_ROWS", limit)
    assert export(built_home, tmp_path / "out") == 1
    total, error = value(built_home, "SELECT count(*) FROM forecast_quantiles"), capsys.readouterr().err
    assert f"has {total:,} rows" in error and remedy in error
    assert list(tmp_path.iterdir()) == []
    for flags in re.findall(r"fits with (--[\w -]+)", remedy):
        assert export(built_home, tmp_path, *flags.split()) == 0


def test_a_sheet_never_drops_rows(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    with pytest.raises(ValueError, match="more rows"):
        written(tmp_path, [1, 2, 3])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("step", "code", "told"),
    [
        ("pathlib.Path.open", errno.EACCES, "open in Excel"),
        ("pathlib.Path.replace", errno.EACCES, "open in Excel"),
        ("zipfile.ZipFile.write", errno.ENOSPC, "free some space"),
    ],
)
def test_a_failure_is_explained_and_leaves_the_earlier_workbook(tmp_path, monkeypatch, step, code, told):
    def fail(*_, **__):
        raise OSError(code, "refused")

    (tmp_path / "a.xlsx").write_text("earlier")
    with monkeypatch.context() as patch, pytest.raises(CasecastError, match=told):
        patch.setattr(step, fail)
        written(tmp_path, [1])
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"a.xlsx": "earlier"}


@pytest.mark.parametrize(("make", "name"), [(Path.touch, "a.xls"), (Path.mkdir, "a.xlsx")])
def test_something_else_in_its_place_is_named(built_home, tmp_path, capsys, make, name):
    make(tmp_path / name)
    assert export(built_home, tmp_path / name, *NEWEST) == 1
    assert "Choose another --out" in capsys.readouterr().err
