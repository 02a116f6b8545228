"""Our tiled surface: beside the global one on real terrain, and on a cluster with millions of points."""

import logging
import resource
import shutil
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import dask.config
import dask.dataframe as dd
import distributed
import numpy as np
import pandas as pd
import xarray as xr

import splines_rs as sp
import splines_rs.dask
from protocol import Array, Job, load, serve

CELL = 20
PARTITION = 1_000_000
NOISE = 0.1


def rms(errors: Any) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def terrain(tile_points: int | None) -> Job:
    """The answer: the error on a held-out tenth, that of the global surface, and the worst step that tiling adds."""
    table = pd.read_csv("terrain/terrain_all.csv.gz", header=0, names=["x", "y", "z"])
    held = np.random.default_rng(0).random(len(table)) < 0.1
    train, test = table[~held], table[held]
    left, _, _, top = bounds = table.x.min(), table.y.min(), table.x.max(), table.y.max()
    frame = dd.from_pandas(train, npartitions=4)

    def whole() -> Any:
        return sp.Surface(train[["x", "y"]], train.z).grid(bounds, cell=CELL)

    def tiled(points: int) -> Any:
        with dask.config.set(scheduler="synchronous"):
            return splines_rs.dask.surface(frame, bounds=bounds, cell=CELL, tile_points=points).compute()

    def error(grid: Array) -> float:
        return rms(sp.map_coordinates(grid, np.array([top - test.y, test.x - left]) / CELL - 0.5) - test.z)

    def answer(grid: Array) -> Array:
        # A seam runs along a row or a column, and shows in the difference from the global surface.
        steps = [np.sqrt(np.mean(np.diff(grid - reference, axis=axis) ** 2, 1 - axis)).max() for axis in (0, 1)]
        return np.array([error(grid), error(reference), max(steps) / rms(np.diff(reference))])

    reference = whole()
    if tile_points is None:
        return Job("ours, one global surface", whole, answer)
    return Job(f"ours, tiles of {tile_points:,} points", partial(tiled, tile_points), answer)


def ground(x: Any, y: Any) -> Any:
    """Waves from 4 to 2,000 metres long, each with the same slope."""
    waves = zip(np.geomspace(4, 2000, 30), *np.random.default_rng(0).uniform(0, 2 * np.pi, (2, 30)), strict=True)
    return sum(w * np.sin(2 * np.pi / w * (x * np.cos(a) + y * np.sin(a)) + b) for w, a, b in waves) / 50


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def cluster() -> Job:
    """From Parquet, a point to the square metre in random order, to a metre's cells in Zarr; with starting the cluster.

    The answer: the error in some cells, the most gigabytes that a worker held, and the workers that were replaced.
    """
    count, workers = map(int, load("job"))
    folder, side, random = Path(sys.argv[2]), count**0.5, np.random.default_rng(1)
    for part in range(count // PARTITION):
        x, y = random.uniform(0, side, (2, PARTITION))
        survey = pd.DataFrame({"x": x, "y": y, "z": ground(x, y) + random.normal(0, NOISE, PARTITION)})
        survey.to_parquet(folder / f"{part}.parquet")

    def timed() -> list[float]:
        limits = {"n_workers": workers, "threads_per_worker": 1, "memory_limit": "2GB", "local_directory": folder}
        quiet = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": logging.ERROR}
        with distributed.LocalCluster(**limits, **quiet) as local, local.get_client() as client:
            before, frame = set(client.nthreads()), dd.read_parquet(folder / "*.parquet")
            splines_rs.dask.surface(frame, bounds=(0, 0, side, side), cell=1, xarray=True).to_zarr(folder / "map.zarr")
            return [max(client.run(peak_bytes).values()) / 1e9, len(before - set(client.nthreads()))]

    def answer(figures: list[float]) -> Array:
        some = xr.open_zarr(folder / "map.zarr").z[::7, ::7].compute()
        shutil.rmtree(folder / "map.zarr")
        return np.array([rms(some.values - ground(*np.meshgrid(some.x, some.y))), *figures])

    return Job(f"ours, {count // 10**6} million points, {workers} worker{'s' * (workers > 1)} of 2 GB", timed, answer)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sp.SplineWarning)
    warnings.filterwarnings("ignore", "Consolidated metadata")
    serve(
        {
            "global": partial(terrain, None),
            "usual-tiles": partial(terrain, 100_000),
            "small-tiles": partial(terrain, 10_000),
            "cluster": cluster,
        }
    )
