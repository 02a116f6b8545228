"""Georeferencing and registering images."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, Samples, rows, table, thread_count
from ._cells import Cells
from ._errors import SplineError, check_keywords, listed, warn
from ._saved import Pickled

if TYPE_CHECKING:
    import xarray as xr


class Options(TypedDict, total=False):
    cell: float | None
    target: Literal["map", "image"]
    kernel: str
    tolerance: float
    alpha: bool
    add_alpha: bool
    no_data: float | None
    antialias: bool
    threads: int | None


class Warp(Pickled):
    """A smooth map of the plane through control points, as in `splines warp` and `gdalwarp -tps`.

    pixels: (n, 2), to the right and down from the image's top left corner. The first pixel's centre is (0.5, 0.5).
    places: (n, 2), the x and y where they belong.
    smoothing: "none", "gcv", "reml" or λ.

    >>> warp = sp.Warp([[0, 0], [4, 0], [0, 2]], [[100, 50], [140, 50], [100, 30]])
    >>> warp([2, 1]).round(9), warp.inverse([120, 40]).round(9)
    (array([120.,  40.]), array([2., 1.]))
    """

    _compiled = _core.Warp
    _model: _core.Warp

    def __init__(
        self, pixels: ArrayLike, places: ArrayLike, smoothing: str | float = "none", *, threads: int | None = None
    ) -> None:
        sources, targets = table("pixels", pixels), table("places", places)
        self._model = _core.Warp.fit(sources, targets, str(smoothing), thread_count(threads))

    def __repr__(self) -> str:
        return f"<Warp of about {self._model.resolution():g} to a pixel>"

    def __call__(self, pixels: ArrayLike, *, threads: int | None = None) -> Floats:
        """The places of pixels. The last axis of both has two numbers."""
        return self._evaluate("pixels", pixels, False, threads)

    def inverse(self, places: ArrayLike, *, threads: int | None = None) -> Floats:
        """The pixels that a call takes to `places`, as closely as rounding allows."""
        return self._evaluate("places", places, True, threads)

    def leave_one_out(self, *, threads: int | None = None) -> Floats:
        """Each control point's place less the one that the others give it; NaN where they are collinear.

        >>> square = [[0, 0], [2, 0], [0, 2], [2, 2]]
        >>> sp.Warp([*square, [1, 1]], [*square, [1.5, 1]]).leave_one_out()[4].round(9) + 0
        array([0.5, 0. ])
        """
        return np.array(self._model.leave_one_out(thread_count(threads)))

    def bounds(self, shape: Sequence[int]) -> tuple[float, float, float, float]:
        """The box (x_min, y_min, x_max, y_max) of the places of an image with this `shape`."""
        left, bottom, right, top = self._model.bounds([0, 0, shape[1], shape[0]])
        return left, bottom, right, top

    @overload
    def apply(
        self,
        image: ArrayLike,
        bounds: ArrayLike | None = ...,
        size: Sequence[int] | None = ...,
        *,
        xarray: Literal[False] = ...,
        **options: Unpack[Options],
    ) -> NDArray[Any]: ...

    @overload
    def apply(
        self,
        image: ArrayLike,
        bounds: ArrayLike | None = ...,
        size: Sequence[int] | None = ...,
        *,
        xarray: Literal[True],
        **options: Unpack[Options],
    ) -> "xr.DataArray": ...

    def apply(
        self,
        image: ArrayLike,
        bounds: ArrayLike | None = None,
        size: Sequence[int] | None = None,
        *,
        xarray: bool = False,
        **options: Unpack[Options],
    ) -> "NDArray[Any] | xr.DataArray":
        """Warps an image of (row, column) or (row, column, channel) onto a grid. It warns where the map folds.

        A cell beyond the image holds `no_data`, or else NaN, or zero in an integer type.

        bounds, size, cell, xarray: as for `Surface.grid`. The default is the whole image, at about its own resolution.
        target: "map", where y runs up, or "image", where it runs down.
        tolerance: no cell is sampled further than this from its true pixel; by default 0.01.
        add_alpha: add a channel that is opaque within the image.
        kernel, alpha, no_data, antialias: as for `zoom`.

        >>> flip = sp.Warp([[0, 0], [3, 0], [0, 1]], [[3, 1], [0, 1], [3, 0]])
        >>> flip.apply(np.array([[10, 20, 30]], np.uint8))
        array([[30, 20, 10]], dtype=uint8)
        """
        check_keywords(options, Options)
        samples, threads = Samples(image), thread_count(options.get("threads"))
        shape = samples.array.shape
        if len(shape) not in (2, 3) or 0 in shape:
            raise SplineError(f"the image must be (row, column) or (row, column, channel), not {shape}")
        alpha, add_alpha = bool(options.get("alpha")), bool(options.get("add_alpha"))
        if alpha or add_alpha:
            samples.check_alpha()
        sampling = {
            "kernel": options.get("kernel", "uniform:3"),
            "tolerance": options.get("tolerance", 0.01),
            "alpha": alpha,
            "add_alpha": add_alpha,
            "no_data": options.get("no_data"),
            "antialias": bool(options.get("antialias", True)),
        }
        cells = self._cells(shape, bounds, size, options.get("cell"), options.get("target", "map"))
        layers = np.atleast_3d(samples.array)
        out = samples.empty((*cells.shape, layers.shape[2] + (add_alpha and not alpha)))
        self._model.apply(layers, cells, sampling, out, threads)
        if folds := self._model.folds([0, 0, shape[1], shape[0]], threads):
            (pixel, line), nearest = folds[0]
            warn(f"the image folds near pixel ({pixel:.1f}, {line:.1f}); check the points {listed(nearest)}, or smooth")
        out = samples.restored(out[..., 0] if len(shape) == 2 and out.shape[2] == 1 else out, options.get("no_data"))
        return cells.labelled(out, ("y", "x", "band")[: out.ndim], "x", "y") if xarray else out

    def _cells(
        self,
        shape: Sequence[int],
        bounds: ArrayLike | None,
        size: Sequence[int] | None,
        cell: float | None,
        target: str,
    ) -> Cells:
        if target not in ("map", "image"):
            raise SplineError(f'target: expected "map" or "image", found {target!r}')
        if size is None and cell is None:
            cell = float(f"{self._model.resolution():.8e}")
        if bounds is None:
            bounds = self.bounds(shape)
            if size is None:
                # A sliver that is only rounding gets no column or row of its own.
                left, bottom, right, top = bounds
                sliver = 1e-8 * max(right - left, top - bottom) + 1e-6 * self._model.resolution()
                bottom, top = (bottom + sliver, top) if target == "map" else (bottom, top - sliver)
                bounds = left, bottom, right - sliver, top
        return Cells.within(bounds, size, cell, y_up=target == "map")

    def _evaluate(self, name: str, points: ArrayLike, is_inverse: bool, threads: int | None) -> Floats:
        at, shape = rows(name, points, 2)
        out = np.empty((len(at), 2))
        self._model.eval(at, is_inverse, out, thread_count(threads, len(at)))
        return out.reshape(*shape, 2)
