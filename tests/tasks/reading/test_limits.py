import gzip
import tracemalloc
import zipfile

import pandas as pd
import pytest

from tasks.config import limits
from tasks.config.read_options import ReadOptions
from tasks.errors import UnreadableFileError
from tasks.reading.tables import read_tables
from tasks.release import RawFile
from tests.tasks.reading.samples import as_csv, as_opendocument, as_workbook, as_zip

MEGABYTE_OF_ROWS = (b"2021-03-01," + b"x" * 986 + b",1\n") * 1000


def refusal_and_peak_bytes(file):
    tracemalloc.start()
    try:
        with pytest.raises(UnreadableFileError, match="over the limit") as refusal:
            read_tables(file, ReadOptions())
        return str(refusal.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("megabyte", "unit"),
    [(MEGABYTE_OF_ROWS, "bytes when unpacked"), (b"1\n" * 500_000, "rows"), (b"0" * 1_000_000, "bytes in a line")],
    ids=["size", "rows", "line"],
)
def test_a_gzip_bomb_is_refused_without_being_held(save, megabyte, unit):
    message, peak = refusal_and_peak_bytes(save(gzip.compress(megabyte) * 2000))
    assert unit in message
    assert peak < limits.MAX_UNPACKED_BYTES / 10


def test_the_members_of_a_zip_share_one_limit(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2_500_000)
    for member in (MEGABYTE_OF_ROWS, gzip.compress(MEGABYTE_OF_ROWS)):
        assert "unpacked" in refusal_and_peak_bytes(save(as_zip({f"{at}.csv": member for at in range(3)})))[0]


def test_a_huge_file_is_refused_by_its_size(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 999_999)
    assert "999,999 bytes" in refusal_and_peak_bytes(save(MEGABYTE_OF_ROWS))[0]


def test_archives_cannot_be_nested_or_filled_without_end(save, tmp_path):
    content = b"date,cases\n2021-03-01,1\n"
    with zipfile.ZipFile(path := tmp_path / "many.zip", "w") as archive:
        for at in range(limits.MAX_ARCHIVE_MEMBERS + 1):
            archive.writestr(f"{at}.csv", content)
    assert "files in an archive" in refusal_and_peak_bytes(RawFile(path, path.name))[0]
    for _ in range(limits.MAX_PACKING_DEPTH + 1):
        content = gzip.compress(content)
    assert "inside each other" in refusal_and_peak_bytes(save(content))[0]


def test_a_stray_cell_in_a_far_corner_is_refused_before_the_sheet_is_opened(save):
    content = as_workbook({"Data": [("date", "cases")]}, lambda workbook: workbook["Data"].cell(1_000_000, 16_000, 1))
    assert "used range" in refusal_and_peak_bytes(save(content))[0]


def test_repeated_opendocument_cells_are_counted_before_the_sheet_is_opened(save):
    assert "used range" in refusal_and_peak_bytes(save(as_opendocument([["x"]], repeats=5000)))[0]


def test_parquet_text_is_measured_before_it_is_written_out(save):
    content = pd.DataFrame({"region": pd.Categorical.from_codes([0] * 10_000, ["x" * 100_000])}).to_parquet()
    assert "unpacked" in refusal_and_peak_bytes(save(content))[0]


def test_too_many_columns_are_refused(save):
    assert "columns" in refusal_and_peak_bytes(save(as_csv(range(30_000), range(30_000))))[0]


@pytest.mark.parametrize("stray", ["1921-03-03", "0221-03-03", "1899-12-30"])
def test_one_stray_early_date_is_left_out_with_what_it_held(read, stray):
    release = read("date,new cases\n" + "".join(f"2021-03-0{day},9\n" for day in range(1, 7)) + f"{stray},4\n")
    assert release.observations["new_count"].tolist() == [9] * 6
    assert any("holding 4 cases" in note and "line 8" in note for note in release.notes)


@pytest.mark.parametrize(("stray", "named"), [("2091-03-03", "span 2021 to 2091,"), ("9999-12-31", "9999-12-31")])
def test_an_absurd_date_is_refused_by_its_line(read, stray, named):
    with pytest.raises(UnreadableFileError, match=f"line 4.*{named}.*limit"):
        read(f"date,new cases\n2021-03-01,1\n2021-03-02,1\n{stray},1\n")


def test_a_few_rows_cannot_ask_for_a_huge_daily_grid(read):
    rows = [(day, f"place {at}", 1) for at in range(4000) for day in ("1980-01-01", "2021-01-01")]
    with pytest.raises(UnreadableFileError, match=r"4,000 series.*over the limit"):
        read(as_csv(("date", "region", "new cases"), *rows))


def test_many_targets_may_share_more_days_than_one_could_have(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SERIES_DAYS", 20)
    monkeypatch.setattr(limits, "MAX_RELEASE_SERIES_DAYS", 60)

    def table(*diseases):
        days, places = ("2021-03-01", "2021-03-02", "2021-03-10"), ("North", "South")
        rows = [(day, place, disease, 1) for day in days for place in places for disease in diseases]
        return as_csv(("date", "region", "disease", "new cases"), *rows)

    assert len(read(table("measles", "mumps", "rubella")).observations) == 18
    with pytest.raises(UnreadableFileError, match=r"8 series of 10 days.*over the limit of 60"):
        read(table("measles", "mumps", "rubella", "tetanus"))
    with pytest.raises(UnreadableFileError, match=r"With its zeros.*over the limit of 20"):
        read(table("measles", "mumps", "rubella"), absent="zero")


def test_more_regions_than_a_byte_can_number_are_read_without_populations(read):
    rows = [(day, f"place {at}", 2 * (at == 0)) for at in range(300) for day in ("2021-03-01", "2021-03-02")]
    regions = read(as_csv(("date", "region", "new cases"), *rows)).regions
    assert len(regions) == 300
    assert regions["population"].isna().all()
