"""Names, populations and borders of countries and their states. README.md credits the data."""

from tasks.reference.neighbours import borders, read_borders
from tasks.reference.table import Place, find_place, places, unlisted_place

__all__ = ["Place", "borders", "find_place", "places", "read_borders", "unlisted_place"]
