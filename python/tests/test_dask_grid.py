import dask.array as da
import numpy as np
import pytest
import rasterio
import rasterio.merge
import xarray as xr
from numpy.testing import assert_array_equal

import splines_rs as sp
import splines_rs.dask as spd

BOUNDS, SIZE = (731_000, 4_040_000, 759_000, 4_068_000), (700, 560)


@pytest.fixture(scope="module")
def surface(terrain):
    return sp.Surface(terrain[["easting", "northing"]][:600], terrain.elevation[:600])


@pytest.mark.parametrize("chunks", [128, (97, 333), -1, "auto"])
def test_chunks_have_the_bits_of_the_whole(surface, chunks):
    lazy = spd.grid(surface, BOUNDS, size=SIZE, chunks=chunks, mask=900)
    assert isinstance(lazy, da.Array)
    assert_array_equal(lazy.compute(), surface.grid(BOUNDS, size=SIZE, mask=900), strict=True)


def test_outputs_and_lazy_covariates(random):
    model = sp.Surface(random.random((50, 2)), random.random((50, 2)), covariates=random.random(50))
    heights = random.random((30, 40))
    lazy = spd.grid(model, size=(40, 30), chunks=16, covariates=da.from_array(heights, 7), xarray=True)
    xr.testing.assert_identical(lazy.compute().rename(None), model.grid(size=(40, 30), covariates=heights, xarray=True))


def test_bad_arguments_fail_at_the_call(surface):
    with pytest.raises(sp.SplineError, match="tolerance"):
        spd.grid(surface, tolerance=0)


@pytest.mark.parametrize("part", [np.s_[:, :], np.s_[10:400:3, 5:6]])
def test_geotiff_tiles_join_to_the_grid(surface, tmp_path, part):
    lazy = spd.grid(surface, BOUNDS, size=SIZE, chunks=256, xarray=True)[part].astype("f4")
    paths = spd.to_geotiff(lazy, tmp_path, crs="EPSG:32616", compress="deflate")
    assert sorted(tmp_path.iterdir()) == paths
    mosaic, transform = rasterio.merge.merge(paths)
    assert_array_equal(mosaic[0], lazy, strict=True)
    assert rasterio.transform.xy(transform, lazy.shape[0] - 1, lazy.shape[1] - 1) == (
        lazy.easting[-1],
        lazy.northing[-1],
    )
    with rasterio.open(paths[-1]) as tile:
        assert tile.crs.to_epsg() == 32616


def test_geotiff_tiles_do_not_mix_with_others(surface, tmp_path):
    spd.to_geotiff(spd.grid(surface, size=(20, 20), chunks=10, xarray=True), tmp_path)
    with pytest.raises(FileExistsError, match="tile-0-1.tif"):
        spd.to_geotiff(spd.grid(surface, size=(20, 20), xarray=True), tmp_path)
    with pytest.raises(TypeError, match="xarray=True"):
        spd.to_geotiff(spd.grid(surface), tmp_path)


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_zarr_holds_the_grid_and_its_place(surface, tmp_path):
    spd.grid(surface, BOUNDS, size=SIZE, chunks=256, xarray=True).to_zarr(tmp_path / "map.zarr")
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "map.zarr").elevation, surface.grid(BOUNDS, SIZE, xarray=True))
