"""Size limits on input. Each is far above real use, and is checked before the memory is allocated."""

from tasks.errors import UnreadableFileError

MAX_FILE_BYTES = 800_000_000  # 13 million rows with names of ordinary length
MAX_UNPACKED_BYTES = 800_000_000
MAX_ARCHIVE_MEMBERS = 1_000
MAX_PACKING_DEPTH = 4
MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 150_000_000
MAX_SHEET_CELLS = 20_000_000  # a sheet is held as a full rectangle, however few of its cells are filled
MAX_RELEASES = 5_000
MAX_CHANGES = 50_000_000  # stored from report days at once; a late report changes every total after its date
MAX_SPAN_YEARS = 50
MAX_SERIES_DAYS = 50_000_000  # held at once: models see all regions of a target on one daily grid
MAX_RELEASE_SERIES_DAYS = 250_000_000  # of all targets, which are taken in turn
FIRST_YEAR, LAST_YEAR = 1900, 2099


def enforce(amount: int, limit: int, unit: str, where: str) -> None:
    if amount > limit:
        raise UnreadableFileError(
            f"{where} is over the limit of {limit:,} {unit}. "
            "Check that it is the right file; if it is, leave out what is not needed or split it into several sources."
        )
