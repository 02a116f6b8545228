"""Resampling arrays of one to three axes, besides any channels."""

import math
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, Samples, Shape, floats, positive, thread_count
from ._errors import SplineError, check_keywords

Boundary: TypeAlias = Literal["mirror", "periodic", "clamp", "zero"]


class Options(TypedDict, total=False):
    kernel: str
    boundary: Boundary
    channels: bool
    alpha: bool
    no_data: float | None
    threads: int | None


class _Job:
    def __init__(self, array: ArrayLike, options: Options) -> None:
        check_keywords(options, Options)
        alpha, self.no_data = bool(options.get("alpha")), options.get("no_data")
        channels = alpha or bool(options.get("channels"))
        self.how = _core.Resampling(
            options.get("kernel"), options.get("boundary", "mirror"), channels, alpha, self.no_data
        )
        self.threads = thread_count(options.get("threads"))
        self.samples = Samples(array)
        self.array = self.samples.array
        if alpha:
            self.samples.check_alpha()
        axes = self.array.ndim - channels
        if not 1 <= axes <= 3:
            raise SplineError(f"the array must have 1 to 3 axes besides channels, but has the shape {self.array.shape}")
        self.lengths, self.channels = self.array.shape[:axes], self.array.shape[axes:]

    def for_each_axis(self, name: str, given: ArrayLike) -> Floats:
        found = floats(name, given)
        if found.shape not in ((), (len(self.lengths),)):
            raise SplineError(f"{name} must be a number, or one for each of {len(self.lengths)} axes, not {given!r}")
        return np.broadcast_to(found, len(self.lengths))

    def checked(self, name: str, lengths: Sequence[int]) -> Shape:
        if np.shape(lengths) != (len(self.lengths),):
            raise SplineError(f"{name} must have a length for each of {len(self.lengths)} axes, not {lengths!r}")
        return tuple(positive("a length", length) for length in lengths)

    def empty(self, lengths: Shape) -> NDArray[Any]:
        return self.samples.empty(lengths + self.channels)

    def finished(self, out: NDArray[Any]) -> NDArray[Any]:
        return self.samples.restored(out, self.no_data)


def zoom(
    array: ArrayLike,
    scale: ArrayLike | None = None,
    *,
    size: Sequence[int] | None = None,
    antialias: bool = True,
    tension: Literal["auto"] | ArrayLike | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """Scales an array, with its outer edges kept in place, as `ndimage.zoom(grid_mode=True)` does.

    The result has the array's type; integers are rounded and clamped.

    scale: one factor, or one for each axis. Or give `size`: (width, height), which is the shape reversed.
    antialias: filter before shrinking.
    tension: enlarge by splines in tension, which do not ring at edges: "auto", a number, or one for each sample.

    All five resampling functions take these:

    kernel: "uniform:N", the B-spline of degree 0 to 7; "bandlimited:N", "markov", "omoms:3" or "knots:X0,X1,…".
        The default is "uniform:3".
    boundary: how the samples go on: "mirror", the default, "periodic", "clamp" or "zero".
    channels: the last axis holds channels, as in a colour image.
    alpha: so it does, and the last of them is opacity.
    no_data: a value that marks missing samples, as NaN always does.

    >>> sp.zoom([0.0, 4.0], 2, kernel="uniform:1", boundary="clamp")
    array([0., 1., 3., 4.])
    >>> sp.zoom(np.zeros((40, 60, 3), np.uint8), 0.5, channels=True).shape
    (20, 30, 3)
    """
    job = _Job(array, options)
    if size is not None and scale is None:
        lengths = job.checked("size", size)[::-1]
    elif scale is not None and size is None:
        factors = job.for_each_axis("scale", scale)
        if not np.all((factors > 0) & (factors < 2**31)):
            raise SplineError(f"the scale is {scale}; it must be positive, and below 2³¹")
        lengths = job.checked("scale", [max(1, math.floor(length + 0.5)) for length in factors * job.lengths])
    else:
        raise SplineError("give either scale or size")
    pull = None if tension is None else np.require(tension, np.float32, "A") if np.ndim(tension) else str(tension)
    job.how.resize(job.array, lengths, bool(antialias), pull, out := job.empty(lengths), job.threads)
    return job.finished(out)


def rotate(array: ArrayLike, degrees: float, **options: Unpack[Options]) -> NDArray[Any]:
    """Turns the first two axes counter-clockwise about their centre, as `ndimage.rotate(reshape=False)` does.

    A third axis holds channels, unless `channels=False` makes it a volume whose last two axes turn. `zoom` has the
    options.

    >>> sp.rotate(np.array([[1, 2], [3, 4]], np.uint8), 90)
    array([[2, 4],
           [1, 3]], dtype=uint8)
    """
    options.setdefault("channels", np.ndim(array) == 3)
    job = _Job(array, options)
    job.how.rotate(job.array, degrees, out := job.empty(job.lengths), job.threads)
    return job.finished(out)


def shift(array: ArrayLike, by: ArrayLike, **options: Unpack[Options]) -> NDArray[Any]:
    """Moves the content towards higher indices, `by` so many samples along each axis. `zoom` has the options.

    >>> sp.shift([0.0, 2.0, 4.0], 0.5, kernel="uniform:1", boundary="clamp")
    array([0., 1., 3.])
    """
    job = _Job(array, options)
    job.how.shift(job.array, job.for_each_axis("by", by).tolist(), out := job.empty(job.lengths), job.threads)
    return job.finished(out)


def affine_transform(
    array: ArrayLike,
    matrix: ArrayLike,
    offset: ArrayLike = 0.0,
    output_shape: Sequence[int] | None = None,
    **options: Unpack[Options],
) -> NDArray[Any]:
    """The result at index i is the array at `matrix` @ i + `offset`. A flat matrix is a diagonal.

    Nothing is filtered first. `zoom` has the options.

    >>> sp.affine_transform(np.array([[1, 2], [3, 4]], np.uint8), [[0, 1], [1, 0]])
    array([[1, 3],
           [2, 4]], dtype=uint8)
    """
    job = _Job(array, options)
    square = floats("matrix", matrix)
    square = np.diag(square) if square.ndim == 1 else square
    if square.shape != (len(job.lengths),) * 2:
        raise SplineError(f"the matrix must have the shape {(len(job.lengths),) * 2}, not {square.shape}")
    lengths = job.lengths if output_shape is None else job.checked("output_shape", output_shape)
    offsets = job.for_each_axis("offset", offset).tolist()
    job.how.affine(job.array, square, offsets, lengths, out := job.empty(lengths), job.threads)
    return job.finished(out)


def map_coordinates(array: ArrayLike, coordinates: ArrayLike, **options: Unpack[Options]) -> NDArray[Any]:
    """The array's values between its samples. The first axis of `coordinates` has an entry for each of its axes.

    `zoom` has the options.

    >>> sp.map_coordinates([[0.0, 1.0], [10.0, 11.0]], [[0.5, 1], [0, 0.5]], kernel="uniform:1")
    array([ 5. , 10.5])
    """
    job = _Job(array, options)
    at = floats("coordinates", coordinates)
    if at.shape[:1] != (len(job.lengths),):
        raise SplineError(f"the first axis of coordinates must have {len(job.lengths)} entries, not {at.shape}")
    points = at.reshape(len(at), math.prod(at.shape[1:])).T
    job.how.sample(job.array, points, out := job.samples.empty((len(points), math.prod(job.channels))), job.threads)
    return job.finished(out).reshape(at.shape[1:] + job.channels)
