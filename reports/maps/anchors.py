"""Where a shape's arrow or mark goes: well inside it, and clear of its holes and of the regions that lie within it."""

import numpy as np

from reports.maps.outlines import Floats, Integers, Outlines

_MOST_PLACED = 500  # of the largest shapes; on a map of more, the rest are too small to hold a mark
_MOST_OBSTACLES = 20  # the largest within a shape
_MOST_CORNERS = 400  # of a ring, beyond which it is thinned
_TRIED = 24  # points along each side of a shape's box
_ROOMY = 0.2  # clearance as a share of the root of the area; the middle of a square has 0.5
_WORTH_MOVING = 1.3  # times the centroid's clearance


def anchors(outlines: Outlines, rings: Integers) -> Floats:
    """A point for each of these rings: its centroid if there is room, but Brandenburg's lies in Berlin."""
    points = outlines.centres[rings]
    for index in np.argsort(-np.abs(outlines.areas[rings]))[:_MOST_PLACED]:
        if outlines.areas[rings[index]]:
            points[index] = _anchor(outlines, rings[index])
    return points


def _anchor(outlines: Outlines, ring: int) -> Floats:
    centre, box, obstacles = outlines.centres[ring], outlines.boxes[ring], _obstacles(outlines, ring)

    def clearance(points: Floats) -> Floats:
        from_obstacles = [-_depth(points, _corners(outlines, each)) for each in obstacles]
        return np.min([_depth(points, _corners(outlines, ring)), *from_obstacles], axis=0)

    at_centre = clearance(centre[None])[0]
    if at_centre >= _ROOMY * np.sqrt(abs(outlines.areas[ring])):
        return centre
    across, down = np.linspace(box[:2], box[2:], _TRIED + 2)[1:-1].T
    tried = np.stack(np.meshgrid(across, down), axis=-1).reshape(-1, 2)
    room = clearance(tried)
    return tried[room.argmax()] if room.max() > max(0, _WORTH_MOVING * at_centre) else centre


def _obstacles(outlines: Outlines, ring: int) -> Integers:
    """The smaller rings within its box. An enclave need not have a hole cut for it, since it is drawn on top."""
    boxes, sizes, (left, top, right, bottom) = outlines.boxes, np.abs(outlines.areas), outlines.boxes[ring]
    is_within = (boxes[:, 0] >= left) & (boxes[:, 1] >= top) & (boxes[:, 2] <= right) & (boxes[:, 3] <= bottom)
    found = np.flatnonzero(is_within & (outlines.owners >= 0) & (sizes < sizes[ring]))
    return found[np.argsort(-sizes[found])[:_MOST_OBSTACLES]]


def _corners(outlines: Outlines, ring: int) -> Floats:
    start, size = outlines.starts[ring], outlines.sizes[ring]
    return outlines.points[start : start + size : 1 + size // _MOST_CORNERS]


def _depth(points: Floats, corners: Floats) -> Floats:
    """Each point's distance from a ring's edge, negative outside it."""
    edge_x, edge_y = (np.roll(corners, -1, axis=0) - corners).T
    x, y = points[:, :1] - corners[:, 0], points[:, 1:] - corners[:, 1]  # a row for each point, from each edge's start
    along = ((x * edge_x + y * edge_y) / np.maximum(edge_x**2 + edge_y**2, 1e-12)).clip(0, 1)
    distance = np.sqrt(((x - along * edge_x) ** 2 + (y - along * edge_y) ** 2).min(axis=1))
    # A line going right from a point inside crosses the ring an odd number of times.
    is_level = (y < 0) != (y < edge_y)
    is_to_the_right = (x * edge_y < y * edge_x) == (edge_y > 0)
    is_inside = (is_level & is_to_the_right).sum(axis=1) % 2 == 1
    return np.where(is_inside, distance, -distance)
