"""Excel and OpenDocument workbooks: one grid per visible sheet."""

import io
import zipfile
import zlib
from datetime import date
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tasks.errors import UnreadableFileError, suggest
from tasks.number_text import number_text
from tasks.reading.formats.grid import Grid, columns_of
from tasks.reading.formats.sheet_markup import inspect_sheets


def read_workbook(content: bytes, sheet: str | None, name: str) -> list[Grid]:
    try:
        padded = inspect_sheets(content, name) if content.startswith(b"PK") else {}
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [_read_sheet(workbook, title, padded.get(title, {})) for title in _chosen_sheets(workbook, sheet, name)]
    except (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, ExpatError) as error:
        raise UnreadableFileError(
            f"{name} cannot be opened as a workbook ({error}). "
            "It is truncated, damaged or protected by a password: save it again, without one."
        ) from error


def _chosen_sheets(workbook: CalamineWorkbook, sheet: str | None, name: str) -> list[str]:
    if sheet is None:
        return [
            each.name
            for each in workbook.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible and each.typ == SheetTypeEnum.WorkSheet
        ]
    chosen = [title for title in workbook.sheet_names if title.strip().casefold() == sheet.strip().casefold()]
    if not chosen:
        raise UnreadableFileError(f"{name} has no sheet {sheet!r}. {suggest(sheet, workbook.sheet_names)}")
    return chosen


def _read_sheet(workbook: CalamineWorkbook, title: str, padded: dict[tuple[int, int], int]) -> Grid:
    rows = [list(map(_text, row)) for row in workbook.get_sheet_by_name(title).to_python(skip_empty_area=False)]
    for (row, column), digits in padded.items():
        if row < len(rows) and column < len(rows[row]) and rows[row][column].isdecimal():
            rows[row][column] = rows[row][column].zfill(digits)
    return Grid(columns_of(rows), np.arange(1, len(rows) + 1), sheet=title)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell)
    return cell.isoformat() if isinstance(cell, date) else str(cell)
