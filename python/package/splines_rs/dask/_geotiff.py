"""A lazy grid as GeoTIFF tiles."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import dask.array as da
import dask.base
import numpy as np
from dask.delayed import delayed
from numpy.typing import NDArray

from .. import _core
from .._errors import SplineError
from .._saved import PathLike, write_whole

if TYPE_CHECKING:
    import xarray as xr


def to_geotiff(
    grid: "xr.DataArray", folder: PathLike, *, crs: str | None = None, compress: Literal["none", "deflate"] = "none"
) -> list[Path]:
    """Computes a grid that was made with `xarray=True`, and writes each chunk to `folder`/tile-ROW-COLUMN.tif.

    Every worker must see the folder. Each file is whole or absent, and knows its place; `gdalbuildvrt` joins them.
    They hold float32 if the grid does, and otherwise float64. `crs`, such as "EPSG:32616", only labels them.

    >>> import splines_rs.dask
    >>> plane = sp.Tps([[0, 0], [1, 0], [0, 1]], [0, 1, 0], smoothing=0)
    >>> lazy = splines_rs.dask.grid(plane, (0, 0, 200, 100), cell=1, chunks=100, xarray=True)
    >>> [path.name for path in splines_rs.dask.to_geotiff(lazy, "tiles", crs="EPSG:32616")]
    ['tile-0-0.tif', 'tile-0-1.tif']
    """
    if not hasattr(grid, "dims"):
        raise TypeError("a GeoTIFF needs the cells' coordinates; make the grid with xarray=True")
    if grid.ndim not in (2, 3) or not grid.size:
        raise SplineError(f"the grid must be (row, column) or (output, row, column), not {grid.shape}")
    if compress not in ("none", "deflate"):
        raise SplineError(f'compress: expected "none" or "deflate", found {compress!r}')
    (left, across), (top, down) = _edge_and_step(grid, 0), _edge_and_step(grid, 1)
    encode = partial(_encoded, cell=(across, down), crs=crs, compress=compress == "deflate")
    # What is wrong with the arguments shows before any work.
    encode(np.zeros((1, 1, 1)), (left, top))

    values = da.asarray(grid.data).astype(np.float32 if grid.dtype == np.float32 else np.float64)
    bands = (values if grid.ndim == 3 else values[np.newaxis]).rechunk({0: -1})
    rows, columns = ([0, *accumulate(lengths)] for lengths in bands.chunks[1:])
    home, tasks = Path(folder).resolve(), {}
    for (row, column), block in np.ndenumerate(bands.to_delayed()[0]):
        path, corner = home / f"tile-{row}-{column}.tif", (left + columns[column] * across, top + rows[row] * down)
        tasks[path] = delayed(partial(_write, path, partial(encode, corner=corner)))(block)
    if stale := set(home.glob("tile-*.tif")) - tasks.keys():
        raise FileExistsError(f"{min(stale)} is a tile of another grid; remove those, or choose another folder")
    home.mkdir(parents=True, exist_ok=True)
    dask.base.compute(*tasks.values())
    return list(tasks)


def _edge_and_step(grid: "xr.DataArray", axis: int) -> tuple[float, float]:
    """Along x or y. A slice of the grid has other coordinates than its attributes say."""
    name = grid.dims[-1 - axis]
    if name not in grid.coords:
        raise SplineError(f"the grid has no coordinates along {name}")
    centres, stated = grid[name].to_numpy(), grid.attrs.get("res", (np.nan, np.nan))[axis]
    measured = (centres[-1] - centres[0]) / (len(centres) - 1) if len(centres) > 1 else (stated, -stated)[axis]
    # The stated step has no rounding in it.
    for step in (np.copysign(stated, measured), measured):
        if np.all(np.abs(centres[0] + step * np.arange(len(centres)) - centres) <= 1e-4 * abs(step)):
            return float(centres[0] - step / 2), float(step)
    raise SplineError(f"the cells are not evenly spaced along {name}")


def _encoded(
    bands: NDArray[Any], corner: Sequence[float], cell: Sequence[float], crs: str | None, compress: bool
) -> bytes:
    """A task cannot name the compiled function itself, since that does not pickle."""
    return _core.geotiff(bands, corner, cell, crs, compress)


def _write(path: Path, encode: Callable[[NDArray[Any]], bytes], bands: NDArray[Any]) -> None:
    write_whole(path, encode(np.moveaxis(bands, 0, -1)))
