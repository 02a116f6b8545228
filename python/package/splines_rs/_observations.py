"""The rows of a fit, with the names of their columns."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, column, floats, table
from ._errors import SplineError


@dataclass(frozen=True)
class Observations:
    points: Floats  # The coordinates, then the covariates.
    values: Floats
    weights: Floats | None
    columns: list[str]
    outputs: list[str]
    covariates: int
    is_flat: bool

    @classmethod
    def of(
        cls,
        points: ArrayLike,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        covariates: ArrayLike | None = None,
        lonlat: bool = False,
    ) -> Self:
        """A pandas frame or series brings its own names."""
        places, results = table("points", points), floats("values", values)
        outputs = table("values", results)
        extra = places[:, :0] if covariates is None else table("covariates", covariates)
        if len(extra) != len(places):
            raise SplineError(f"expected {len(places)} rows of covariates, found {len(extra)}")
        usual = ["lon", "lat"] if lonlat else ["x", "y", "z"]
        inputs = usual[: places.shape[1]] if places.shape[1] <= len(usual) else _numbered("x", places)
        plain = [inputs, _numbered("covariate", extra), _numbered("value", outputs)]
        own = [_own_names(given) or names for given, names in zip((points, covariates, values), plain, strict=True)]
        if lonlat and own[0] and own[0][0].lower().startswith("lat"):
            raise SplineError(f"with lonlat, longitude comes first, but the first column is {own[0][0]!r}")
        # Where names clash, the values give way first.
        names = next(found for found in (own, [*own[:2], plain[2]], plain) if _are_distinct(found))
        return cls(
            points=np.hstack([places, extra]) if extra.size else places,
            values=outputs,
            weights=None if weights is None else column("weights", weights),
            columns=names[0] + names[1],
            outputs=names[2],
            covariates=extra.shape[1],
            is_flat=results.ndim == 1,
        )


def _numbered(stem: str, array: Floats) -> list[str]:
    return [stem] if array.shape[1] == 1 else [f"{stem}{index + 1}" for index in range(array.shape[1])]


def _own_names(given: Any) -> list[str] | None:
    names = list(given.columns) if hasattr(given, "columns") else [getattr(given, "name", None)]
    is_named = all(isinstance(name, str) for name in names) and (hasattr(given, "columns") or np.ndim(given) == 1)
    return [str(name) for name in names] if is_named else None


def _are_distinct(lists: list[list[str]]) -> bool:
    return len({name for names in lists for name in names}) == sum(map(len, lists))
