"""One kernel, smoothing and anisotropy for all tiles, and the fit of a tile with them."""

import math
from dataclasses import dataclass
from statistics import median_low
from typing import Any

import dask.base
import numpy as np
import pandas as pd
from dask.delayed import Delayed, delayed

from .._arrays import Floats
from .._errors import SplineError
from .._surface import Surface, SurfaceSummary
from ._footprint import Footprint
from ._points import in_order, points_of, ranks
from ._surroundings import Surroundings
from ._tiling import Box

PILOTS = 7
PILOT_POINTS = 30_000
FEWEST_POINTS = 16
# A residual of this share of the error in cross-validation does not show.
NEGLIGIBLE = 1e-3
# Where a tile's points clash, its smoothing is raised to these shares of the kernel at their spacing, in turn.
LEAST_SMOOTHINGS = (0.0, 1e-6, 1e-3)


class Quiet(Surface):
    """The rows of a tile mean nothing to the caller."""

    def _warn_of_suspects(self) -> None:
        pass


@dataclass(frozen=True)
class Choice:
    power: float
    smoothing: float
    anisotropy: tuple[float, tuple[float, float]]
    cv_rmse: float

    @classmethod
    def of(cls, summaries: list[SurfaceSummary]) -> "Choice":
        """The medians. For the shape each patch counts by its squared error, as it would in that of the whole map."""
        weights = np.square([one.gap_rmse or one.cv_rmse for one in summaries])

        def median(values: Any) -> float:
            order = np.argsort(values)
            reached = np.cumsum(weights[order])
            return float(values[order[np.searchsorted(reached, reached[-1] / 2)]])

        # An anisotropy is a vector, by the logarithm of its stretch and twice its angle.
        vectors = np.array([math.log(one.stretch) * complex(*one.direction) ** 2 for one in summaries])
        vector = complex(median(vectors.real), median(vectors.imag))
        angle = math.atan2(vector.imag, vector.real) / 2
        return cls(
            power=median([one.power for one in summaries]),
            smoothing=median_low(one.smoothing for one in summaries),
            anisotropy=(math.exp(abs(vector)), (math.cos(angle), math.sin(angle))),
            cv_rmse=median_low(one.cv_rmse for one in summaries),
        )

    @property
    def shape(self) -> dict[str, Any]:
        return {"kernel": f"power:{self.power}", "anisotropy": self.anisotropy}

    @property
    def attributes(self) -> dict[str, Any]:
        stretch, direction = self.anisotropy
        return {
            "kernel": self.shape["kernel"],
            "smoothing": self.smoothing,
            "stretch": stretch,
            "direction": [*direction],
        }

    def fit(
        self, partition: pd.DataFrame, surroundings: Surroundings, tile: Box, options: dict[str, Any]
    ) -> tuple[Surface, Footprint]:
        own, (means, counts, spreads) = in_order(points_of(partition)), surroundings.around(tile)
        points, weights = np.concatenate([own, means]), np.concatenate([np.ones(len(own)), counts])
        footprint = Footprint.of(tile, points, np.concatenate([np.zeros(len(own)), spreads]))
        if len(points) < FEWEST_POINTS:
            # So far out, the whole survey is a speck that determines no plane. The surface levels off at its mean.
            left, bottom, right, top = tile.window
            corners = [[x, y, surroundings.mean] for x in (left, right) for y in (bottom, top)]
            points, weights = np.concatenate([points, corners]), np.concatenate([weights, np.ones(4)])
        span = float(np.ptp(points[:, 2]))
        residual = min(max(NEGLIGIBLE * self.cv_rmse / span, 1e-6), 1e-3) if span > 0 else None
        settings: dict[str, Any] = options | self.shape | {"weights": weights, "residual": residual, "threads": 1}
        unit = (tile.side / math.sqrt(len(points))) ** self.power
        shares = LEAST_SMOOTHINGS if options["smoothing"] is None else LEAST_SMOOTHINGS[:1]
        for smoothing in sorted({max(self.smoothing, share * unit) for share in shares}):
            settings["smoothing"] = smoothing
            try:
                return Quiet(points[:, :2], points[:, 2], **settings), footprint
            except SplineError as error:
                failure = error
        place = "" if failure.index is None else " at ({}, {})".format(*points[failure.index, :2])
        raise SplineError(f"in the tile {tuple(tile)}{place}: {failure}", value=failure.value)


def choose(partitions: list[Delayed], sample: Floats, rate: float, area: Box, options: dict[str, Any]) -> Choice:
    """From patches round random points, which keep the data's own spacing and gaps, as a thinned sample would not."""
    boxes = np.array(_patches(sample, int(PILOT_POINTS * rate), area))
    cuts = [delayed(_cut)(partition, boxes) for partition in partitions]
    patches = dask.base.compute(*(delayed(in_order)(*(cut[index] for cut in cuts)) for index in range(len(boxes))))
    # Still water says nothing about the land.
    patches = [patch for patch in patches if len(patch) and np.ptp(patch[:, 2]) > 0] or [max(patches, key=len)]

    def tried(settings: dict[str, Any]) -> Choice:
        return Choice.of(list(dask.base.compute(*(delayed(_summary)(patch, settings) for patch in patches))))

    # Smoothings compare only under one kernel, so they get a round of their own.
    return tried(options | tried(options).shape)


def _patches(sample: Floats, count: int, area: Box) -> list[Box]:
    """Squares with `count` points of the sample each, whose centres lie in `area` if they can."""
    if len(sample) <= count:
        # All the points but any strays.
        x, y, _ = np.median(sample, axis=0)
        return [Box(x, y, x, y).padded(4 * np.quantile(Box(x, y, x, y).distances(sample), 0.9))]
    centres = [Box(x, y, x, y) for x, y, _ in sample[np.lexsort([ranks(sample), ~area.holds(sample)])[:PILOTS]]]
    # Rows at one place count once, or a patch might be no more than that place.
    return [centre.padded(np.unique(centre.distances(sample))[: count + 1][-1]) for centre in centres]


def _cut(partition: pd.DataFrame, boxes: Floats) -> list[Floats]:
    points = points_of(partition)
    return [points[Box(*box).holds(points)] for box in boxes]


def _summary(points: Floats, options: dict[str, Any]) -> SurfaceSummary:
    # That solver keeps the choice to the kernels which a large tile can have.
    return Quiet(points[:, :2], points[:, 2], solver="multipole", threads=1, **options).summaries[0]
