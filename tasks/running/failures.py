"""Says what went wrong in words, and keeps the traceback for the log."""

import errno
import shutil
from contextlib import suppress

from tasks.errors import CasecastError
from tasks.home import Home
from tasks.running.log_file import log_to_file
from tasks.running.progress import log
from tasks.running.writability import describe_full_disk, describe_read_only, why_unwritable
from warehouse.errors import WarehouseError

KILLED = "The process died before the run was done. The next run completes its work."
STOPPED = "Stopped before it was done. Run it again to complete the work."
_LEAST_FREE_BYTES = 20_000_000


class RunFailedError(CasecastError):
    """Some sources failed; the others were published."""

    def __init__(self, failure: str, summary: str = "", for_terminal: str | None = None) -> None:
        super().__init__(failure)
        self.summary, self.for_terminal = summary, for_terminal


def is_disk_full(error: BaseException) -> bool:
    return getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_stop(error: BaseException) -> bool:
    """Whether the error comes from Ctrl-C or SIGTERM. During a query, DuckDB turns those into an ordinary error."""
    return not isinstance(error, Exception) or "Query interrupted" in str(error)


def explain(home: Home, error: BaseException) -> str:
    if isinstance(error, CasecastError | WarehouseError):
        return str(error)
    if is_stop(error):
        return STOPPED
    with suppress(OSError):
        log_to_file(home)
        log.error("Unexpected failure", exc_info=error)
    disk_full = describe_full_disk(home)
    if is_disk_full(error):
        return disk_full
    if getattr(error, "errno", None) == errno.EROFS:
        return describe_read_only(home)
    if isinstance(error, OSError) and (unwritable := why_unwritable(home)):
        return unwritable
    if _is_nearly_full(home):
        first_line = str(error).partition("\n")[0]
        return f"{disk_full} The error, which may have another cause, was {type(error).__name__}: {first_line}"
    if isinstance(error, OSError):
        return f"{error}. Check that the path exists and that you may write there."
    return f"Unexpected {type(error).__name__}: {error}. This is a fault in casecast; details are in {home.logs}."


def _is_nearly_full(home: Home) -> bool:
    """Whether the disk is nearly full. Prefect's own database then fails too, and its error hides the original one."""
    try:
        return shutil.disk_usage(home.root).free < _LEAST_FREE_BYTES
    except OSError:
        return False
