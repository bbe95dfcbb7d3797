"""A source's map on the overview. Each layer is a script of its own, which the page loads when it is chosen."""

from markupsafe import Markup

from reports.addresses import region_page, source_folder
from reports.maps.layers import Map
from reports.site import Site, as_json, render
from reports.wording import heading
from warehouse.reporting.sources import Source

_LEVELS = {"country": "Countries", "state": "States", "county": "Counties", "district": "Districts"}


def write_map(site: Site, source: Source, found: Map, with_intensity: bool = False) -> Markup:
    """Writes the layers' scripts, and returns the map's section of the overview."""
    folder, places = source_folder(source.source), {place.region: place for place in found.places}
    for index, layer in enumerate(found.layers):
        drawing, address = layer.drawing, f"{folder}/map-{index}.js"
        shapes = [
            (code, places[code].name, region_page(code), places[code].population, *drawn)
            for code, *drawn in drawing.shapes
        ]
        site.write(address, f"mapLayers.set({as_json(address)},{as_json({**vars(drawing), 'shapes': shapes})});\n")
    sizes = [len(layer.drawing.shapes) for layer in found.layers]
    return render(
        "parts/map.html",
        source=source,
        map=found,
        with_intensity=with_intensity,
        levels=[_LEVELS.get(level := layer.level or "region", heading(level)) for layer in found.layers],
        first=sizes.index(max(sizes)) if sizes else None,
        ambiguous={code for layer in found.layers for code in layer.ambiguous},
    )
