"""From longitude and latitude to a plane, keeping areas true."""

import numpy as np

from reports.maps.outlines import Floats, Outlines, box_around

_WIDEST_REGIONAL = 130  # degrees of longitude; anything wider is drawn as the world is
_WORLD_CENTRE = 11  # puts the seam in the Bering Strait
_FARTHEST_COSINE = -0.9  # nearer to the antipode, a ring would be wrapped around the whole map


def in_degrees(outlines: Outlines) -> bool:
    """Otherwise the coordinates are projected already. Some files count longitude from 0 to 360."""
    return bool((np.abs(outlines.points).max(axis=0) <= (360.01, 90.01)).all())


def projected(outlines: Outlines, is_subject: np.ndarray) -> Outlines:
    """Centred on the subject, which is some of the rings. Rings on the far side of the globe may be left out."""
    outlines = _unbroken(outlines)
    middles = outlines.boxes[:, ::2].mean(axis=1)
    centre = _central_longitude(outlines.boxes[is_subject])
    turns = 360 * np.round((middles - centre) / 360)
    outlines = outlines.moved(outlines.points - np.outer(outlines.spread(turns), (1, 0)))
    west, south, east, north = box_around(outlines.boxes[is_subject])
    if east - west > _WIDEST_REGIONAL:
        return outlines.moved(_equal_earth(*np.radians(outlines.points - (centre, 0)).T))
    longitude, latitude = np.radians(outlines.points - ((west + east) / 2, 0)).T
    points, cosine = _lambert_azimuthal(longitude, latitude, np.radians((south + north) / 2))
    is_near = np.minimum.reduceat(cosine, outlines.starts) > _FARTHEST_COSINE
    return outlines.moved(points).only_rings(is_near | is_subject)


def _unbroken(outlines: Outlines) -> Outlines:
    """A ring that crosses the antimeridian goes on beyond 180°. One around a pole stays as it is."""
    longitude = outlines.points[:, 0]
    steps = longitude[outlines.following] - longitude
    jumps = np.where(np.abs(steps) > 359.999, 0, -np.round(steps / 360))  # a whole turn is an edge of the map
    before = np.cumsum(jumps) - jumps
    turns = (before - outlines.spread(before[outlines.starts])) * outlines.spread(
        np.add.reduceat(jumps, outlines.starts) == 0
    )
    return outlines.moved(outlines.points + np.outer(360 * turns, (1, 0)))


def _central_longitude(boxes: Floats) -> float:
    """Opposite the widest stretch without a ring."""
    west = boxes[:, 0] % 360
    order = np.argsort(west)
    west, east = west[order], (west + boxes[:, 2] - boxes[:, 0])[order]
    reached = np.maximum(np.maximum.accumulate(east), east.max() - 360)
    empty = np.append(west[1:], west[0] + 360) - reached
    if empty.max() < 60:
        return _WORLD_CENTRE
    return float(reached[empty.argmax()] + empty.max() / 2 + 180)


def _equal_earth(longitude: Floats, latitude: Floats) -> Floats:
    """Šavrič, Patterson and Jenny's projection."""
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    height = np.polynomial.Polynomial((0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796))
    return np.column_stack([2 / np.sqrt(3) * longitude * np.cos(angle) / height.deriv()(angle), height(angle)])


def _lambert_azimuthal(longitude: Floats, latitude: Floats, middle: float) -> tuple[Floats, Floats]:
    """With the cosine of each point's angle from the centre."""
    towards = np.cos(latitude) * np.cos(longitude)
    cosine = np.sin(middle) * np.sin(latitude) + np.cos(middle) * towards
    x, y = np.cos(latitude) * np.sin(longitude), np.cos(middle) * np.sin(latitude) - np.sin(middle) * towards
    return np.column_stack([x, y]) * np.sqrt(2 / np.maximum(1 + cosine, 1e-9))[:, None], cosine
