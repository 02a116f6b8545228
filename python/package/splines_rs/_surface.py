"""Fitting thin-plate splines and surfaces."""

from dataclasses import dataclass
from typing import Any, Literal, Self, TypeAlias

from numpy.typing import ArrayLike

from . import _core
from ._arrays import numbers, pair, positive, thread_count
from ._errors import SplineError, listed, warn
from ._field import Field, read_model
from ._observations import Observations
from ._saved import PathLike

Scale: TypeAlias = Literal["none", "range"]
Solver: TypeAlias = Literal["auto", "dense", "banded", "multipole"]
Anisotropy: TypeAlias = Literal["auto", "none"] | tuple[float, ArrayLike]


@dataclass(frozen=True)
class TpsSummary:
    """The λ of one output and, if it was searched for, the effective degrees of freedom, GCV score and noise."""

    smoothing: float
    edf: float | None
    gcv: float | None
    noise: float | None


@dataclass(frozen=True)
class SurfaceSummary:
    """What was chosen for one output, and the error to expect.

    power: the p of the kernel rᵖ, where 2 is the thin plate.
    smoothing: λ, in the data's units.
    stretch, direction: a point's influence reaches `stretch` times as far along `direction` as across it.
    slopes: how much the output rises with each covariate.
    noise: the standard deviation of an observation about the true surface.
    cv_rmse: the root mean square error of points predicted from the others.
    gap_rmse: the error to expect over the whole map, with its gaps. None for few points.
    """

    power: float
    smoothing: float
    stretch: float
    direction: list[float]
    slopes: list[float]
    noise: float
    cv_rmse: float
    gap_rmse: float | None


