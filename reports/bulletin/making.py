"""From a source's outlooks to its bulletin."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from reports.addresses import slug, source_folder
from reports.bulletin.content import read_bulletin
from reports.bulletin.scope import lies_in
from reports.bulletin.typesetting import BulletinError, Document, typeset
from reports.figures.outlook import Outlook
from reports.maps.layers import Geography, source_map
from reports.reuse import read_kept
from reports.site import Site
from warehouse.connection import Database
from warehouse.reporting.sources import Region, Source


@dataclass(frozen=True)
class Order:
    region: str | None = None  # its code
    paper: str = "a4"
    title: str | None = None
    disease: str | None = None  # of a source whose targets do not name it


@dataclass(frozen=True)
class KeptBulletin:
    """One in the report's folder, or the reason why there is none."""

    address: str | None = None
    file_name: str = ""  # for a download or an attachment
    title: str = ""
    summary: str = ""
    digest: str = ""
    problem: str | None = None


def keep_bulletin(
    database: Database,
    site: Site,
    source: Source,
    regions: Mapping[str, Region],
    outlooks: Mapping[str, Sequence[Outlook]],
    order: Order,
    geography: Geography,
) -> KeptBulletin:
    try:
        document = make_bulletin(database, source, regions, outlooks, order, geography, site.today)
    except BulletinError as error:
        return KeptBulletin(problem=str(error))
    address = f"{source_folder(source.source)}/bulletin.pdf"
    (site.root / address).write_bytes(document.pdf)
    name = "-".join(filter(None, ["bulletin", slug(source.source), str(source.last_date)]))
    return KeptBulletin(address, f"{name}.pdf", document.title, document.summary, document.digest)


def kept_bulletins(report: Path, sources: Iterable[str]) -> dict[str, KeptBulletin]:
    kept = {source: read_kept(report / source_folder(source)).get("bulletin") for source in sources}
    return {source: KeptBulletin(**each) for source, each in kept.items() if each}


def make_bulletin(
    database: Database,
    source: Source,
    regions: Mapping[str, Region],
    outlooks: Mapping[str, Sequence[Outlook]],
    order: Order,
    geography: Geography,
    today: date,
) -> Document:
    with_counts = {outlook.region.region: outlook.region for each in outlooks.values() for outlook in each}
    covered = {code: region for code, region in with_counts.items() if lies_in(code, order.region, regions)}
    if not covered:
        raise BulletinError("There are no counts to write about yet. Run `casecast refresh` first.")
    layers = source_map(covered, geography.files.get(source.source), geography.spellings).layers
    bulletin = read_bulletin(database, source, regions, outlooks, order.region, layers)
    return typeset(bulletin, bulletin.heading(order.title, order.disease, today), order.paper)
