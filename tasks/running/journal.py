"""How the last runs went, kept beside the database so that it also tells of runs that could not publish."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from tasks.home import Home
from tasks.running.failures import KILLED, explain, is_disk_full
from tasks.running.lock import hold_home
from tasks.running.time_limit import time_limit, time_limit_message
from tasks.running.webhook import report_failure
from tasks.running.writability import spare_journal, why_unwritable
from warehouse.errors import WarehouseError


@dataclass(frozen=True)
class Entry:
    command: str
    started_at: str
    status: str  # running, ok or failed
    message: str | None = None
    told_unwritable: bool = False  # the webhook knows that the home cannot be written to

    @property
    def started(self) -> datetime:
        return datetime.fromisoformat(self.started_at)


@contextmanager
def journalled(home: Home, command: str) -> Iterator[None]:
    """Locks the home, records the start and the end of the work, and reports a failure to the webhook."""
    with ExitStack() as stack:
        try:
            outermost = stack.enter_context(hold_home(home, command))
        except OSError as error:
            _fail(home, Entry(command, _now(), "failed", explain(home, error)), unwritable=True)
            raise
        if not outermost:  # a command opens the entry before its flow does, to cover the start of Prefect too
            yield
            return
        for died in read_journal(home).values():
            if died.status == "running":
                _fail(home, as_ended(home, died))
        entry = Entry(command, _now(), "running", told_unwritable=_was_told_unwritable(home))
        _write(home, entry)
        try:
            with time_limit(
                home, lambda reason: _fail_at_time_limit(home, replace(entry, status="failed", message=reason))
            ):
                yield
        except BaseException as error:
            _fail(home, replace(entry, status="failed", message=explain(home, error)), unwritable=is_disk_full(error))
            raise
        _write(home, replace(entry, status="ok", told_unwritable=False))


def read_journal(home: Home) -> dict[str, Entry]:
    """The last run of each command."""
    entries = _read(home.journal)
    with suppress(OSError):
        entries += _read(spare_journal(home))
    return {entry.command: entry for entry in sorted(entries, key=lambda entry: entry.started)}


def _read(path: Path) -> list[Entry]:
    try:
        return [Entry(**entry) for entry in json.loads(path.read_text(encoding="utf-8"))]
    except (OSError, ValueError):
        return []


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def _was_told_unwritable(home: Home) -> bool:
    entries = sorted(read_journal(home).values(), key=lambda entry: entry.started)
    return bool(entries) and entries[-1].told_unwritable


def as_ended(home: Home, entry: Entry) -> Entry:
    """The entry of a run whose process is gone: failed, if it was still marked as running."""
    return (
        replace(entry, status="failed", message=time_limit_message(home) or KILLED)
        if entry.status == "running"
        else entry
    )


def _fail(home: Home, entry: Entry, *, unwritable: bool = False) -> None:
    """While the home cannot be written to, every run fails alike, and the webhook is told only of the first."""
    unwritable = unwritable or why_unwritable(home) is not None
    entry = replace(entry, told_unwritable=unwritable and _was_told_unwritable(home))
    _write(home, entry)
    run = {name: value for name, value in asdict(entry).items() if name != "told_unwritable"}
    if not entry.told_unwritable and report_failure(home, run) and unwritable:
        _write(home, replace(entry, told_unwritable=True))


def _fail_at_time_limit(home: Home, entry: Entry) -> None:
    _fail(home, entry)
    from warehouse.connection import connect
    from warehouse.runs import fail_open_runs

    if home.store.exists():
        with suppress(WarehouseError), connect(home.store) as database:
            fail_open_runs(database, entry.message)


def _write(home: Home, entry: Entry) -> None:
    entries = {**read_journal(home), entry.command: entry}
    text = json.dumps([asdict(each) for each in entries.values()], indent=1)
    with suppress(OSError):  # the run itself fails then, with a better message
        try:
            _replace(home.journal, text)
        except OSError:
            spare_journal(home).parent.mkdir(mode=0o700, exist_ok=True)
            _replace(spare_journal(home), text)
        else:
            spare_journal(home).unlink(missing_ok=True)


def _replace(path: Path, text: str) -> None:
    draft = path.with_suffix(".tmp")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)
