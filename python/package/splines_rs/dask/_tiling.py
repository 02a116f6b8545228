"""Tiles that follow the density of the points: the leaves of a k-d tree, with overlapping margins."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Floats

# Of a tile's side.
MARGIN = 1 / 12


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def side(self) -> float:
        return math.sqrt(self.right - self.left) * math.sqrt(self.top - self.bottom)

    @property
    def window(self) -> "Box":
        """Where this tile's fit takes every point."""
        return self.padded(MARGIN * self.side)

    def padded(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def halves(self) -> "tuple[Box, Box]":
        if self.right - self.left > self.top - self.bottom:
            middle = (self.left + self.right) / 2
            return self._replace(right=middle), self._replace(left=middle)
        middle = (self.bottom + self.top) / 2
        return self._replace(top=middle), self._replace(bottom=middle)

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        """The upper edges are not part of it."""
        x, y = points[:, 0], points[:, 1]
        return (x >= self.left) & (x < self.right) & (y >= self.bottom) & (y < self.top)

    def distances(self, points: Floats) -> Floats:
        """Along the axis where they are greater. They are negative inside."""
        x, y = points[:, 0], points[:, 1]
        found: Floats = np.maximum.reduce([self.left - x, x - self.right, self.bottom - y, y - self.top])
        return found


@dataclass(frozen=True)
class Tiling:
    box: Box
    halves: "tuple[Tiling, ...]"
    count: int  # Of its tiles.

    @classmethod
    def of(cls, box: Box, sample: Floats, most: float, least_side: float) -> "Tiling":
        """Halves `box` until no window holds more than `most` points of the sample.

        Since margins count, tiles shrink by degrees towards a dense patch.
        """
        sample = sample[box.window.holds(sample)]
        if len(sample) <= most or box.side < least_side:
            return cls(box, (), 1)
        halves = tuple(cls.of(half, sample, most, least_side) for half in box.halves())
        return cls(box, halves, sum(half.count for half in halves))

    def tiles(self) -> list[Box]:
        return [tile for half in self.halves for tile in half.tiles()] if self.halves else [self.box]

    def share_out(self, points: Floats, with_margins: bool, first: int = 0) -> Iterator[tuple[int, Box, Floats]]:
        """The number, the box and the points of each tile that has some."""
        inside: Any = (self.box.window if with_margins else self.box).holds(points)
        points = points.compress(inside, axis=0)
        if len(points) and not self.halves:
            yield first, self.box, points
        for half in self.halves if len(points) else ():
            yield from half.share_out(points, with_margins, first)
            first += half.count
