"""What every reader yields, and how it becomes part of a release."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from tasks.errors import CasecastError
from tasks.reading.triangle import Triangle
from tasks.release import Feed, Release
from tasks.running.step import step


@dataclass(frozen=True)
class Version:
    """What a source's files, or one of its feeds, said on one day."""

    release: Release
    as_of: date
    dated_by_file: bool
    is_validated: bool = True  # not so the earlier days of a publisher's archive, one bad day of which blocks nothing
    is_stored: bool = False  # its reader has found it in the store
    # Of a feed, which speaks only for its own targets:
    feed: Feed | None = None
    file: int | None = None  # its place among the files obtained
    is_carried: bool = False  # it is from an earlier day, and still the feed's newest on this one
    # Of a file with report days:
    triangle: Triangle | None = None
    report_days: Sequence[date] = ()  # each gets a release; the last is `as_of`
    is_correction: bool = False


def file_versions(releases: Iterator[Release], day: date, as_of: date | None) -> Iterator[Version]:
    """The one release of that day; or, if the file dates its releases, those known by --as-of."""
    is_first = True
    while (release := step("read")(next)(releases, None)) is not None:
        if as_of and release.as_of and release.as_of > as_of:
            if is_first:
                raise all_too_late(as_of)
            return
        yield Version(release, release.as_of or day, dated_by_file=release.as_of is not None)
        if release.as_of is None:
            return
        is_first = False


def all_too_late(as_of: date) -> CasecastError:
    return CasecastError(f"Every release in the file is later than {as_of}. Leave out --as-of.")


def select_targets(release: Release | None, owns: Callable[[str], bool]) -> Release | None:
    """The release restricted to the targets that `owns` accepts and their regions, or None if there are none."""
    targets = {name: target for name, target in release.targets.items() if owns(name)} if release else {}
    if not (release and targets):
        return None
    observations = release.observations[release.observations["target"].isin(targets)]
    regions = release.regions[release.regions["region"].isin(observations["region"].unique())]
    return replace(release, observations=observations, regions=regions, targets=targets, notes=())
