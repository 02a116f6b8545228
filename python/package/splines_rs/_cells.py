"""Where a grid's cells lie."""

import math
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, numbers, positive
from ._errors import SplineError

if TYPE_CHECKING:
    import xarray

DEFAULT_LONGER_SIDE = 1000


class Cells(NamedTuple):
    """Each is along x, then y. The corner is the outer one of the first cell, and the steps have signs."""

    corner: tuple[float, float]
    step: tuple[float, float]
    size: tuple[int, int]

    @classmethod
    def within(cls, bounds: ArrayLike, size: Sequence[int] | None, cell: float | None, y_up: bool = True) -> Self:
        """As `--bounds` with `--size` or `--cell`."""
        left, bottom, right, top = edges = numbers("bounds", bounds, 4)
        sides = right - left, top - bottom
        if not all(0 < side < math.inf for side in sides):
            raise SplineError(f"the bounds {edges} have no area; give (x_min, y_min, x_max, y_max)")
        if size is None:
            side = max(sides) / DEFAULT_LONGER_SIDE if cell is None else float(cell)
            if not (0 < side < math.inf and max(sides) / side < 2**31):
                raise SplineError(f"the cell is {side}; it must be positive, and give under 2³¹ to a side", value=side)
            # A side that is a whole number of cells but for rounding gets no further one.
            slack = 4 * sys.float_info.epsilon * max(map(abs, edges))
            width, height = (max(1, math.ceil((length - slack) / side)) for length in sides)
            across = down = side
        elif cell is not None:
            raise SplineError("give size or cell, not both")
        elif np.shape(size) != (2,):
            raise SplineError(f"size must be (width, height), not {size!r}")
        else:
            width, height = positive("the width", size[0]), positive("the height", size[1])
            across, down = sides[0] / width, sides[1] / height
        return cls((left, top if y_up else bottom), (across, -down if y_up else down), (width, height))

    @property
    def shape(self) -> tuple[int, int]:
        return self.size[1], self.size[0]

    def centres(self, axis: int) -> Floats:
        return self.corner[axis] + (np.arange(self.size[axis], dtype=np.float64) + 0.5) * self.step[axis]

    def labelled(self, values: Any, dims: Sequence[str], x: str, y: str, name: str | None = None) -> "xarray.DataArray":
        """`x` and `y` are among `dims`."""
        try:
            import xarray
        except ImportError as error:
            raise ImportError("xarray=True needs xarray: pip install xarray") from error
        coords = {y: self.centres(1), x: self.centres(0)}
        return xarray.DataArray(values, coords, dims, name, attrs={"res": [abs(step) for step in self.step]})
