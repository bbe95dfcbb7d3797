"""Made-up GeoJSON and regions."""

import json

from reports.maps.layers import ShapesFile, source_map
from tasks.reference import places
from warehouse.reporting.sources import Region

SPELLINGS = {code: (place.name, *place.aliases) for code, place in places().items()}


def square(x, y, side=1):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def feature(*rings, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": list(rings)}}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def in_a_row(*properties):
    """Squares that do not touch, from west to east."""
    return collection(*(feature(square(2 * at, 0), **own) for at, own in enumerate(properties)))


def region(code, name=None, level="region", parent=None):
    return Region(code, name or code, level, parent, None, None)


def map_of(regions, content=None, level="region"):
    regions = [region(each, level=level) if isinstance(each, str) else each for each in regions]
    file = None if content is None else ShapesFile("own.geojson", content)
    return source_map({each.region: each for each in regions}, file, SPELLINGS)


def west_to_east(found):
    return [shape[0] for shape in sorted(found.layers[0].drawing.shapes, key=lambda shape: shape[2])]


def shapeless(found):
    return [place.region for place in found.shapeless]
