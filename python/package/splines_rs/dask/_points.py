"""A frame's partitions as arrays of x, y and z, and a first look at them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._arrays import Floats

COLUMNS = ["x", "y", "z"]


def points_of(partition: pd.DataFrame) -> Floats:
    """Without the rows that have a gap."""
    points: Floats = partition.to_numpy(np.float64, na_value=np.nan)
    whole = np.isfinite(points).all(axis=1)
    return points if whole.all() else points[whole]


def in_order(*parts: Floats) -> Floats:
    """So that no result depends on the order in which the rows arrive."""
    points = np.concatenate(parts)
    return points[np.lexsort(points.T[::-1])]


def ranks(points: Floats) -> Any:
    """A number from 0 to 1 for each point, which is as good as random but depends on the point alone."""
    return pd.util.hash_pandas_object(pd.DataFrame(points), index=False).to_numpy() / 2.0**64


@dataclass(frozen=True)
class Census:
    count: int
    skipped: int
    least: Floats
    most: Floats
    sample: Floats

    @classmethod
    def of(cls, partition: pd.DataFrame, rate: float) -> "Census":
        points = points_of(partition)
        least, most = points[:, :2].min(axis=0, initial=np.inf), points[:, :2].max(axis=0, initial=-np.inf)
        return cls(len(points), len(partition) - len(points), least, most, points[ranks(points) < rate])

    @classmethod
    def joined(cls, parts: "list[Census]") -> "Census":
        return cls(
            count=sum(part.count for part in parts),
            skipped=sum(part.skipped for part in parts),
            least=np.min([part.least for part in parts], axis=0),
            most=np.max([part.most for part in parts], axis=0),
            sample=np.concatenate([part.sample for part in parts]),
        )