class Tps(Field):
    """The thin-plate smoothing spline, as `splines fit` makes it.

    points: (n, coordinates), or (n,).
    values: (n,), or (n, outputs).
    smoothing: "gcv", "reml", "edf:N", or λ as in R's `fields`. 0 interpolates. In the plane, λ is the `smoothing` of
        SciPy's `RBFInterpolator` over 8π.
    weights: one for each point, best the reciprocal of its variance.
    order: of the derivatives in the penalty. The default is the least from 2 up that the dimension allows.
    scale: "range" maps each coordinate to 0…1 first, for coordinates in different units.
    solver, residual: how the equations are solved, and to what share of the values' range; by default 1e-6.

    >>> points = np.random.default_rng(0).random((200, 2))
    >>> spline = sp.Tps(points, np.sin(3 * points[:, 0]) * points[:, 1], smoothing=0)
    >>> spline([np.pi / 6, 0.5]).round(3)
    np.float64(0.5)
    """

    def __init__(
        self,
        points: ArrayLike,
        values: ArrayLike,
        smoothing: str | float = "gcv",
        *,
        weights: ArrayLike | None = None,
        order: int | None = None,
        scale: Scale = "none",
        solver: Solver = "auto",
        residual: float | None = None,
        threads: int | None = None,
    ) -> None:
        data = Observations.of(points, values, weights)
        shared = {"smoothing": str(smoothing), "scale": scale, "solver": solver, "residual": residual}
        order = None if order is None else positive("order", order)
        self._model, doubts = _core.Surface.fit_spline(data, shared, order, thread_count(threads))
        self._is_flat = data.is_flat
        warn(*doubts)

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Opens a model file that holds a plain spline. `splines_rs.load` opens either kind."""
        if not (model := read_model(path)).is_spline():
            raise SplineError(f"{path} holds a Surface; open it with splines_rs.load")
        return cls._around(model)

    @property
    def summaries(self) -> list[TpsSummary]:
        """One for each output."""
        return [TpsSummary(**self._model.summary(output)) for output in range(len(self.outputs))]


class Surface(Field):
    """A map of scattered data, as `splines fit --auto` makes it: what is not given is chosen from the data.

    points: (n, coordinates), or (n,).
    values: (n,), or (n, outputs).
    kernel: "thin-plate", or "power:P" for rᴾ, which is rough at 1.
    smoothing: as for `Tps`.
    anisotropy: "none", or (stretch, direction) as in a `SurfaceSummary`.
    covariates: (n,) or (n, count) numbers that explain the values but are no coordinates, such as elevation.
    lonlat: the points are longitude and latitude in degrees, and distance is measured on the sphere.
    robust: set the `suspects` aside. They are warned of either way.
    limits: (min, max), between which all results stay. Either may be None.
    weights, scale, solver, residual: as for `Tps`.

    >>> random = np.random.default_rng(0)
    >>> points = random.random((500, 2))
    >>> surface = sp.Surface(points, np.sin(3 * points[:, 0]) + random.normal(0, 0.1, 500))
    >>> round(surface.summaries[0].noise, 1), surface([np.pi / 6, 0.5]).round(1)
    (0.1, np.float64(1.0))
    """

    def __init__(
        self,
        points: ArrayLike,
        values: ArrayLike,
        *,
        kernel: str | None = None,
        smoothing: str | float | None = None,
        anisotropy: Anisotropy = "auto",
        covariates: ArrayLike | None = None,
        lonlat: bool = False,
        robust: bool = False,
        limits: tuple[float | None, float | None] | None = None,
        weights: ArrayLike | None = None,
        scale: Scale = "none",
        solver: Solver = "auto",
        residual: float | None = None,
        threads: int | None = None,
    ) -> None:
        data = Observations.of(points, values, weights, covariates, lonlat)
        word = None if smoothing is None else str(smoothing)
        shared = {"smoothing": word, "scale": scale, "solver": solver, "residual": residual}
        options = {
            **_kernel(kernel),
            **_anisotropy(anisotropy),
            "covariates": data.covariates,
            "lonlat": bool(lonlat),
            "robust": bool(robust),
            "limits": pair("limits", limits),
        }
        self._model = _core.Surface.fit_surface(data, shared, options, thread_count(threads))
        self._is_flat = data.is_flat
        self._warn_of_suspects()

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Opens a model file that holds a surface. `splines_rs.load` opens either kind."""
        if (model := read_model(path)).is_spline():
            raise SplineError(f"{path} holds a Tps; open it with splines_rs.load")
        return cls._around(model)

    @property
    def summaries(self) -> list[SurfaceSummary]:
        """One for each output."""
        return [SurfaceSummary(**self._model.summary(output)) for output in range(len(self.outputs))]

    @property
    def suspects(self) -> list[int]:
        """The rows that look like mistakes: stray positions, marks for gaps such as -9999, and blunders."""
        return sorted({row for row, _ in self._model.suspects()})

    def _warn_of_suspects(self) -> None:
        if self.suspects:
            advice = (
                "are set aside" if self._model.is_robust() else "may spoil the surface; robust=True sets them aside"
            )
            warn(f"these rows are far from their neighbours, and {advice}: {listed(self.suspects)}")


def load(path: PathLike) -> Tps | Surface:
    """Opens a model file of `splines fit` or of `save`, from this or any earlier release.

    >>> sp.Tps([0, 1, 2], [5, 7, 4], smoothing=0).save("model.json")
    >>> sp.load("model.json")(1).round(9)
    np.float64(7.0)
    """
    model = read_model(path)
    return Tps._around(model) if model.is_spline() else Surface._around(model)


def _kernel(kernel: str | None) -> dict[str, Any]:
    if kernel is None or kernel == "thin-plate":
        return {"is_thin_plate": kernel is not None, "power": None}
    family, _, power = str(kernel).partition(":")
    try:
        if family == "power":
            return {"is_thin_plate": False, "power": float(power)}
    except ValueError:
        pass
    raise SplineError(f'kernel: expected "thin-plate" or "power:P", found {kernel!r}')


def _anisotropy(given: Anisotropy) -> dict[str, Any]:
    match given:
        case "auto" | "none":
            return {"isotropic": given == "none", "anisotropy": None}
        case (stretch, direction):
            return {"isotropic": False, "anisotropy": (float(stretch), numbers("the direction", direction, 2))}
    raise SplineError(f'anisotropy: expected "auto", "none" or (stretch, direction), found {given!r}')
