"""A page for each source on what validation found, what was refused, and what was revised."""

from typing import Any

from reports.addresses import source_folder
from reports.site import Site
from warehouse.connection import Database
from warehouse.reporting.quality import read_checks, read_refusals, read_releases
from warehouse.reporting.sources import Region, Source

MOST_RELEASES = 30
MOST_REFUSALS = 10
EXAMPLES = 5


def write_quality(database: Database, site: Site, source: Source, regions: dict[str, Region]) -> dict[str, Any] | None:
    """Returns the newest release, with the checks that it `passed` and those that gave `warnings`."""
    stored = read_releases(database, source.source)
    releases = {
        release["release_id"]: {**release, "is_first": release is stored[-1], "passed": [], "warnings": []}
        for release in stored[:MOST_RELEASES]
    }
    for check in read_checks(database, list(releases), EXAMPLES):
        releases[check["release_id"]]["passed" if check["severity"] == "passed" else "warnings"].append(check)
    site.page(
        f"{source_folder(source.source)}/quality.html",
        "quality.html",
        source,
        releases=list(releases.values()),
        stored=len(stored),
        refusals=read_refusals(database, source.source, MOST_REFUSALS),
        regions=regions,
    )
    return next(iter(releases.values()), None)
