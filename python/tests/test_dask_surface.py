import os
import signal
import sys

import dask.dataframe as dd
import distributed
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import splines_rs as sp
import splines_rs.dask as spd

BOUNDS = (0, 0, 120, 90)
X, Y = np.meshgrid(np.arange(0.25, 120, 0.5), np.arange(89.75, 0, -0.5))
TILED = {"bounds": BOUNDS, "cell": 0.5, "tile_points": 2000}


def hills(x, y):
    """Waves of every length from 3 to 100, as on real ground."""
    random = np.random.default_rng(0)
    waves = zip(np.geomspace(3, 100, 40), *random.uniform(0, 2 * np.pi, (2, 40)), strict=True)
    return sum(w * np.sin(2 * np.pi / w * (x * np.cos(a) + y * np.sin(a)) + b) for w, a, b in waves) / 50


def survey(points):
    noise = np.random.default_rng(1).normal(0, 0.05, len(points))
    return pd.DataFrame({"x": points[:, 0], "y": points[:, 1], "z": hills(*points.T) + noise})


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.fixture(scope="module")
def even():
    return survey(np.random.default_rng(2).random((12_000, 2)) * (120, 90))


@pytest.fixture(scope="module")
def tiled(even):
    return spd.surface(dd.from_pandas(even, npartitions=5), xarray=True, **TILED).compute()


def global_fit(table, attrs):
    anisotropy = (attrs["stretch"], attrs["direction"])
    surface = sp.Surface(
        table[["x", "y"]], table.z, kernel=attrs["kernel"], smoothing=attrs["smoothing"], anisotropy=anisotropy
    )
    return surface.grid(BOUNDS, cell=0.5)


def test_tiles_are_as_good_as_the_global_surface(even, tiled):
    whole = sp.Surface(even[["x", "y"]], even.z).grid(BOUNDS, cell=0.5)
    assert rms(tiled - hills(X, Y)) < 1.01 * rms(whole - hills(X, Y))


def test_there_is_no_seam(even, tiled):
    whole = global_fit(even, tiled.attrs)
    # A step shows as a difference between neighbours. Along no line may it reach a tenth of the surface's own error.
    for axis in (0, 1):
        steps = np.diff(tiled.values - whole, axis=axis)
        assert np.sqrt(np.mean(steps**2, axis=1 - axis)).max() < 0.1 * rms(whole - hills(X, Y))


def test_dense_and_empty_tiles(random):
    spread = random.random((9000, 2)) * (120, 90)
    table = survey(np.vstack([spread[np.hypot(*(spread - (75, 45)).T) > 36], random.normal((15, 20), 1, (8000, 2))]))
    found = spd.surface(dd.from_pandas(table, npartitions=3), xarray=True, **TILED).compute()
    whole, lake = global_fit(table, found.attrs), np.hypot(X - 75, Y - 45) < 36
    for zone in (lake, ~lake, np.hypot(X - 15, Y - 20) < 2):
        # Errors add in squares, so a third as much again is 5% more.
        assert rms((found.values - whole)[zone]) < rms((whole - hills(X, Y))[zone]) / 3
    # In the lake the fits differ most, yet the blend is less steep than the ground.
    assert np.abs(np.gradient(found.values - whole)).max() < rms(np.gradient(hills(X, Y)))


def test_neither_the_rows_order_nor_the_chunks_matter(even, tiled):
    again = spd.surface(dd.from_pandas(even, npartitions=5), chunks=(50, 77), **TILED)
    assert_array_equal(again.compute(), tiled)
    mixed = dd.from_pandas(even.sample(frac=1, random_state=0, ignore_index=True), npartitions=11)
    # Sums of the far points round in another order, so each solver may stop elsewhere within its residual.
    assert_allclose(spd.surface(mixed, **TILED).compute(), tiled, atol=1e-3)


def test_cells_far_finer_than_the_points(even, tiled):
    """Such a tile keeps its surface, and not its cells."""
    fine = spd.surface(dd.from_pandas(even, npartitions=5), chunks=500, **TILED | {"cell": 0.5 / 7})
    # Every seventh centre is one of the coarse grid's, and both are within the tolerance.
    assert_allclose(fine[3::7, 3::7].compute(), tiled, rtol=0, atol=2e-6 * np.ptp(even.z))


