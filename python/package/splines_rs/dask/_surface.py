"""A surface through more points than one fit can take."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

import dask.array as da
import dask.base
import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.delayed import Delayed, delayed
from numpy.typing import ArrayLike

from .._arrays import positive
from .._cells import Cells
from .._errors import SplineError, check_keywords, warn
from .._surface import Anisotropy, Surface
from . import _surroundings
from ._blend import Block, Fit, blended
from ._choice import Choice, choose
from ._footprint import widest_support
from ._grid import Chunks, grid
from ._points import COLUMNS, Census, points_of
from ._tiling import Box, Tiling

if TYPE_CHECKING:
    import xarray as xr

LEAST_TILE_POINTS = 2000
# The sample has so many points in a full tile, which tells its count to 5%; and at least one in so many of all.
SAMPLED = 400
FAN_IN = 8


class Options(TypedDict, total=False):
    size: Sequence[int] | None
    cell: float | None
    chunks: Chunks
    tile_points: int
    tolerance: float
    kernel: str | None
    smoothing: str | float | None
    anisotropy: Anisotropy
    robust: bool
    limits: tuple[float | None, float | None] | None


@overload
def surface(
    frame: dd.DataFrame,
    x: str = ...,
    y: str = ...,
    z: str = ...,
    bounds: ArrayLike | None = ...,
    *,
    xarray: Literal[False] = ...,
    **options: Unpack[Options],
) -> da.Array: ...


@overload
def surface(
    frame: dd.DataFrame,
    x: str = ...,
    y: str = ...,
    z: str = ...,
    bounds: ArrayLike | None = ...,
    *,
    xarray: Literal[True],
    **options: Unpack[Options],
) -> "xr.DataArray": ...


def surface(
    frame: dd.DataFrame,
    x: str = "x",
    y: str = "y",
    z: str = "z",
    bounds: ArrayLike | None = None,
    *,
    xarray: bool = False,
    **options: Unpack[Options],
) -> "da.Array | xr.DataArray":
    """A lazy grid of the surface through the columns `x`, `y` and `z` of a Dask DataFrame, of any length and order.

    The points are cut into overlapping tiles, which are fitted with one kernel and smoothing, and blended. The call
    reads the frame three times, to lay out the tiles and to make that choice; computing the result reads it once more.
    Rows with a gap are skipped, with a warning.

    bounds, size, cell, tolerance: as for `Surface.grid`.
    chunks: of the result; by default 2048 cells to a side.
    tile_points: about the most points in one fit, each of which takes 1 kB; by default 100,000. A frame with no more
        gets the one global `Surface`.
    kernel, smoothing, anisotropy, robust, limits: as for `Surface`.
    xarray: return a DataArray, with the cells' coordinates, and the choice in its attributes.

    >>> import dask.dataframe, pandas, splines_rs.dask
    >>> x, y = np.random.default_rng(0).random((2, 3000)) * 100
    >>> frame = dask.dataframe.from_pandas(pandas.DataFrame({"x": x, "y": y, "z": x + y}), npartitions=3)
    >>> splines_rs.dask.surface(frame, bounds=(0, 0, 100, 100), cell=50).compute().round()
    array([[100., 150.],
           [ 50., 100.]])
    """
    check_keywords(options, Options)
    columns = _columns(frame, [x, y, z])
    tile_points = positive("tile_points", options.get("tile_points", 100_000))
    if tile_points < LEAST_TILE_POINTS:
        raise SplineError(f"tile_points is {tile_points}; it must be at least {LEAST_TILE_POINTS}", value=tile_points)
    size, cell = options.get("size"), options.get("cell")
    chunks, tolerance = options.get("chunks", 2048), options.get("tolerance", 1e-6)
    if not 0 < tolerance < np.inf:
        raise SplineError(f"the tolerance is {tolerance}; it must be positive and finite", value=tolerance)
    fitting: dict[str, Any] = {name: options.get(name) for name in ("kernel", "smoothing", "robust", "limits")}
    fitting["anisotropy"] = options.get("anisotropy", "auto")
    cells = None if bounds is None else Cells.within(bounds, size, cell)

    partitions, rate = list(columns.to_delayed()), max(SAMPLED / tile_points, 1 / SAMPLED)
    census = Census.joined(list(dask.base.compute(*(delayed(Census.of)(part, rate) for part in partitions))))
    if census.skipped:
        warn(f"{census.skipped} of {census.count + census.skipped} rows have a gap or an infinity, and are skipped")
    if not census.count:
        raise SplineError(f"the frame has no rows with numbers for {x}, {y} and {z}")
    bounds = [*census.least, *census.most] if bounds is None else bounds
    cells = cells or Cells.within(bounds, size, cell)

    if census.count <= tile_points:
        points = np.concatenate(dask.base.compute(*map(delayed(points_of), partitions)))
        whole = Surface(points[:, :2], points[:, 2], **fitting)
        choice = Choice.of(whole.summaries)
        values = grid(whole, bounds, size, cell=cell, chunks=chunks, tolerance=tolerance)
    else:
        (left, top), (across, down), (width, height) = cells
        area = Box(left, top + height * down, left + width * across, top)
        # A box leaves out its upper edges.
        least, most = np.minimum(census.least, area[:2]), np.nextafter(np.maximum(census.most, area[2:]), np.inf)
        root = Box(*least.tolist(), *most.tolist())
        tiling = Tiling.of(root, census.sample, tile_points * rate, least_side=min(across, -down) / 16)
        surroundings = _survey(partitions, tiling)
        choice = choose(partitions, census.sample, rate, area, fitting)
        fit = partial(_fit, choice, fitting, cells, tolerance)
        fits = [
            (tile, delayed(partial(fit, tile))(part, surroundings)) for tile, part in _shuffled(columns, tiling, cells)
        ]
        values = blended(fits, cells, chunks)
    return cells.labelled(values, (y, x), x, y, z).assign_attrs(choice.attributes) if xarray else values


def _fit(
    choice: Choice,
    options: dict[str, Any],
    cells: Cells,
    tolerance: float,
    tile: Box,
    partition: pd.DataFrame,
    surroundings: _surroundings.Surroundings,
) -> Fit:
    return Fit.of(*choice.fit(partition, surroundings, tile, options), cells, tolerance)


def _columns(frame: dd.DataFrame, names: list[str]) -> dd.DataFrame:
    if not isinstance(frame, dd.DataFrame):
        raise TypeError(f"expected a Dask DataFrame, not {type(frame).__name__}; splines_rs.Surface takes arrays")
    if len(set(names)) < len(names):
        raise SplineError(f"x, y and z must be three columns, not {names}")
    for name in names:
        if name not in frame.columns:
            raise SplineError(f"no column is called {name!r}; give one of {list(frame.columns)}")
        if frame.dtypes[name].kind not in "biuf":
            raise TypeError(f"the column {name!r} must hold real numbers, not {frame.dtypes[name]}")
    columns: dd.DataFrame = frame[names]
    return columns


def _survey(partitions: list[Delayed], tiling: Tiling) -> Delayed:
    """It is computed now. Tiles that waited for it would all be in memory at once."""
    shared = delayed(tiling, traverse=False)
    sums = [delayed(_surroundings.binned)(partition, shared) for partition in partitions]
    while len(sums) > 1:
        sums = [delayed(_surroundings.joined)(*sums[first : first + FAN_IN]) for first in range(0, len(sums), FAN_IN)]
    surroundings: Delayed = delayed(_surroundings.Surroundings.of)(sums[0], shared).persist()
    return surroundings


def _shuffled(columns: dd.DataFrame, tiling: Tiling, cells: Cells) -> list[tuple[Box, Delayed]]:
    """Each tile that reaches a cell, with the points in its window."""
    tiles = {n: tile for n, tile in enumerate(tiling.tiles()) if all(Block.within(widest_support(tile), cells).shape)}
    route = partial(_routed, tiling=tiling, partition_of={number: index for index, number in enumerate(tiles)})
    routed = columns.map_partitions(route, meta=route(columns._meta))
    shuffled = routed.set_index("tile", divisions=list(range(len(tiles) + 1)))
    return list(zip(tiles.values(), shuffled.to_delayed(), strict=True))


def _routed(partition: pd.DataFrame, tiling: Tiling, partition_of: dict[int, int]) -> pd.DataFrame:
    shares = tiling.share_out(points_of(partition), with_margins=True)
    found = {partition_of[number]: points for number, _, points in shares if number in partition_of}
    routed = pd.DataFrame(np.concatenate([np.empty((0, 3)), *found.values()]), columns=COLUMNS)
    return routed.assign(tile=np.repeat(np.array([*found], np.int32), [len(points) for points in found.values()]))
