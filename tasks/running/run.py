"""The frame of every run that writes: open the store, work, publish, and record how it ended."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field

from tasks.home import Home
from tasks.publish import draft_report, open_home, publish
from tasks.running.failures import RunFailedError, explain, is_disk_full, is_stop
from tasks.running.progress import say
from tasks.sources.registry import credit
from warehouse import runs
from warehouse.connection import Database
from warehouse.errors import WarehouseError


@dataclass(frozen=True)
class Outcome:
    status: str  # ok, unchanged or failed
    message: str


@dataclass(frozen=True)
class Run:
    home: Home
    database: Database
    run_id: int
    outcomes: dict[str, Outcome] = field(default_factory=dict)  # by source
    notes: list[str] = field(default_factory=list)  # lines of the summary that are of no one source
    faults: list[str] = field(default_factory=list)  # likewise, and they fail the run
    partial_failures: dict[str, list[str]] = field(default_factory=dict)  # by source, whose other work went on

    @property
    def failure(self) -> str | None:
        failed = [f"{source}: {ended.message}" for source, ended in self.outcomes.items() if ended.status == "failed"]
        in_part = [f"{source}: {each}" for source, own in self.partial_failures.items() for each in own]
        return "\n".join([*failed, *in_part, *self.faults]) or None

    @property
    def summary(self) -> str:
        lines = [f"{source}: {ended.message}" for source, ended in self.outcomes.items() if ended.status != "failed"]
        places = [f"Database: {self.home.published}", f"Report:   {self.home.reports / 'index.html'}"]
        return "\n".join([*lines, *self.notes, *places])

    @contextmanager
    def isolating(self, source: str | None) -> Iterator[None]:
        """One failed source stops no other. Only trouble with the disk or the store ends the run.

        None is for work that belongs to no source.
        """
        try:
            yield
        except Exception as error:
            if isinstance(error, WarehouseError) or is_disk_full(error) or is_stop(error):
                raise
            if source is None:
                self.faults.append(explain(self.home, error))
            else:
                self.outcomes[source] = Outcome("failed", explain(self.home, error))


@contextmanager
def recorded_run(home: Home, command: str) -> Iterator[Run]:
    """Publishes when the block ends, and then raises RunFailedError if any part failed."""
    with open_home(home) as database:
        run = Run(home, database, runs.start_run(database, command))
        try:
            yield run
            _record_outcomes(run)
            say("Writing the report and publishing")
            draft_report(home, database)
            runs.finish_run(database, run.run_id, run.failure)  # again, so that its time takes in the report
        except BaseException as error:
            with suppress(WarehouseError):
                runs.finish_run(database, run.run_id, explain(home, error))
            raise
    publish(home)
    if run.failure:
        raise RunFailedError(run.failure, run.summary)


def _record_outcomes(run: Run) -> None:
    with run.database.transaction():
        for source, outcome in run.outcomes.items():
            runs.register_source(run.database, source, credit(source), generated=run.home.generated_marker.exists())
            if in_part := run.partial_failures.get(source):
                outcome = Outcome("failed", "\n".join([*in_part, outcome.message]))
            runs.add_source_run(run.database, run.run_id, source, outcome.status, outcome.message)
        runs.finish_run(run.database, run.run_id, run.failure)
