"""Fits outlines into a frame around the regions that have data, and writes them as SVG paths."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain

import numpy as np

from reports.maps.anchors import anchors
from reports.maps.outlines import Floats, Integers, Outlines, box_around, gaps
from reports.maps.projection import projected

GRID = 4000  # steps along the frame's longer side: still smooth when zoomed in
MOST_POINTS = 120_000  # beyond this, the grid is made coarser
_COARSEST = 8  # steps
# the share of a region's largest part that counts as large. French Guiana and Svalbard are below it
_LARGE_PART = 1 / 3
_NEAR = 0.08  # as a share of the frame: a smaller part widens the frame only if it is this close
_MARGIN = 0.02
_NO_REGION, _BORDER = -1, -2


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    shapes: list[tuple[str, str, int, int, int]]  # region, path, and its largest part's anchor x and y, and size
    land: str  # the path of the features without data
    borders: str


def draw(
    outlines: Outlines, features: Mapping[str, Sequence[int]], *, degrees: bool, borders: Outlines | None = None
) -> Drawing:
    """Draws each region from its `features`. Larger shapes come first, so that none hides a smaller one."""
    codes, region_of = list(features), np.full(outlines.owners.max() + 1, _NO_REGION)
    for index, own in enumerate(features.values()):
        region_of[list(own)] = index
    outlines = replace(outlines, owners=region_of[outlines.owners])
    if borders:
        outlines = _joined(outlines, replace(borders, owners=np.full(len(borders.sizes), _BORDER)))
    if degrees:
        outlines = projected(outlines, _is_large(outlines))
    outlines, size = _framed(outlines)
    parts = _largest_parts(outlines)
    places = np.column_stack([anchors(outlines, parts), np.sqrt(np.abs(outlines.areas[parts]))]).round().astype(int)
    merged = {index for index, own in enumerate(features.values()) if len(own) > 1}
    paths = _paths(_simplified(outlines, size), merged)
    shapes = [
        (codes[owner], paths.get(owner, ""), x, y, side)
        for owner, (x, y, side) in zip(outlines.owners[parts].tolist(), places.tolist(), strict=True)
    ]
    shapes.sort(key=lambda shape: -shape[-1])
    return Drawing(int(size[0]), int(size[1]), shapes, paths.get(_NO_REGION, ""), paths.get(_BORDER, ""))


def _joined(first: Outlines, second: Outlines) -> Outlines:
    names = [field.name for field in fields(Outlines)]
    return Outlines(*(np.concatenate([getattr(first, name), getattr(second, name)]) for name in names))


def _largest_parts(outlines: Outlines) -> Integers:
    """The index of each region's largest ring."""
    rings = np.flatnonzero((outlines.owners >= 0) & ~outlines.holes)
    rings = rings[np.argsort(-np.abs(outlines.areas[rings]), kind="stable")]
    return rings[np.unique(outlines.owners[rings], return_index=True)[1]]


def _is_large(outlines: Outlines) -> np.ndarray:
    areas, parts = np.abs(outlines.areas), _largest_parts(outlines)
    largest = np.zeros(outlines.owners.max() + 1)
    largest[outlines.owners[parts]] = areas[parts]
    return (outlines.owners >= 0) & (areas >= _LARGE_PART * largest[outlines.owners.clip(0)])


def _framed(outlines: Outlines) -> tuple[Outlines, Floats]:
    """The outlines in grid steps from the top left, without rings far outside the frame; and the frame's size."""
    core = box_around(outlines.boxes[_is_large(outlines)])
    reach = _NEAR * (core[2:] - core[:2]).max()
    box = box_around(outlines.boxes[(outlines.owners >= 0) & (gaps(outlines.boxes, core) <= reach)])
    longer = (box[2:] - box[:2]).max() or 1
    half = np.maximum((box[2:] - box[:2]) / 2, longer / 8) + _MARGIN * longer
    middle, scale = (box[2:] + box[:2]) / 2, GRID / (2 * half.max())
    # The page may show more than the frame, where it is wider or taller.
    outlines = outlines.only_rings(gaps(outlines.boxes, np.concatenate([middle - half, middle + half])) < longer)
    return outlines.moved(((outlines.points - middle) * (1, -1) + half) * scale), np.ceil(2 * half * scale)


def _simplified(outlines: Outlines, size: Floats) -> Outlines:
    """Simplifies by snapping to a grid, which moves a common border alike for both neighbours and so opens no gaps."""
    step = 1
    while True:
        snapped = outlines.moved((np.round(outlines.points / step) * step).clip(-GRID, size + GRID))
        snapped = snapped.only_points((snapped.points != snapped.points[snapped.following]).any(axis=1))
        if len(snapped.points) <= MOST_POINTS or step >= _COARSEST:
            return snapped.only_rings(snapped.areas != 0)
        step *= 2


def _paths(outlines: Outlines, merged: set[int]) -> dict[int, str]:
    """An SVG path by owner. Outer rings are wound one way and holes the other, so that overlaps do not cancel."""
    if not len(outlines.sizes):
        return {}
    rings = defaultdict(list)
    is_reversed = (outlines.areas > 0) == outlines.holes
    points = np.split(outlines.points.astype(np.int64), outlines.starts[1:])
    for ring, owner, reverse in zip(points, outlines.owners.tolist(), is_reversed.tolist(), strict=True):
        rings[owner].append(ring[::-1] if reverse else ring)
    return {owner: "".join(map(_path, _dissolved(own) if owner in merged else own)) for owner, own in rings.items()}


def _path(ring: Integers) -> str:
    steps = " ".join(map(str, (ring[1:] - ring[:-1]).ravel().tolist())).replace(" -", "-")
    return f"M{ring[0, 0]} {ring[0, 1]}l{steps}z"


def _dissolved(rings: list[Integers]) -> list[Integers]:
    """Merges the features of one region by dropping their shared edges, which run once in each direction."""
    lines = [list(map(tuple, ring.tolist())) for ring in rings]
    edges = Counter(chain.from_iterable(zip(line, line[1:] + line[:1], strict=True) for line in lines))
    onward: dict[tuple[int, ...], list[tuple[int, ...]]] = defaultdict(list)
    for (start, end), times in edges.items():
        onward[start] += [end] * (times - edges[end, start])
    joined = []
    for start in list(onward):
        while onward[start]:
            line = [start]
            while (point := onward[line[-1]].pop()) != start:
                line.append(point)
            joined.append(np.array(line))
    return joined
