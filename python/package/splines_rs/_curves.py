"""Curves along a line, and round a circle."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, column, floats, numbers, pair, shaped, table, thread_count
from ._errors import SplineError, warn
from ._saved import Pickled

TURN = 360.0


class Extremum(NamedTuple):
    """A local maximum or minimum. The curve holds its `value` from `position` to `until`."""

    position: float
    until: float
    value: float
    is_maximum: bool


class _OfOneInput(Pickled):
    _model: _core.Curve | _core.Ring
    _is_flat: bool

    @property
    def smoothing(self) -> list[float]:
        """The λ of each output. It is empty without smoothing."""
        return [smoothing for smoothing, _ in self._model.smoothings()]

    @property
    def edf(self) -> list[float]:
        """The effective degrees of freedom of each output. It is empty without smoothing."""
        return [edf for _, edf in self._model.smoothings()]

    def _evaluate(self, at: Floats, derivative: int, threads: int | None) -> Floats:
        # The libraries are fastest where each output is in one piece.
        out = np.empty((at.size, self._model.outputs()), order="F")
        self._model.eval(at.reshape(-1), derivative, out, thread_count(threads, at.size // 64))
        return out


class Curve(_OfOneInput):
    """A spline in tension, as `splines curve` makes it. By default it keeps the shape of its data.

    t: (n,) ascending numbers or dates. Dates count days, also in derivatives and integrals.
    y: (n,), or (n, outputs).
    tension: "auto"; a number in units of 1/t, where 0 is the cubic spline; or one for each interval.
    peaks: whether automatic tension lets the curve pass beyond its data: where they resolve a smooth peak ("auto"),
        "never", or "free".
    ends: "natural", "periodic", or the two slopes.
    outside: what lies beyond the data: an "error", or "clamp", "linear", "periodic" or "nan".
    bounds: (min, max), between which automatic tension keeps the curve. Either may be None.
    smoothing: "none", "gcv", or λ, which is the `lam` of SciPy's `make_smoothing_spline`.
    weights: for smoothing, one for each row.
    angles: the values are degrees, and the curve takes the short way round. Results are from 0 to 360.

    >>> step = sp.Curve([0, 1, 2, 3], [0, 0, 1, 1])
    >>> step([0.5, 1.5, 2.5]).round(9)
    array([0. , 0.5, 1. ])
    >>> sp.Curve([0, 1, 2, 3], [0, 0, 1, 1], tension=0)([0.5, 2.5]).round(3)
    array([-0.125,  1.125])
    """

    _compiled = _core.Curve
    _kept = ("is_flat", "blanks_outside", "are_angles")
    _model: _core.Curve

    def __init__(
        self,
        t: ArrayLike,
        y: ArrayLike,
        *,
        tension: Literal["auto"] | ArrayLike = "auto",
        peaks: Literal["auto", "never", "free"] = "auto",
        ends: str | tuple[float, float] = "natural",
        outside: Literal["error", "clamp", "linear", "periodic", "nan"] = "error",
        bounds: tuple[float | None, float | None] | None = None,
        smoothing: str | float = "none",
        weights: ArrayLike | None = None,
        angles: bool = False,
        threads: int | None = None,
    ) -> None:
        values, is_listed = floats("y", y), np.ndim(tension) > 0
        options = {
            "tension": "auto" if is_listed else str(tension),
            "tensions": column("tension", tension) if is_listed else None,
            "peaks": peaks,
            "ends": ends if isinstance(ends, str) else "slopes:{},{}".format(*numbers("ends", ends, 2)),
            "outside": "clamp" if outside == "nan" else outside,
            "bounds": pair("bounds", bounds),
            "smoothing": str(smoothing),
            "weights": None if weights is None else column("weights", weights),
            "turn": TURN if angles else None,
        }
        self._model = _core.Curve.fit(column("t", t), table("y", values), options, thread_count(threads))
        self._is_flat, self._blanks_outside, self._are_angles = values.ndim == 1, outside == "nan", bool(angles)

    def __repr__(self) -> str:
        return "<Curve from {:g} to {:g}>".format(*self._model.span())

    def __call__(self, at: ArrayLike, derivative: int = 0, *, threads: int | None = None) -> Floats:
        """The values, or the first or second derivative, in the shape of `at`. Outputs are a further last axis.

        >>> sp.Curve([0, 1, 2], [1, 3, 5])(0.3, derivative=1).round(9)
        np.float64(2.0)
        """
        positions = floats("at", at)
        out = self._evaluate(positions, derivative, threads)
        if self._are_angles and derivative == 0:
            out %= TURN
        return self._finished(out, positions)

    def integral(self, start: ArrayLike, stop: ArrayLike, *, threads: int | None = None) -> Floats:
        """The integrals between positions, which are broadcast against each other.

        >>> sp.Curve([0, 1, 2], [0, 2, 4]).integral(0, [1, 2]).round(9)
        array([1., 4.])
        """
        self._refuse_angles()
        before, after = (
            self._finished(self._model.integral(at.reshape(-1), thread_count(threads)), at)
            for at in (floats("start", start), floats("stop", stop))
        )
        return after - before

    def solve(self, value: float, output: int = 0) -> Floats:
        """The positions at which the curve has `value`, ascending. A flat run gives its two ends.

        >>> sp.Curve([0, 1, 2], [0, 2, 4]).solve(3).round(9)
        array([1.5])
        """
        self._refuse_angles()
        return np.array(self._model.solve(value, output))

    def extrema(self, output: int = 0) -> list[Extremum]:
        """The local maxima and minima in order, with the ends.

        >>> [round(found.position, 9) for found in sp.Curve([0, 1, 2], [0, 1, 0]).extrema() if found.is_maximum]
        [1.0]
        """
        self._refuse_angles()
        return [Extremum(*found) for found in self._model.extrema(output)]

    @property
    def tensions(self) -> Floats:
        """Those of each interval, given or chosen."""
        found = self._model.tensions()
        return shaped(found, (len(found),), self._is_flat)

    def _refuse_angles(self) -> None:
        if self._are_angles:
            raise SplineError("a curve of angles has no integral, crossings or extrema")

    def _finished(self, out: Floats, at: Floats) -> Floats:
        if self._blanks_outside:
            first, last = self._model.span()
            out[((at < first) | (at > last)).reshape(-1)] = np.nan
        return shaped(out, at.shape, self._is_flat)


class Ring(_OfOneInput):
    """A curve on a circle, as `splines ring` makes it.

    angles: (n,), in any order and from any turn.
    y: (n,), or (n, outputs).
    period: one turn, in the angles' unit.
    method: "rbf", "trig" or "spline". "auto" is "rbf", unless the angles are uneven and it swings.
    sharpness: of "rbf", which it implies: a larger one makes each node's effect narrower. The default is π.
    smoothing: "none", "gcv" or λ. The ring is then a spline.
    plain: leave out the constant term, as Pierre's article does.
    positive: interpolate the logarithm, so that the ring stays above zero.

    >>> gain = sp.Ring([0, 90, 180, 270], [1, 2, 1, 0])
    >>> gain([90, 450, -90]).round(9) + 0
    array([2., 2., 0.])
    """

    _compiled = _core.Ring
    _kept = ("is_flat",)
    _model: _core.Ring

    def __init__(
        self,
        angles: ArrayLike,
        y: ArrayLike,
        period: float = TURN,
        *,
        method: Literal["auto", "rbf", "trig", "spline"] = "auto",
        sharpness: float | None = None,
        smoothing: str | float = "none",
        plain: bool = False,
        positive: bool = False,
        threads: int | None = None,
    ) -> None:
        if sharpness is not None and method not in ("auto", "rbf"):
            raise SplineError(f"sharpness is for the method rbf, not {method}")
        values = floats("y", y)
        options = {
            "period": period,
            "method": method,
            "sharpness": sharpness,
            "smoothing": str(smoothing),
            "plain": bool(plain),
            "positive": bool(positive),
        }
        nodes = column("angles", angles)
        self._model, doubts = _core.Ring.fit(nodes, table("y", values), options, thread_count(threads))
        self._is_flat = values.ndim == 1
        warn(*doubts)

    def __repr__(self) -> str:
        return f"<Ring by {', '.join(self.methods)}>"

    def __call__(self, at: ArrayLike, derivative: int = 0, *, threads: int | None = None) -> Floats:
        """The values, or the first or second derivative, in the shape of `at`. Outputs are a further last axis."""
        angles = floats("at", at)
        return shaped(self._evaluate(angles, derivative, threads), angles.shape, self._is_flat)

    @property
    def methods(self) -> list[str]:
        """The method of each output, which is never "auto"."""
        return self._model.methods()
