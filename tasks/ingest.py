"""From a source's raw files to stored releases: read, validate, and store all of them or none."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date, timedelta
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from expectations.findings import Finding
from reports.wording import plural
from tasks.download.obtain import Obtained, obtain
from tasks.download.raw_store import admit
from tasks.errors import CasecastError, RefusedReleaseError, SettingsError, UnreadableFileError
from tasks.home import Home
from tasks.new_report_days import CORRECTION, additions, days_known, doubt_about, stored_already
from tasks.planned_reading import plan_of, start_reading
from tasks.reading.applying.conflicts import ConflictError
from tasks.reading.options import ReadOptions
from tasks.reading.triangle import Triangle
from tasks.release import Release
from tasks.running.progress import counted, say, say_once
from tasks.running.run import Run
from tasks.running.step import step
from tasks.settings import SourceSettings
from tasks.store import content_digest, store_release, store_report_days
from tasks.validate import validate
from warehouse import changes, plans, releases, runs
from warehouse.releases import StoredRelease

_ERRORS_SHOWN = 5


@dataclass(frozen=True)
class Ingested:
    release: StoredRelease  # the newest that the files hold
    stored: int  # releases that were new
    warnings: int = 0

    def __str__(self) -> str:
        if not self.stored:
            return f"unchanged since the release of {self.release.as_of}"
        what = "the release of" if self.stored == 1 else f"{self.stored} releases up to"
        flagged = f" ({plural(self.warnings, 'warning')} in quality_issues)" if self.warnings else ""
        return f"stored {what} {self.release.as_of}, with data to {self.release.last_date}{flagged}"


class _RefusalError(RefusedReleaseError):
    def __init__(self, message: str, as_of: date | None = None, findings: tuple[Finding, ...] = ()) -> None:
        super().__init__(message)
        self.as_of, self.findings = as_of, findings


@step("download")
def download(home: Home, source: SourceSettings, waiting: Path) -> Obtained:
    if home.generated_marker.exists() and not _only_generated(home, source):
        raise SettingsError(
            f"{home.root} holds the demo's generated data. Name another home for real data with --home."
        )
    obtained = obtain(
        source.name,
        source.urls,
        raw_dir=home.raw,
        base_dir=home.root,
        fallback_urls=source.fallback_urls,
        waiting=waiting,
    )
    for note in obtained.notes:
        say(f"{source.name}: {note}")
    return obtained


def ingest(run: Run, source: SourceSettings, obtained: Obtained, as_of: date | None, *, force: bool) -> Ingested:
    day = as_of or date.today()
    plan = plan_of(source, run.database, day)
    provenance = changes.Provenance(
        run_id=run.run_id,
        source=source.name,
        as_of=day,
        input_digest=_input_digest(plan.options, obtained),
        dated_by_file=False,
        notes=obtained.notes,
        files=pd.DataFrame(
            [(file.raw.name, file.location, file.sha256, file.size) for file in obtained.files],
            columns=["name", "location", "sha256", "size"],
        ),
    )
    known = releases.release_in_force(run.database, source.name, day)
    if known and known.input_digest == provenance.input_digest and not known.dated_by_file and not source.new_plan:
        changes.add_sighting(run.database, known, day)
        return Ingested(known, stored=0)
    try:
        reading = step("plan")(start_reading)(source.name, [file.raw for file in obtained.files], plan)
        _keep_raw_files(run, obtained, may_be_personal=bool(plan.options.rows))
        renamed = {old: new for table in reading.tables for old, new in table.plan.renamed.items()}
        with run.database.transaction():
            if reading.triangle:
                ingested = _ingest_triangle(run, reading.triangle, provenance, as_of, renamed, force)
            else:
                ingested = _ingest_all(run, _read(reading.releases, as_of), provenance, renamed, force)
            if reading.kept:
                plans.keep_plan(run.database, source.name, day, reading.kept.as_json())
            return ingested
    except _RefusalError as refusal:
        _add_findings(run, source.name, refusal.as_of or day, None, refusal.findings)
        raise
    except UnreadableFileError as error:
        finding = Finding("readable_file", "error", str(error))
        if isinstance(error, ConflictError):
            finding = Finding("conflicting_duplicates", "error", str(error), error.region, error.target, error.day)
        _add_findings(run, source.name, day, None, (finding,))
        raise


def _keep_raw_files(run: Run, obtained: Obtained, may_be_personal: bool) -> None:
    for file in obtained.files:
        if may_be_personal:  # a copy may be there from when the file was read in another way
            (run.home.raw / file.sha256).unlink(missing_ok=True)
        else:
            admit(file.raw.path, run.home.raw)


def _read(unread: Iterator[Release], as_of: date | None) -> Iterator[Release]:
    """Of a file that dates its own releases, --as-of takes those known by that day."""
    while (release := step("read")(next)(unread, None)) is not None:
        if as_of and release.as_of and release.as_of > as_of:
            return
        yield release
        if release.as_of is None:
            return


def _ingest_all(
    run: Run, unread: Iterator[Release], provenance: changes.Provenance, renamed: Mapping[str, str], force: bool
) -> Ingested:
    ingested, stored = None, 0
    for release in counted(unread, f"{provenance.source}: release"):
        for note in release.notes:
            say_once(f"{provenance.source}: {note}", run.home)
        dated = replace(
            provenance,
            as_of=release.as_of or provenance.as_of,
            dated_by_file=release.as_of is not None,
            notes=[*provenance.notes, *release.notes],
        )
        ingested = _ingest_one(run, release, dated, renamed, force)
        stored += ingested.stored
    if ingested is None:
        raise CasecastError(f"Every release in the file is later than {provenance.as_of}. Leave out --as-of.")
    return replace(ingested, stored=stored)


def _ingest_one(
    run: Run, release: Release, provenance: changes.Provenance, renamed: Mapping[str, str], force: bool
) -> Ingested:
    source, as_of, database = provenance.source, provenance.as_of, run.database
    before, digest = releases.release_in_force(database, source, as_of), content_digest(release)
    if before and before.digest == digest:
        changes.add_sighting(database, before, as_of)
        return Ingested(before, stored=0)
    # Time zones can put a publisher a day ahead. A later date is a slip, which would hide every release before it.
    if as_of > date.today() + timedelta(days=1) and not force:
        raise CasecastError(f"The release is dated {as_of}, which is in the future. Correct it, or pass --force.")
    findings = _accepted(run, release, provenance, renamed, force)
    return _noted(run, store_release(database, release, digest, provenance), 1, findings)


def _ingest_triangle(
    run: Run,
    triangle: Triangle,
    provenance: changes.Provenance,
    as_of: date | None,
    renamed: Mapping[str, str],
    force: bool,
) -> Ingested:
    source, database, days = provenance.source, run.database, days_known(triangle, as_of)
    if not force and (doubt := doubt_about(triangle, days, releases.last_day_seen(database, source))):
        raise CasecastError(f"{doubt} Correct it, take the rows known before it with --as-of, or pass --force.")
    newest = step("read")(triangle.release_on)(days[-1])
    new = additions(database, source, days, as_of, newest)
    notes = [*newest.notes, *new.notes]
    for note in notes:
        say_once(f"{source}: {note}", run.home)
    provenance = replace(provenance, notes=[*provenance.notes, *notes])

    def store(own: Sequence[date]) -> Ingested:
        last = newest if own[-1] == days[-1] else triangle.release_on(own[-1])
        findings = _accepted(run, last, replace(provenance, as_of=own[-1]), renamed, force)
        return _noted(run, store_report_days(database, triangle, own, last, provenance), len(own), findings)

    parts = [store(own) for own in (new.earlier, new.later) if own]
    if new.correction:
        further = replace(provenance, as_of=new.correction, input_digest=CORRECTION)
        latest = releases.stored_releases(database, source)[-1]
        is_same = latest.digest == content_digest(newest)
        parts.append(Ingested(latest, stored=0) if is_same else _ingest_one(run, newest, further, renamed, force))
    if not parts:
        return Ingested(stored_already(database, provenance, newest), stored=0)
    return Ingested(parts[-1].release, sum(part.stored for part in parts), sum(part.warnings for part in parts))


def _accepted(
    run: Run, release: Release, provenance: changes.Provenance, renamed: Mapping[str, str], force: bool
) -> tuple[Finding, ...]:
    """The findings of a release that may be stored."""
    source, as_of, database = provenance.source, provenance.as_of, run.database
    before = releases.release_in_force(database, source, as_of)
    previous = releases.read_observations(database, before) if before else None
    if previous is not None and renamed:  # a place that goes on under another spelling is not lost
        previous["region"] = previous["region"].map(renamed).fillna(previous["region"])
    findings = tuple(step("validate")(validate)(release, source=source, as_of=as_of, previous=previous, force=force))
    if errors := [finding.message for finding in findings if finding.severity == "error"]:
        more = [f"And {len(errors) - _ERRORS_SHOWN} more: see quality_issues."] if len(errors) > _ERRORS_SHOWN else []
        causes = "\n".join([*errors[:_ERRORS_SHOWN], *more])
        raise _RefusalError(f"The release of {as_of} was refused, and nothing was stored. {causes}", as_of, findings)
    return findings


def _noted(run: Run, last: StoredRelease, stored: int, findings: tuple[Finding, ...]) -> Ingested:
    _add_findings(run, last.source, last.as_of, last.release_id, findings)
    return Ingested(last, stored, warnings=sum(finding.severity == "warning" for finding in findings))


def _add_findings(run: Run, source: str, as_of: date, release_id: int | None, findings: tuple[Finding, ...]) -> None:
    runs.add_findings(run.database, run.run_id, source, as_of, release_id, pd.DataFrame(map(vars, findings)))


def _input_digest(options: ReadOptions, obtained: Obtained) -> str:
    """Takes in the version, since a newer reader may understand the same file better."""
    files = sorted((file.sha256, file.raw.name) for file in obtained.files)
    return hashlib.sha256(repr((files, asdict(options), version("casecast"))).encode()).hexdigest()


def _only_generated(home: Home, source: SourceSettings) -> bool:
    urls = [*source.urls, *source.fallback_urls]
    inside = [Path(home.root, url).resolve().is_relative_to(home.generated.resolve()) for url in urls]
    return bool(source.urls) and all(inside)
