"""From a source's raw files to stored releases: read, validate, and store all of them or none."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import date, timedelta
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from expectations.findings import Finding
from reports.wording import plural
from tasks.download.obtain import Obtained, obtain
from tasks.download.raw_store import admit
from tasks.errors import CasecastError, DownloadError, RefusedReleaseError, SettingsError, UnreadableFileError
from tasks.feeds.joining import store_offers
from tasks.feeds.offers import Offer, offer_of, share_of
from tasks.home import Home
from tasks.lookup.stored import open_published
from tasks.new_report_days import CORRECTION, additions, days_known, doubt_about, stored_already
from tasks.ownership import FROM_FEEDS, publisher_for, stored_publisher
from tasks.planned_reading import plan_of, start_reading
from tasks.reading.applying.conflicts import ConflictError
from tasks.reading.options import ReadOptions
from tasks.reading.triangle import Triangle
from tasks.release import Feed, RawFile, Release
from tasks.running.progress import counted, say, say_once
from tasks.running.run import Run
from tasks.running.step import step
from tasks.settings import SourceSettings
from tasks.shortened_history import with_old_history
from tasks.sources.parts.layouts import refuse_overlap
from tasks.sources.registry import later_names, refuse_own_options
from tasks.store import content_digest, read_release, store_release, store_report_days
from tasks.validate import validate
from warehouse import changes, plans, releases, runs
from warehouse.connection import Database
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


@dataclass(frozen=True)
class _Terms:
    """On which a release is accepted."""

    force: bool
    may_shorten: bool
    is_own: bool
    renamed: Mapping[str, str] = field(default_factory=dict)  # regions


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
    if not source.urls and source.name in later_names() and home.published.exists():
        with open_published(home) as database:
            if stored_publisher(database, source.name) is None:
                raise _no_file_error(source.name)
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
    day, files = as_of or date.today(), [file.raw for file in obtained.files]
    plan = plan_of(source, run.database, day)
    publisher = publisher_for(run.database, source.name, source.options, files if source.urls else ())
    may_shorten = source.history_may_shorten
    if may_shorten is None:
        may_shorten = publisher is not None and publisher.history_may_shorten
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
    terms = _Terms(force, may_shorten, is_own=publisher is None)
    if source.name in later_names():  # the name alone does not tell whose credit is due
        runs.register_source(run.database, source.name, None, generated=run.home.generated_marker.exists())
        changes.set_credit(run.database, source.name, publisher.credit if publisher else None)
    if publisher and publisher.feeds:
        refuse_own_options(source.name, plan.options)
        feeds = publisher.feeds
        return _ingest_feeds(run, lambda file: feeds(file, plan.options), obtained, provenance, as_of, terms)
    if publisher is None and source.name in later_names():
        _check_namesake(run, source, obtained)
    known = releases.release_in_force(run.database, source.name, day)
    if known and known.input_digest == provenance.input_digest and not known.dated_by_file and not source.new_plan:
        changes.add_sighting(run.database, known, day)
        return Ingested(known, stored=0)
    with _recording_refusal(run, source.name, day):
        reading = step("plan")(start_reading)(source.name, publisher, files, plan)
        _keep_raw_files(run, obtained, may_be_personal=bool(plan.options.rows))
        renamed = {old: new for table in reading.tables for old, new in table.plan.renamed.items()}
        terms = replace(terms, renamed=renamed)
        with run.database.transaction():
            if reading.triangle:
                ingested = _ingest_triangle(run, reading.triangle, provenance, as_of, terms)
            else:
                ingested = _ingest_all(run, _read(reading.releases, as_of), provenance, terms)
            if reading.kept:
                plans.keep_plan(run.database, source.name, day, reading.kept.as_json())
            return ingested


def _check_namesake(run: Run, source: SourceSettings, obtained: Obtained) -> None:
    """A user's own source with the name of a built-in one needs files of its own, and all of them."""
    if not source.urls:
        raise _no_file_error(source.name)
    if obtained.failures:
        raise DownloadError(" ".join(obtained.failures))
    if not releases.stored_releases(run.database, source.name):
        say(
            f"{source.name}: read as your own data, and not as the built-in source of that name, since the files are "
            "not in its format or come with options for reading them."
        )


def _no_file_error(source: str) -> SettingsError:
    return SettingsError(
        f"In this home {source} is your own data, and has no file. Pass --file, or set `url` under "
        f"[sources.{source}] in casecast.toml. For the built-in source of that name, use another home."
    )


