"""What a tile knows of the points beyond its margins: their means, in bins that grow with the distance.

So an empty tile has a surface, and the tiles on either side of a gap fill it alike.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._arrays import Floats
from ._points import points_of
from ._tiling import Box, Tiling

# To a tile's side.
BINS = 32
# A bin is at least this many times its own width away, where the finest ones allow.
REMOTENESS = 8
# From so many of its own sides away, a tile is one bin.
FAR = 4
# From so many of its sides away, a tile ignores a bin. A stray point there would only cost it digits.
HORIZON = 16

# The numbers of the bins that hold points, and for each the sums of x, y, z and 1.
Sums = tuple[NDArray[np.int64], Floats]


def _added(keys: Any, rows: Floats) -> Sums:
    index, distinct = pd.factorize(keys, sort=True)
    return distinct, np.column_stack([np.bincount(index, column, len(distinct)) for column in rows.T])


def binned(partition: pd.DataFrame, tiling: Tiling) -> Sums:
    keys, rows = [np.empty(0, np.int64)], [np.empty((0, 4))]
    for number, box, points in tiling.share_out(points_of(partition), with_margins=False):
        shares = (points[:, :2] - (box.left, box.bottom)) / (box.right - box.left, box.top - box.bottom)
        column, row = np.minimum(shares * BINS, BINS - 1).astype(np.int64).T
        keys.append((number * BINS + row) * BINS + column)
        rows.append(np.column_stack([points, np.ones(len(points))]))
    return _added(np.concatenate(keys), np.concatenate(rows))


def joined(*parts: Sums) -> Sums:
    return _added(np.concatenate([keys for keys, _ in parts]), np.concatenate([rows for _, rows in parts]))


@dataclass(frozen=True)
class Surroundings:
    boxes: Floats  # Of the tiles.
    starts: NDArray[np.int64]  # Of each tile's bins in `bins`, and of their end.
    bins: Floats
    totals: Floats  # Each tile as one bin.

    @classmethod
    def of(cls, sums: Sums, tiling: Tiling) -> "Surroundings":
        (keys, bins), totals = sums, np.zeros((tiling.count, 4))
        numbers, found = _added(keys // BINS**2, bins)
        totals[numbers] = found
        return cls(np.array(tiling.tiles()), np.searchsorted(keys, np.arange(tiling.count + 1) * BINS**2), bins, totals)

    def __sizeof__(self) -> int:
        return self.bins.nbytes

    @property
    def mean(self) -> float:
        return float(self.totals[:, 2].sum() / self.totals[:, 3].sum())

    def around(self, tile: Box) -> tuple[Floats, Floats, Floats]:
        """For each bin beyond the tile's window: its mean x, y and z, its number of points, and how far they spread."""
        window, (lows, highs) = tile.window, np.hsplit(self.boxes, 2)
        gaps = np.maximum(lows - window[2:], window[:2] - highs).max(axis=1)
        sides = (highs - lows).max(axis=1)
        is_near = gaps < FAR * sides
        near, far = np.flatnonzero(is_near), ~is_near & (self.totals[:, 3] > 0)
        sums = np.concatenate([*(self.bins[self.starts[n] : self.starts[n + 1]] for n in near), self.totals[far]])
        widths = np.concatenate([np.repeat(sides[near] / BINS, np.diff(self.starts)[near]), sides[far]])

        means = sums[:, :2] / sums[:, 3:]
        distances = window.distances(means)
        # A mean is not the value at its place, so it must keep away from the window's own points.
        kept = ~window.holds(means) & ((sums[:, 3] == 1) | (distances > widths / 4))
        kept &= distances < HORIZON * max(tile.right - tile.left, tile.top - tile.bottom)
        sums, means, distances, widths = sums[kept], means[kept], distances[kept], widths[kept]
        finest = tile.side / BINS
        levels = np.floor(np.log2(np.maximum(distances / REMOTENESS / finest, 1)))
        sizes = finest * 2**levels
        column, row = np.floor((means - tile[:2]) / sizes[:, np.newaxis]).T
        # No bin is as many as 2¹⁵ of its own widths away.
        keys = pd.factorize((levels * 2**16 + row) * 2**16 + column, sort=True)[0]
        _, merged = _added(keys, sums)
        spreads = np.zeros(len(merged))
        np.maximum.at(spreads, keys, np.maximum(widths, sizes))
        return merged[:, :3] / merged[:, 3:], merged[:, 3], np.where(merged[:, 3] > 1, spreads, 0)
