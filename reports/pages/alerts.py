"""The alerts that head the overview."""

from markupsafe import Markup

from reports.site import Site
from warehouse.connection import Database
from warehouse.reporting.sources import Region


def alerts_panel(database: Database, site: Site, regions: dict[str, dict[str, Region]]) -> Markup:
    return Markup()