def test_bounds_within_and_beyond_the_data(even, tiled):
    frame = dd.from_pandas(even, npartitions=2)
    part = spd.surface(frame, **TILED | {"bounds": (50, 40, 70, 50)}).compute()
    assert rms(part - tiled.values[80:100, 100:140]) < 0.05 / 3  # A third of the noise.
    afar = spd.surface(frame, limits=(-2, 3), **TILED | {"bounds": (-500, -500, 500, 500), "cell": 20}).compute()
    assert (afar.min(), afar.max()) == (-2, 3)


def test_a_small_frame_gets_the_global_surface(even):
    table = even[:500].rename(columns={"x": "east"}).astype({"z": "Float64"})
    table.loc[3, "z"] = None
    with pytest.warns(sp.SplineWarning, match="1 of 500 rows"):
        found = spd.surface(dd.from_pandas(table, npartitions=3), x="east", size=(40, 30))
    kept = table.dropna()
    assert_allclose(found.compute(), sp.Surface(kept[["east", "y"]], kept.z).grid(size=(40, 30)), atol=1e-9)


def test_a_stray_point_spoils_nothing(even, tiled):
    frame = dd.from_pandas(pd.concat([even, pd.DataFrame({"x": [-5e5], "y": [-4e6], "z": [0.0]})]), npartitions=2)
    choice = {"kernel": "thin-plate", "smoothing": tiled.smoothing, "tile_points": 2000}
    found = spd.surface(frame, bounds=BOUNDS, cell=0.5, **choice).compute()
    assert rms(found - hills(X, Y)) < 1.01 * rms(tiled - hills(X, Y))
    assert np.abs(spd.surface(frame, size=(50, 50), **choice).compute()).max() < np.ptp(even.z)


def test_clashing_rows(random):
    points = random.random((6000, 2)) * (120, 90)
    table = pd.DataFrame({"x": [*points[:, 0], 7, 7], "y": [*points[:, 1], 9, 9], "z": 1.0})
    table.loc[6001, "z"] = 1.5
    found = spd.surface(dd.from_pandas(table, npartitions=2), **TILED).compute()
    assert_allclose(found[np.hypot(X - 7, Y - 9) > 20], 1, atol=0.01)
    with pytest.raises(sp.SplineError, match="coincide"):
        spd.surface(dd.from_pandas(table, npartitions=2), smoothing=0, **TILED).compute()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"z": "depth"}, "no column"),
        ({"y": "x"}, "three columns"),
        ({"tile_points": 5}, "at least"),
        ({"kernel": "?"}, "kernel"),
    ],
)
def test_bad_arguments_fail_at_the_call(even, change, words):
    with pytest.raises(sp.SplineError, match=words):
        spd.surface(dd.from_pandas(even, npartitions=2), **TILED | change)
    with pytest.raises(sp.SplineError, match="no rows"):
        spd.surface(dd.from_pandas(even[:0], npartitions=1), **TILED)


class Assassin(distributed.WorkerPlugin):
    """Kills the first worker that starts a fit while it holds a finished one."""

    def __init__(self, mark):
        self.mark, self.has_fitted = mark, False

    def transition(self, key, start, finish, **_):
        if str(key).lstrip("_").startswith("fit-"):
            self.has_fitted |= finish == "memory"
            if finish == "executing" and self.has_fitted:
                try:
                    self.mark.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_a_cluster_survives_the_death_of_a_worker(even, tiled, tmp_path):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    settings["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster,
        cluster.get_client() as client,
    ):
        before = set(client.run(os.getpid).values())
        client.register_plugin(Assassin(tmp_path / "killed"))
        lazy = spd.surface(dd.from_pandas(even, npartitions=5), chunks=100, xarray=True, **TILED)
        assert_array_equal(lazy.compute(), tiled)
        assert (tmp_path / "killed").exists() and len(before - set(client.run(os.getpid).values())) == 1

        model = sp.Surface(even[["x", "y"]][:3000], even.z[:3000])
        lazy = spd.grid(model, BOUNDS, cell=0.5, chunks=100, xarray=True)
        assert_array_equal(lazy.compute(), model.grid(BOUNDS, cell=0.5))
        assert len(spd.to_geotiff(lazy, tmp_path / "tiles")) == 6