@contextmanager
def _recording_refusal(run: Run, source: str, day: date) -> Iterator[None]:
    try:
        yield
    except _RefusalError as refusal:
        _add_findings(run, source, refusal.as_of or day, None, refusal.findings)
        raise
    except UnreadableFileError as error:
        finding = Finding("readable_file", "error", str(error))
        if isinstance(error, ConflictError):
            finding = Finding("conflicting_duplicates", "error", str(error), error.region, error.target, error.day)
        _add_findings(run, source, day, None, (finding,))
        raise


def _ingest_feeds(
    run: Run,
    feeds_in: Callable[[RawFile], Sequence[Feed]],
    obtained: Obtained,
    provenance: changes.Provenance,
    as_of: date | None,
    terms: _Terms,
) -> Ingested:
    """A file that fails makes the run fail, but the others are stored and forecast all the same."""
    database, source, day = run.database, provenance.source, provenance.as_of
    failures, input_digest = list(obtained.failures), FROM_FEEDS + provenance.input_digest
    _add_findings(run, source, day, None, [Finding("file_not_obtained", "error", each) for each in failures])
    known = releases.release_in_force(database, source, day)
    if known and known.input_digest == input_digest:
        _fail_run_for(run, source, failures)
        return Ingested(known, stored=0)
    _keep_raw_files(run, obtained, may_be_personal=False)
    offers, changed = [], releases.days_changed(database, source)
    for at, file in enumerate(obtained.files):
        try:
            with _recording_refusal(run, source, day):
                feeds = step("plan")(feeds_in)(file.raw)
                read = [offer_of(feed, provenance.files.iloc[[at]], changed, day, as_of) for feed in feeds]
                offers += [_accepted_offer(run, source, offer, terms) for offer in read if offer.versions]
        except (UnreadableFileError, RefusedReleaseError) as error:
            failures.append(str(error) if str(error).startswith(file.location) else f"{file.location}: {error}")
    if not offers:
        raise CasecastError("\n".join(failures) or f"Every release in the file is later than {day}. Leave out --as-of.")
    refuse_overlap([offer.feed for offer in offers])
    with database.transaction():
        added = store_offers(database, offers, replace(provenance, input_digest=FROM_FEEDS), terms.may_shorten)
        parts = [_noted(run, stored, 1, findings) for stored, findings in counted(added, f"{source}: release")]
        last_day = max(day, *(max(offer.versions) for offer in offers))
        newest = [each for each in releases.stored_releases(database, source) if each.as_of <= last_day][-1]
        if len(offers) == len(obtained.files) and all(max(each.feed.days, default=day) <= day for each in offers):
            changes.note_input(database, newest, input_digest)
    _fail_run_for(run, source, failures)
    return Ingested(newest, len(parts), sum(part.warnings for part in parts))


def _fail_run_for(run: Run, source: str, failures: Sequence[str]) -> None:
    run.faults.extend(f"{source}: one file was left out, and the others went on. {each}" for each in failures)


def _accepted_offer(run: Run, source: str, offer: Offer, terms: _Terms) -> Offer:
    """Its newest version is judged. Earlier ones are the publisher's record, and one bad day must not bar the file."""
    *earlier, (as_of, release) = offer.versions.items()
    _refuse_future(as_of, terms)
    in_force = releases.release_in_force(run.database, source, as_of)
    before = share_of(read_release(run.database, in_force), offer.feed.owns) if in_force else None
    if terms.may_shorten:
        release = with_old_history(release, before)
    if before and content_digest(before) == content_digest(release):
        return offer
    for note in release.notes:
        say_once(f"{source}: {note}", run.home)
    before = before or (earlier[-1][1] if earlier else None)
    return replace(offer, findings=_accepted(release, source, as_of, before, terms))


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


def _ingest_all(run: Run, unread: Iterator[Release], provenance: changes.Provenance, terms: _Terms) -> Ingested:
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
        ingested = _ingest_one(run, release, dated, terms)
        stored += ingested.stored
    if ingested is None:
        raise CasecastError(f"Every release in the file is later than {provenance.as_of}. Leave out --as-of.")
    return replace(ingested, stored=stored)


def _ingest_one(run: Run, release: Release, provenance: changes.Provenance, terms: _Terms) -> Ingested:
    source, as_of, database = provenance.source, provenance.as_of, run.database
    stored, digest = releases.release_in_force(database, source, as_of), content_digest(release)
    before = _release_before(database, source, as_of, terms) if stored and stored.digest != digest else None
    if terms.may_shorten and (longer := with_old_history(release, before)) is not release:
        release, digest = longer, content_digest(longer)
        provenance = replace(provenance, notes=[*provenance.notes, longer.notes[-1]])
        say_once(f"{source}: {longer.notes[-1]}", run.home)
    if stored and stored.digest == digest:
        changes.add_sighting(database, stored, as_of)
        return Ingested(stored, stored=0)
    _refuse_future(as_of, terms)
    findings = _accepted(release, source, as_of, before, terms)
    return _noted(run, store_release(database, release, digest, provenance), 1, findings)


