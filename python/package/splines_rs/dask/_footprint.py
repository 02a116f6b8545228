"""Where a tile's fit counts, and how much.

Among points, neighbouring fits agree, and the blend is narrow. In a gap they drift apart in proportion to the distance
from the points, so the blend widens in the same proportion, and shows no band.
"""

from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from ._tiling import MARGIN, Box

# How far the blend reaches on either side of an edge, as shares of the tile's side. The least leaves points beyond it.
LEAST_REACH, MOST_REACH = MARGIN / 2, 1 / 2
REACH_PER_DISTANCE = 1.5
# Nodes of the lattice that holds the reach, and squares that stand for their points, to a side.
NODES, SQUARES = 16, 48


def widest_support(tile: Box) -> Box:
    return tile.padded(MOST_REACH * tile.side)


@dataclass(frozen=True)
class Footprint:
    tile: Box
    support: Box  # Beyond it the weight is zero.
    reaches: Floats  # At (row, column) of a lattice that starts one step before the widest support.

    @classmethod
    def of(cls, tile: Box, points: Floats, radii: Floats) -> "Footprint":
        """Each of `points` stands for data up to its radius away."""
        widest, step, square = widest_support(tile), tile.side / NODES, tile.side / SQUARES
        x = np.arange(widest.left - step, widest.right + 2 * step, step)
        y = np.arange(widest.bottom - step, widest.top + 2 * step, step)
        squares = np.floor((points[:, :2] - tile[:2]) / square)
        _, first = np.unique(squares[:, 0] + 1j * squares[:, 1], return_index=True)
        (across, up), radii = points[first, :2].T, radii[first] + square
        sideways = (x[:, None] - across) ** 2
        distances = np.array([(np.sqrt(sideways + (row - up) ** 2) - radii).min(axis=1) for row in y])
        reaches = np.clip(REACH_PER_DISTANCE * distances, LEAST_REACH * tile.side, MOST_REACH * tile.side)
        # A node has a say up to one and a half steps away.
        outside = tile.distances(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)) - 1.5 * step
        return cls(tile, tile.padded(float(reaches.ravel()[outside < reaches.ravel()].max())), reaches)

    def weights(self, x: Floats, y: Floats) -> Floats:
        """For each y and x: one well inside the tile, a half on its edge, and zero beyond the support; with no kink."""
        tile, widest = self.tile, widest_support(self.tile)
        reach = self.reaches[:1, :1]
        if np.ptp(self.reaches) > 0:
            rows = _smoothed(self.reaches.T, (x - widest.left) * (NODES / tile.side) + 1).T
            reach = _smoothed(rows, (y - widest.bottom) * (NODES / tile.side) + 1)

        def ramp(at: Floats, low: float, high: float) -> Floats:
            share: Floats = np.clip(0.5 + 0.5 * np.minimum(at - low, high - at) / reach, 0, 1)
            return share * share * (3 - 2 * share)

        return ramp(y[:, None], tile.bottom, tile.top) * ramp(x[None, :], tile.left, tile.right)


def _smoothed(rows: Floats, at: Floats) -> Floats:
    """By quadratic B-splines without a prefilter, which never leave the range of the rows."""
    nearest = np.rint(at).astype(int)
    offset = (at - nearest)[:, None]
    before, after = (0.5 - offset) ** 2 / 2, (0.5 + offset) ** 2 / 2
    found: Floats = before * rows[nearest - 1] + (1 - before - after) * rows[nearest] + after * rows[nearest + 1]
    return found
