"""Writes a whole report into a new folder."""

from datetime import date
from pathlib import Path

from markupsafe import Markup

from reports import catalogue
from reports.addresses import source_folder
from reports.figures.outlook import read_outlooks
from reports.figures.record import read_record
from reports.freshness import stages
from reports.pages.accuracy import write_accuracy
from reports.pages.alerts import alerts_panel
from reports.pages.analyses import Listed, link_from_regions, write_analyses
from reports.pages.overview import overview_panel
from reports.pages.quality import write_quality
from reports.pages.region import write_regions
from reports.reuse import carry_over, fingerprint, write_manifest
from reports.site import Site
from warehouse.connection import Database
from warehouse.reporting.sources import Region, Source, read_regions, read_sources, read_version


def build_report(
    database: Database, draft: Path, *, previous: Path, analyses: Path, today: date, reuse: bool = True
) -> None:
    """With `reuse`, the pages of an unchanged source are taken from the `previous` report, which is left as it is."""
    site = Site(draft, read_sources(database), today)
    site.add_assets()
    regions = {source.source: read_regions(database, source.source) for source in site.sources}
    listed = write_analyses(site, analyses, regions)
    panels, releases = {}, {}
    for source in site.sources:
        own = regions[source.source]
        panels[source.source] = _write_source(database, site, source, own, listed, previous if reuse else None)
        releases[source.source] = write_quality(database, site, source, own)
    first = max(site.sources, key=lambda each: (each.last_date or date.min, len(regions[each.source])), default=None)
    alerts = alerts_panel(database, site, regions)
    site.page(
        "index.html", "overview.html", alerts=alerts, panels=panels, releases=releases, first=first, analyses=listed
    )
    site.page("guide.html", "guide.html", models=catalogue.MODELS)


def _write_source(
    database: Database,
    site: Site,
    source: Source,
    regions: dict[str, Region],
    analyses: list[Listed],
    previous: Path | None,
) -> Markup:
    """Writes the pages of its regions and its accuracy, and returns its part of the overview."""
    folder = source_folder(source.source)
    made_from = fingerprint(
        read_version(database, source.source),
        [(each.source, each.credit, each.generated) for each in site.sources],
        stages(source, site.today),
    )
    kept = carry_over(previous / folder, site.root / folder, made_from) if previous else None
    if kept is None:
        outlooks = read_outlooks(database, source, regions)
        record = read_record(database, source.source, outlooks)
        write_accuracy(database, site, source, outlooks, record)
        write_regions(site, source, outlooks, record)
        kept = {"panel": overview_panel(source, outlooks, record, site.today), "linked": {}}
    kept["linked"] = link_from_regions(site, source, regions, analyses, kept["linked"])
    write_manifest(site.root / folder, made_from, kept)
    return Markup(kept["panel"])
