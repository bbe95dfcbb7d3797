"""Small files made for the tests."""

import io
import zipfile
from datetime import date, timedelta

import openpyxl


def days(count, start=date(2021, 3, 1), step=1):
    return [start + timedelta(days=step * at) for at in range(count)]


def as_csv(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def as_workbook(sheets, adjust=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    for cell in (cell for sheet in workbook for row in sheet for cell in row if cell.data_type == "f"):
        cell.data_type = "s"  # text that starts with = stays text
    if adjust:
        adjust(workbook)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def as_opendocument(rows, repeats=1):
    cell = f'<table:table-cell table:number-columns-repeated="{repeats}" office:value-type="string"><text:p>'
    sheet = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        + "".join(f"{cell}{text}</text:p></table:table-cell>" for text in row)
        + "</table:table-row>"
        for row in rows
    )
    return as_zip(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f'<office:document><table:table table:name="A">{sheet}</table:table></office:document>',
        }
    )


def as_zip(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def counts(release, column="new_count"):
    """Each series' counts in date order, with None for a blank."""
    return {
        series: [None if count != count else count for count in rows[column]]
        for series, rows in release.observations.groupby(["region", "target"])
    }


def dates(release):
    return sorted(set(release.observations["date"].dt.strftime("%Y-%m-%d")))