def _refuse_future(as_of: date, terms: _Terms) -> None:
    # Time zones can put a publisher a day ahead. A later date is a slip, which would hide every release before it.
    if as_of > date.today() + timedelta(days=1) and not terms.force:
        raise RefusedReleaseError(f"The release is dated {as_of}, which is in the future. Correct it, or pass --force.")


def _ingest_triangle(
    run: Run, triangle: Triangle, provenance: changes.Provenance, as_of: date | None, terms: _Terms
) -> Ingested:
    source, database, days = provenance.source, run.database, days_known(triangle, as_of)
    if terms.may_shorten:
        raise SettingsError(
            "history_may_shorten does not go with report days: the counts of a date are then the sum of its rows, "
            f"so all of them are needed. Take it out of [sources.{source}], and export the whole history."
        )
    if not terms.force and (doubt := doubt_about(triangle, days, releases.last_day_seen(database, source))):
        raise CasecastError(f"{doubt} Correct it, take the rows known before it with --as-of, or pass --force.")
    newest = step("read")(triangle.release_on)(days[-1])
    new = additions(database, source, days, as_of, newest)
    notes = [*newest.notes, *new.notes]
    for note in notes:
        say_once(f"{source}: {note}", run.home)
    provenance = replace(provenance, notes=[*provenance.notes, *notes])

    def store(own: Sequence[date]) -> Ingested:
        last = newest if own[-1] == days[-1] else triangle.release_on(own[-1])
        findings = _accepted(last, source, own[-1], _release_before(database, source, own[-1], terms), terms)
        return _noted(run, store_report_days(database, triangle, own, last, provenance), len(own), findings)

    parts = [store(own) for own in (new.earlier, new.later) if own]
    if new.correction:
        further = replace(provenance, as_of=new.correction, input_digest=CORRECTION)
        latest = releases.stored_releases(database, source)[-1]
        is_same = latest.digest == content_digest(newest)
        parts.append(Ingested(latest, stored=0) if is_same else _ingest_one(run, newest, further, terms))
    if not parts:
        return Ingested(stored_already(database, provenance, newest), stored=0)
    return Ingested(parts[-1].release, sum(part.stored for part in parts), sum(part.warnings for part in parts))


def _release_before(database: Database, source: str, as_of: date, terms: _Terms) -> Release | None:
    """In today's spellings, since a place that goes on under another one is not lost."""
    if not (stored := releases.release_in_force(database, source, as_of)):
        return None
    before = read_release(database, stored)
    for table in (before.observations, before.regions) if terms.renamed else ():
        table["region"] = table["region"].map(terms.renamed).fillna(table["region"])
    return before


def _accepted(release: Release, source: str, as_of: date, before: Release | None, terms: _Terms) -> tuple[Finding, ...]:
    """The findings of a release that may be stored."""
    previous = before.observations if before else None
    findings = tuple(
        step("validate")(validate)(
            release, source=source, as_of=as_of, previous=previous, force=terms.force, is_own=terms.is_own
        )
    )
    if errors := [finding.message for finding in findings if finding.severity == "error"]:
        more = [f"And {len(errors) - _ERRORS_SHOWN} more: see quality_issues."] if len(errors) > _ERRORS_SHOWN else []
        causes = "\n".join([*errors[:_ERRORS_SHOWN], *more])
        raise _RefusalError(f"The release of {as_of} was refused, and nothing was stored. {causes}", as_of, findings)
    return findings


def _noted(run: Run, last: StoredRelease, stored: int, findings: Sequence[Finding]) -> Ingested:
    _add_findings(run, last.source, last.as_of, last.release_id, findings)
    return Ingested(last, stored, warnings=sum(finding.severity == "warning" for finding in findings))


def _add_findings(run: Run, source: str, as_of: date, release_id: int | None, findings: Sequence[Finding]) -> None:
    if findings:
        runs.add_findings(run.database, run.run_id, source, as_of, release_id, pd.DataFrame(map(vars, findings)))


def _input_digest(options: ReadOptions, obtained: Obtained) -> str:
    """Takes in the version, since a newer reader may understand the same file better."""
    files = sorted((file.sha256, file.raw.name) for file in obtained.files)
    return hashlib.sha256(repr((files, asdict(options), version("casecast"))).encode()).hexdigest()


def _only_generated(home: Home, source: SourceSettings) -> bool:
    urls = [*source.urls, *source.fallback_urls]
    inside = [Path(home.root, url).resolve().is_relative_to(home.generated.resolve()) for url in urls]
    return bool(source.urls) and all(inside)
