"""What a thin-plate spline and a surface share, once they are fitted."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, Shape, floats, rows, shaped, thread_count
from ._cells import Cells
from ._errors import SplineError
from ._saved import PathLike, Pickled, write_whole

if TYPE_CHECKING:
    import xarray as xr

Mask: TypeAlias = Literal["none", "auto", "hull"] | float


def read_model(path: PathLike) -> _core.Surface:
    try:
        return _core.Surface.from_file(Path(path).read_bytes())
    except SplineError as error:
        raise SplineError(f"{path}: {error}") from None


class Field(Pickled):
    _compiled = _core.Surface
    _kept = ("is_flat",)
    _model: _core.Surface
    _is_flat: bool

    @classmethod
    def _around(cls, model: _core.Surface) -> Self:
        field = cls.__new__(cls)
        field._model, field._is_flat = model, len(model.names()[2]) == 1
        return field

    def save(self, path: PathLike) -> None:
        """Writes the model file of `splines fit`, which `load`, `splines predict` and `splines grid` read."""
        write_whole(path, self._model.to_json())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self.outputs)} over {', '.join(self.inputs)}>"

    @property
    def inputs(self) -> list[str]:
        """The names of the coordinates."""
        return self._model.names()[0]

    @property
    def outputs(self) -> list[str]:
        """The names of the values."""
        return self._model.names()[2]

    def __call__(self, points: ArrayLike, covariates: ArrayLike | None = None, *, threads: int | None = None) -> Floats:
        """The values at `points`, whose last axis holds the coordinates. A frame's columns are found by name.

        A surface with covariates needs them too: as further columns, or as `covariates`.

        >>> plane = sp.Tps([[0, 0], [1, 0], [0, 1]], [1, 3, 2], smoothing=0)
        >>> plane([[1, 1], [2, 0]]).round(9)
        array([4., 5.])
        """
        at, shape = self._queries(points, covariates)
        out = np.empty((len(at), len(self.outputs)))
        self._model.eval(at, out, thread_count(threads, len(at)))
        return shaped(out, shape, self._is_flat)

    def gradient(self, points: ArrayLike, covariates: ArrayLike | None = None, *, threads: int | None = None) -> Floats:
        """The derivatives by each coordinate and covariate, along a further last axis.

        >>> sp.Tps([[0, 0], [1, 0], [0, 1]], [1, 3, 2], smoothing=0).gradient([5, 5]).round(9)
        array([2., 1.])
        """
        at, shape = self._queries(points, covariates)
        return shaped(self._model.gradient(at, thread_count(threads, len(at))), shape, self._is_flat)

    def std_error(
        self, points: ArrayLike, covariates: ArrayLike | None = None, *, threads: int | None = None
    ) -> Floats:
        """The standard error of the values, without the noise. Each call solves again, so pass all points at once.

        >>> near, far = sp.Surface([0, 1, 2, 3, 4], [3, 5, 4, 7, 6]).std_error([2, 20])
        >>> bool(near < far)
        True
        """
        at, shape = self._queries(points, covariates)
        return shaped(self._model.std_error(at, thread_count(threads)), shape, self._is_flat)

    def leave_one_out(self, *, threads: int | None = None) -> Floats:
        """Each row's prediction from the others; NaN where they determine none.

        >>> sp.Tps([0, 1, 2, 3], [0, 1, 9, 3], smoothing=0).leave_one_out()[2].round(9)
        np.float64(2.0)
        """
        found = self._model.leave_one_out(thread_count(threads))
        return shaped(found, (len(found),), self._is_flat)

    @overload
    def grid(
        self,
        bounds: ArrayLike | None = ...,
        size: Sequence[int] | None = ...,
        *,
        cell: float | None = ...,
        tolerance: float = ...,
        mask: Mask = ...,
        covariates: ArrayLike | None = ...,
        xarray: Literal[False] = ...,
        threads: int | None = ...,
    ) -> Floats: ...

    @overload
    def grid(
        self,
        bounds: ArrayLike | None = ...,
        size: Sequence[int] | None = ...,
        *,
        cell: float | None = ...,
        tolerance: float = ...,
        mask: Mask = ...,
        covariates: ArrayLike | None = ...,
        xarray: Literal[True],
        threads: int | None = ...,
    ) -> "xr.DataArray": ...

    def grid(
        self,
        bounds: ArrayLike | None = None,
        size: Sequence[int] | None = None,
        *,
        cell: float | None = None,
        tolerance: float = 1e-6,
        mask: Mask = "none",
        covariates: ArrayLike | None = None,
        xarray: bool = False,
        threads: int | None = None,
    ) -> "Floats | xr.DataArray":
        """The values at the centres of cells, far sooner than by a call, with the shape (height, width).

        The first input runs along the columns, and the first row is at the top. Several outputs are a further first
        axis.

        bounds: the outer edges (x_min, y_min, x_max, y_max). The default is the data's box.
        size: (width, height). Or give `cell`, the side of square cells; x_max and y_min then move out to fit whole
            ones. The default is 1000 square cells on the longer side.
        tolerance: no cell differs from a call by more than this share of the values' range.
        mask: cells become NaN outside what the data surround or nearly touch ("auto"), outside their convex "hull", or
            further than this distance from them, which on the sphere is in degrees.
        covariates: their values in each cell, as (height, width) or (covariate, height, width). NaN gives NaN.
        xarray: return a DataArray with the cells' coordinates.

        >>> plane = sp.Tps([[0, 0], [1, 0], [0, 1]], [0, 1, 10], smoothing=0)
        >>> plane.grid((0, 0, 3, 2), size=(3, 2)).round(6)
        array([[15.5, 16.5, 17.5],
               [ 5.5,  6.5,  7.5]])
        >>> plane.grid((0, 0, 3, 2), cell=1, xarray=True).sel(x=2.5, y=0.5).round(6).item()
        7.5
        """
        cells = self._cells(bounds, size, cell)
        layers = None if covariates is None else floats("covariates", covariates)
        values = self._window(
            cells, (0, 0), cells.shape, self._tolerance(tolerance), layers, thread_count(threads), mask
        )
        return self._labelled(cells, values) if xarray else values

    def _queries(self, points: Any, covariates: ArrayLike | None) -> tuple[Floats, Shape]:
        inputs, extras, _ = self._model.names()
        names = inputs + extras if covariates is None else inputs
        at, shape = rows("points", _by_name(points, names), len(names))
        if covariates is None:
            return at, shape
        extra = floats("covariates", _by_name(covariates, extras))
        if not extras or extra.size != len(at) * len(extras) or extra.shape[: len(shape)] != shape:
            raise SplineError(f"expected covariates of the shape {(*shape, len(extras))}, found {extra.shape}")
        return np.hstack([at, extra.reshape(len(at), len(extras))]), shape

    def _cells(self, bounds: ArrayLike | None, size: Sequence[int] | None, cell: float | None) -> Cells:
        if len(self.inputs) != 2:
            raise SplineError(f"a grid needs 2 coordinates, and this model has {len(self.inputs)}")
        if bounds is None:
            places = self._stations()
            bounds = [*places.min(axis=0), *places.max(axis=0)]
        return Cells.within(bounds, size, cell)

    def _set_aside(self) -> list[tuple[int, int | None]]:
        return self._model.suspects() if self._model.is_robust() else []

    def _stations(self) -> Floats:
        strays = [row for row, output in self._set_aside() if output is None]
        return np.delete(self._model.points()[:, :2], strays, axis=0)

    def _tolerance(self, tolerance: float) -> float:
        """A blunder that was set aside must not widen it."""
        if not (aside := [row for row, _ in self._set_aside()]):
            return tolerance
        values = self._model.values()
        kept, whole = np.ptp(np.delete(values, aside, axis=0), axis=0), np.ptp(values, axis=0)
        return tolerance * float(np.min(kept[kept > 0] / whole[kept > 0], initial=1.0))

    def _check_covariates(self, given: Shape | None, shape: tuple[int, int]) -> None:
        count = len(self._model.names()[1])
        if given not in {(count, *shape), None if count == 0 else shape if count == 1 else ()}:
            raise SplineError(f"expected covariates of the shape {(count, *shape)}, found {given}")

    def _window(
        self,
        cells: Cells,
        first: tuple[int, int],
        shape: tuple[int, int],
        tolerance: float,
        covariates: Floats | None,
        threads: int | None,
        mask: Mask = "none",
    ) -> Floats:
        """`first` and `shape` are in rows and columns."""
        self._check_covariates(None if covariates is None else covariates.shape, shape)
        out = np.empty((len(self.outputs), *shape))
        layers = np.empty((0, *shape)) if covariates is None else covariates.reshape(-1, *shape)
        self._model.grid(cells, (first[1], first[0]), tolerance, layers, out, threads)
        if mask != "none":
            _core.blank(self._stations(), self._model.is_lonlat(), mask, cells, (first[1], first[0]), out)
        return out[0] if self._is_flat else out

    def _labelled(self, cells: Cells, values: Any) -> "xr.DataArray":
        x, y = self.inputs
        if self._is_flat:
            return cells.labelled(values, (y, x), x, y, self.outputs[0])
        return cells.labelled(values, ("output", y, x), x, y).assign_coords(output=self.outputs)


def _by_name(given: Any, names: list[str]) -> Any:
    """Or else in order, unless a name shows that the order is another."""
    columns = list(getattr(given, "columns", ()))
    if names and set(names) <= set(columns):
        return given[names]
    if any(found in names and found != name for found, name in zip(columns, names, strict=False)):
        raise SplineError(f"expected the columns {names}, found {columns}")
    return given
