"""A lazy grid of one model."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from dask.delayed import delayed
from dask.sizeof import sizeof
from numpy.typing import ArrayLike

from .._arrays import Floats, floats
from .._cells import Cells
from .._field import Field, Mask
from .._surface import Surface, Tps

if TYPE_CHECKING:
    import xarray as xr

Chunks: TypeAlias = int | str | tuple[Any, Any]

BYTES_FOR_EACH_POINT = 200


@sizeof.register(Field)  # type: ignore[untyped-decorator]
def _size(model: Field) -> int:
    """Otherwise the scheduler would take a model for small, and send it about."""
    return BYTES_FOR_EACH_POINT * model._model.values().size


@overload
def grid(
    model: Tps | Surface,
    bounds: ArrayLike | None = ...,
    size: Sequence[int] | None = ...,
    *,
    cell: float | None = ...,
    chunks: Chunks = ...,
    tolerance: float = ...,
    mask: Mask = ...,
    covariates: ArrayLike | None = ...,
    xarray: Literal[False] = ...,
) -> da.Array: ...


@overload
def grid(
    model: Tps | Surface,
    bounds: ArrayLike | None = ...,
    size: Sequence[int] | None = ...,
    *,
    cell: float | None = ...,
    chunks: Chunks = ...,
    tolerance: float = ...,
    mask: Mask = ...,
    covariates: ArrayLike | None = ...,
    xarray: Literal[True],
) -> "xr.DataArray": ...


def grid(
    model: Tps | Surface,
    bounds: ArrayLike | None = None,
    size: Sequence[int] | None = None,
    *,
    cell: float | None = None,
    chunks: Chunks = 2048,
    tolerance: float = 1e-6,
    mask: Mask = "none",
    covariates: ArrayLike | None = None,
    xarray: bool = False,
) -> "da.Array | xr.DataArray":
    """`model.grid` as a lazy array, whose cells have the same bits whatever the `chunks`. Covariates may be lazy too.

    >>> import splines_rs.dask
    >>> plane = sp.Tps([[0, 0], [1, 0], [0, 1]], [0, 1, 0], smoothing=0)
    >>> huge = splines_rs.dask.grid(plane, (0, 0, 1e5, 1e5), cell=1)
    >>> huge.shape, huge[0, :3].compute().round(6)
    ((100000, 100000), array([0.5, 1.5, 2.5]))
    """
    cells, tolerance = model._cells(bounds, size, cell), model._tolerance(tolerance)
    planes = chunks_of(cells, chunks)
    model._check_covariates(None if covariates is None else np.shape(covariates), cells.shape)
    extras = len(model._model.names()[1])
    # Planning finds what is wrong with the arguments, before there is a graph.
    model._window(cells, (0, 0), (1, 1), tolerance, np.zeros((extras, 1, 1)), 1, mask)

    arguments: list[Any] = [delayed(model, traverse=False), None]
    if covariates is not None:
        layers = da.asarray(covariates).reshape(extras, *cells.shape).rechunk((-1, *planes))
        arguments += [layers, "cij"]
    else:
        arguments += [None, None]
    rows, columns = (da.arange(sum(lengths), chunks=(lengths,)) for lengths in planes)
    values: da.Array = da.blockwise(
        partial(_chunk, cells, tolerance, mask),
        "ij" if model._is_flat else "oij",
        *(rows, "i", columns, "j", *arguments),
        new_axes={} if model._is_flat else {"o": len(model.outputs)},
        concatenate=True,
        align_arrays=False,
        token="spline-grid",
        meta=np.empty((0,) * (3 - model._is_flat)),
    )
    return model._labelled(cells, values) if xarray else values


def chunks_of(cells: Cells, chunks: Chunks) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The heights and the widths."""
    heights, widths = normalize_chunks(chunks, cells.shape, dtype=np.float64)
    return heights, widths


def _chunk(
    cells: Cells, tolerance: float, mask: Mask, rows: Any, columns: Any, model: Field, covariates: Any
) -> Floats:
    layers = None if covariates is None else floats("covariates", covariates)
    return model._window(cells, (int(rows[0]), int(columns[0])), (len(rows), len(columns)), tolerance, layers, 1, mask)
