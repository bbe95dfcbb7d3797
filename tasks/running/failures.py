"""Says what went wrong in words, and keeps the traceback for the log."""

import errno
import shutil
from contextlib import suppress

from tasks.errors import CasecastError
from tasks.home import Home
from tasks.running.log_file import log_to_file
from tasks.running.progress import log
from warehouse.errors import WarehouseError

KILLED = "The process died before the run was done. The next run completes its work."
STOPPED = "Stopped before it was done. Run it again to complete the work."
_LEAST_FREE_BYTES = 20_000_000


class RunFailedError(CasecastError):
    """Some sources failed; the others were published."""

    def __init__(self, failure: str, summary: str = "") -> None:
        super().__init__(failure)
        self.summary = summary


def is_disk_full(error: BaseException) -> bool:
    return getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def is_stop(error: BaseException) -> bool:
    """Ctrl-C or SIGTERM. During a query, DuckDB turns them into an ordinary error."""
    return not isinstance(error, Exception) or "Query interrupted" in str(error)


def explain(home: Home, error: BaseException) -> str:
    if isinstance(error, CasecastError | WarehouseError):
        return str(error)
    if is_stop(error):
        return STOPPED
    with suppress(OSError):
        log_to_file(home)
        log.error("Unexpected failure", exc_info=error)
    if is_disk_full(error) or _has_no_room(home):
        return f"The disk of {home.root} is full. Free some space and run again; the published data are unharmed."
    if isinstance(error, OSError):
        return f"{error}. Check that the path exists and that you may write there."
    return f"Unexpected {type(error).__name__}: {error}. This is a fault in casecast; details are in {home.logs}."


def _has_no_room(home: Home) -> bool:
    """On a full disk Prefect's own database fails too, and its error takes the place of the first."""
    try:
        return shutil.disk_usage(home.root).free < _LEAST_FREE_BYTES
    except OSError:
        return False
