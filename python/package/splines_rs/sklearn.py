"""Surfaces for scikit-learn's pipelines and cross-validation."""

from typing import Any, Self

from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, MultiOutputMixin, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ._arrays import Floats
from ._errors import SplineError
from ._surface import Anisotropy, Scale, Surface

__all__ = ["SurfaceRegressor"]


class SurfaceRegressor(MultiOutputMixin, RegressorMixin, BaseEstimator):  # type: ignore[misc]
    """A `Surface` as a regressor. The last `covariates` columns of X are covariates, and the others coordinates.

    The other parameters are those of `Surface`, and `surface_` is the one that was fitted.

    >>> from sklearn.model_selection import cross_val_score
    >>> from splines_rs.sklearn import SurfaceRegressor
    >>> X = np.random.default_rng(0).random((200, 2))
    >>> cross_val_score(SurfaceRegressor(), X, np.sin(3 * X[:, 0]) + X[:, 1], cv=3).round(2)
    array([1., 1., 1.])
    """

    def __init__(
        self,
        *,
        kernel: str | None = None,
        smoothing: str | float | None = None,
        anisotropy: Anisotropy = "auto",
        covariates: int = 0,
        lonlat: bool = False,
        robust: bool = False,
        limits: tuple[float | None, float | None] | None = None,
        scale: Scale = "none",
        threads: int | None = None,
    ) -> None:
        self.kernel = kernel
        self.smoothing = smoothing
        self.anisotropy = anisotropy
        self.covariates = covariates
        self.lonlat = lonlat
        self.robust = robust
        self.limits = limits
        self.scale = scale
        self.threads = threads

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        columns, values = validate_data(self, X, y, multi_output=True, y_numeric=True, ensure_min_samples=2)
        options: dict[str, Any] = self.get_params()
        split = columns.shape[1] - options.pop("covariates")
        if not 1 <= split <= columns.shape[1]:
            raise SplineError(f"covariates is {self.covariates}, but X has {columns.shape[1]} columns")
        self.surface_ = Surface(columns[:, :split], values, covariates=columns[:, split:], **options)
        return self

    def predict(self, X: ArrayLike, return_std: bool = False) -> Floats | tuple[Floats, Floats]:
        """With `return_std`, also the standard errors, which leave out the noise."""
        check_is_fitted(self)
        columns = validate_data(self, X, reset=False)
        values = self.surface_(columns, threads=self.threads)
        return (values, self.surface_.std_error(columns, threads=self.threads)) if return_std else values
