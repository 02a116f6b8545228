"""From whatever the caller has to the arrays that the compiled module takes. What fits already is not copied."""

import operator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import SplineError

Floats: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]

SAMPLE_TYPES = tuple(map(np.dtype, ("uint8", "uint16", "int16", "float32", "float64")))
# Up to so many queries, waking another thread takes longer than the work.
FEW_ROWS = 16


def floats(name: str, given: ArrayLike) -> Floats:
    """Dates and durations become days, from 1970-01-01, as in the programs. What is masked becomes NaN."""
    if np.ma.isMaskedArray(given):
        return np.where(np.ma.getmaskarray(given), np.nan, floats(name, np.ma.getdata(given)))
    kind = getattr(given, "dtype", None)
    has_zone = getattr(kind, "tz", None) is not None
    array = np.asarray(given, dtype="datetime64[us]" if has_zone else None)
    if array.dtype.kind == "O" and array.size:
        if hasattr(given, "columns"):
            frame: Any = given
            return np.column_stack([floats(name, frame[column]) for column in frame.columns])
        if hasattr(array.flat[0], "isoformat"):
            array = _dates(array)
    if array.dtype.kind == "M":
        array = array - np.datetime64(0, "D")
    if array.dtype.kind == "m":
        array = array / np.timedelta64(1, "D")
    if array.dtype.kind not in "biufO":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        array = np.asarray(array, np.float64)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    return array if array.flags.aligned else array.copy()


def _dates(objects: NDArray[Any]) -> NDArray[Any]:
    """In UTC, where they have a zone."""
    naive = [d.replace(tzinfo=None) - d.utcoffset() if getattr(d, "tzinfo", None) else d for d in objects.flat]
    return np.array(naive, "datetime64[us]").reshape(objects.shape)


def column(name: str, given: ArrayLike) -> Floats:
    array = floats(name, given)
    if array.ndim == 1 or array.shape[1:] == (1,):
        return array.reshape(-1)
    raise SplineError(f"{name} must have one axis, but has the shape {array.shape}")


def table(name: str, given: ArrayLike) -> Floats:
    """A flat list is one column."""
    array = floats(name, given)
    if array.ndim not in (1, 2):
        raise SplineError(f"{name} must have a row for each point, but has the shape {array.shape}")
    return array[:, np.newaxis] if array.ndim == 1 else array


def rows(name: str, given: ArrayLike, width: int) -> tuple[Floats, Shape]:
    """Points whose coordinates are along the last axis, as a table, and the shape of the other axes."""
    array = floats(name, given)
    if width == 1 and array.shape[1:] != (1,):
        array = array[..., np.newaxis]
    if array.shape[-1:] != (width,):
        raise SplineError(f"the last axis of {name} must have {width} numbers, but its shape is {array.shape}")
    return array.reshape(-1, width), array.shape[:-1]


def shaped(results: Floats, shape: Shape, is_flat: bool) -> Floats:
    """From (point, output, ...) to the queries' `shape`. Flat values have no axis of outputs, and one is a scalar."""
    return results.reshape(shape + results.shape[1 + is_flat :])[()]


def numbers(name: str, given: ArrayLike, count: int) -> list[float]:
    array = floats(name, given)
    if array.shape != (count,):
        raise SplineError(f"{name} must be {count} numbers, not {given!r}")
    return [float(number) for number in array]


def pair(name: str, given: tuple[float | None, float | None] | None) -> list[float] | None:
    """A least and a greatest value, of which either may be None."""
    if given is None:
        return None
    least, most = given
    return numbers(name, [-np.inf if least is None else least, np.inf if most is None else most], 2)


def positive(name: str, given: Any) -> int:
    try:
        count = operator.index(given)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {given!r}") from None
    if not 1 <= count < 2**31:
        raise SplineError(f"{name} is {count}; it must be from 1 to {2**31 - 1}", value=count)
    return count


def thread_count(threads: int | None, queries: int = FEW_ROWS + 1) -> int | None:
    count = None if threads is None else positive("threads", threads)
    return count if queries > FEW_ROWS else 1


class Samples:
    """An image in a type that the libraries compute in, and the way back to its own."""

    def __init__(self, given: ArrayLike) -> None:
        array = floats("the array", given) if np.ma.is_masked(given) else np.asarray(given)
        self._own: np.dtype[Any] = array.dtype.newbyteorder("=")
        if self._own.kind not in "biuf":
            raise TypeError(f"the array must hold real numbers, not {array.dtype}")
        wider = np.float32 if self._own.itemsize <= 2 else np.float64
        self.array: NDArray[Any] = np.require(array, self._own if self._own in SAMPLE_TYPES else wider, "A")

    def check_alpha(self) -> None:
        if self._own.kind != "f" and self._own not in SAMPLE_TYPES:
            raise TypeError(f"opacity must be uint8, uint16, int16 or a float, not {self._own}")

    def empty(self, shape: Shape) -> NDArray[Any]:
        return np.empty(shape, self.array.dtype)

    def restored(self, result: NDArray[Any], no_data: float | None) -> NDArray[Any]:
        """Integers are rounded and clamped, as the libraries do it."""
        if self._own.kind == "f" or self._own == result.dtype:
            return result.astype(self._own, copy=False)
        least, most = (0, 1) if self._own.kind == "b" else (np.iinfo(self._own).min, np.iinfo(self._own).max)
        # The greatest 64-bit integer rounds up to a float that does not fit.
        top = float(most) if float(most) == most else np.nextafter(float(most), 0)
        filled = np.nan_to_num(result, copy=False, nan=0.0)
        whole = np.rint(filled).clip(least, top)
        if no_data is not None:
            # A value must not be rounded onto the mark of a gap.
            whole[(whole == no_data) & (filled != no_data)] += 1 if no_data < top else -1
        restored: NDArray[Any] = whole.astype(self._own)
        return restored
