"""The tiles' fits on one grid, by a partition of unity."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, pairwise, product

import dask.array as da
import numpy as np
from dask.delayed import Delayed, delayed
from dask.sizeof import sizeof

from .._arrays import Floats
from .._cells import Cells
from .._surface import Surface
from ._footprint import Footprint, widest_support
from ._grid import Chunks, chunks_of
from ._tiling import Box


@dataclass(frozen=True)
class Block:
    """Some rows and columns of the grid."""

    rows: range
    columns: range

    @classmethod
    def within(cls, box: Box, cells: Cells) -> "Block":
        """The cells whose centres lie in `box`."""
        (left, top), (across, down), (width, height) = cells
        first, last = np.clip(np.ceil((np.array([box.top, box.bottom]) - top) / down - 0.5), 0, height)
        start, stop = np.clip(np.ceil((np.array([box.left, box.right]) - left) / across - 0.5), 0, width)
        return cls(range(int(first), int(last)), range(int(start), int(stop)))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    def __and__(self, other: "Block") -> "Block":
        pairs = (self.rows, other.rows), (self.columns, other.columns)
        return Block(*(range(max(a.start, b.start), min(a.stop, b.stop)) for a, b in pairs))

    def part_of(self, outer: "Block") -> tuple[slice, slice]:
        row, column = self.rows.start - outer.rows.start, self.columns.start - outer.columns.start
        return slice(row, row + len(self.rows)), slice(column, column + len(self.columns))


Piece = tuple[Footprint, Block, Floats]


@dataclass(frozen=True)
class Fit:
    """A tile's surface, or its cells where those take less memory. It is kept until its last chunk is made."""

    source: Surface | Floats
    footprint: Footprint
    cells: Cells
    tolerance: float

    @classmethod
    def of(cls, surface: Surface, footprint: Footprint, cells: Cells, tolerance: float) -> "Fit":
        fit, support = cls(surface, footprint, cells, tolerance), Block.within(footprint.support, cells)
        if 0 < 8 * math.prod(support.shape) < sizeof(surface):
            return replace(fit, source=fit._values(support, support))
        return fit

    def __sizeof__(self) -> int:
        return int(sizeof(self.source))

    def _values(self, block: Block, support: Block) -> Floats:
        if not isinstance(self.source, Surface):
            return self.source[block.part_of(support)]
        # One plan for the whole support gives the same bits for any chunks.
        (left, top), (across, down), _ = self.cells
        corner = left + support.columns.start * across, top + support.rows.start * down
        own, tolerance = Cells(corner, (across, down), support.shape[::-1]), self.source._tolerance(self.tolerance)
        rows, columns = block.part_of(support)
        return self.source._window(own, (rows.start, columns.start), block.shape, tolerance, None, 1)

    def piece(self, chunk: Block) -> Piece | None:
        support = Block.within(self.footprint.support, self.cells)
        block = support & chunk
        return (self.footprint, block, self._values(block, support)) if all(block.shape) else None


def blended(fits: list[tuple[Box, Delayed]], cells: Cells, chunks: Chunks) -> da.Array:
    """Each fit is gridded piece by piece, so that a chunk waits for its cells and not for whole models."""
    down, across = ([0, *accumulate(lengths)] for lengths in chunks_of(cells, chunks))
    blocks = [[Block(range(*rows), range(*columns)) for columns in pairwise(across)] for rows in pairwise(down)]
    pieces = defaultdict(list)
    for tile, fit in fits:
        support = Block.within(widest_support(tile), cells)
        for row, column in product(_met(support.rows, down), _met(support.columns, across)):
            task = partial(Fit.piece, chunk=blocks[row][column])
            pieces[blocks[row][column]].append(delayed(task)(fit))

    def chunk(block: Block) -> da.Array:
        task = delayed(partial(_chunk, block, cells))(*pieces[block])
        array: da.Array = da.from_delayed(task, block.shape, meta=np.empty((0, 0)))
        return array

    whole: da.Array = da.block([[chunk(block) for block in row] for row in blocks])
    return whole


def _met(span: range, edges: list[int]) -> range:
    """The chunks between `edges` that `span` meets."""
    return range(bisect_right(edges, span.start) - 1, bisect_left(edges, span.stop))


def _chunk(whole: Block, cells: Cells, *pieces: Piece | None) -> Floats:
    mean, total = np.zeros(whole.shape), np.zeros(whole.shape)
    x, y = cells.centres(0), cells.centres(1)
    for footprint, block, values in filter(None, pieces):
        part = block.part_of(whole)
        weights = footprint.weights(x[block.columns], y[block.rows])
        total[part] += weights
        # A running mean stays exact where the fits agree, as at their limits.
        mean[part] += np.divide(weights, total[part], out=weights, where=weights > 0) * (values - mean[part])
    return mean
