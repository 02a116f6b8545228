"""Each option reaches its library, by a closed form or by SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.interpolate import CubicSpline, RBFInterpolator
from scipy.spatial import Delaunay, KDTree

import splines_rs as sp


def test_real_terrain_is_scipys_spline(terrain):
    points, values = terrain.to_numpy()[:600, :2], terrain.to_numpy()[:600, 2]
    spline, theirs = sp.Tps(points, values, smoothing=0), RBFInterpolator(points, values)
    grid = spline.grid(cell=500, xarray=True)
    centres = np.stack(np.meshgrid(grid.x, grid.y), -1)
    assert grid.y[0] == points[:, 1].max() - 250 and grid.x[0] == points[:, 0].min() + 250
    for ours in (spline(centres), grid):
        assert_allclose(np.ravel(ours), theirs(centres.reshape(-1, 2)), rtol=0, atol=1e-6 * np.ptp(values))


def test_a_given_kernel_and_anisotropy_are_scipys_on_stretched_points(random):
    points, values, queries = random.random((60, 2)), random.random((60, 2)), random.random((9, 2))
    surface = sp.Surface(points, values, kernel="power:1", smoothing=0, anisotropy=(4, (3, 4)))
    frame = np.array([[0.6, 0.8], [-0.8, 0.6]]).T / (4, 1)
    assert_allclose(
        surface(queries), RBFInterpolator(points @ frame, values, kernel="linear")(queries @ frame), atol=1e-6
    )
    assert (surface.summaries[1].stretch, *np.abs(surface.summaries[1].direction)) == pytest.approx((4, 0.6, 0.8))


def test_the_plain_choices_are_the_thin_plate(random):
    points, values = random.random((60, 2)), random.random(60)
    surface = sp.Surface(points, values, kernel="thin-plate", smoothing=0.01, anisotropy="none")
    assert_allclose(surface(points), RBFInterpolator(points, values, smoothing=0.08 * np.pi)(points), atol=1e-6)


def test_masks(random):
    points = random.random((40, 2))
    spline = sp.Tps(points, points, 0)
    whole = spline.grid((-1, -1, 2, 2), (90, 70), xarray=True)
    centres = np.stack(np.meshgrid(whole.x, whole.y), -1)
    kept = {"hull": Delaunay(points).find_simplex(centres) >= 0, 0.1: KDTree(points).query(centres)[0] <= 0.1}
    for mask, is_kept in kept.items():
        assert_array_equal(spline.grid((-1, -1, 2, 2), (90, 70), mask=mask), np.where(is_kept, whole, np.nan))


def test_covariates_enter_calls_and_grids(random):
    points, height = random.random((40, 2)), 1000 * random.random(40)
    surface = sp.Surface(points, 15 - 0.0065 * height, covariates=height)
    assert [surface([0.5, 0.5], 1000), surface([0.5, 0.5, 0])] == pytest.approx([8.5, 15])
    assert_allclose(surface.grid(size=(2, 1), covariates=[[2000, np.nan]]), [[2, np.nan]], atol=1e-5)


def test_a_blunder_is_named_and_can_be_set_aside(terrain):
    points, values = terrain.to_numpy()[:500, :2], terrain.to_numpy()[:500, 2].copy()
    values[123] = 1e7
    with pytest.warns(sp.SplineWarning, match="may spoil.*: 123$"):
        assert sp.Surface(points, values).suspects == [123]
    with pytest.warns(sp.SplineWarning, match="set aside: 123$"):
        surface = sp.Surface(points, values, robust=True)
    grid, span = surface.grid(size=(400, 300), xarray=True), np.ptp(np.delete(values, 123))
    assert grid.max() < 2 * span
    assert_allclose(grid, surface(np.stack(np.meshgrid(grid.x, grid.y), -1)), rtol=0, atol=1e-6 * span)


@pytest.mark.parametrize("ends", ["natural", "periodic"])
def test_a_curve_without_tension_is_scipys(random, ends):
    t, y = np.cumsum(random.uniform(0.1, 1, 30)), random.random((30, 2))
    y[-1] = y[0]
    ours, theirs, at = (
        sp.Curve(t, y, tension=0, ends=ends),
        CubicSpline(t, y, bc_type=ends),
        np.linspace(t[0], t[-1], 5000),
    )
    for order in range(3):
        assert_allclose(ours(at, order), theirs(at, order), atol=1e-9)
    assert_allclose(ours.integral(t[3], at), theirs.antiderivative()(at) - theirs.antiderivative()(t[3]), atol=1e-9)
    turns = CubicSpline(t, y[:, 1], bc_type=ends).derivative().roots(extrapolate=False)
    assert_allclose([one.position for one in ours.extrema(1) if t[0] < one.position < t[-1]], np.sort(turns), atol=1e-7)


def test_the_options_of_a_curve():
    t, y = [0, 1, 2, 3], [0, 2, 4, 6]
    beyond = {outside: sp.Curve(t, y, outside=outside)([-1, 1, 5]) for outside in ("clamp", "linear", "nan")}
    assert_allclose(list(beyond.values()), [[0, 2, 6], [-2, 2, 10], [np.nan, 2, np.nan]], atol=1e-12)
    assert sp.Curve([0, 1], [350, 30], angles=True)(0.5) == pytest.approx(10)
    assert_array_equal(sp.Curve(t, y, tension=[1, 2, 3]).tensions, [1, 2, 3])
    assert sp.Curve(t, [0, 9, 9.1, 0], peaks="free", bounds=(None, 9.2))(np.linspace(0, 3, 99)).max() <= 9.2
    line = sp.Curve(t, [0, 1, 0, 1], tension=0, smoothing=1e9, weights=[1, 9, 1, 1])
    assert_allclose(line(t), np.polyval(np.polyfit(t, [0, 1, 0, 1], 1, w=[1, 3, 1, 1]), t), atol=1e-6)
    assert (line.smoothing, line.edf) == ([1e9], [pytest.approx(2, abs=1e-6)])


def test_a_trigonometric_ring_is_its_closed_form():
    hours, at = np.arange(0, 24, 3), np.linspace(-30, 30, 50)
    ring = sp.Ring(hours, np.cos(hours * np.pi / 12), period=24, method="trig")
    assert_allclose(
        [ring(at), ring(at, 1)], [np.cos(at * np.pi / 12), -np.pi / 12 * np.sin(at * np.pi / 12)], atol=1e-9
    )
    assert ring.methods == ["trig"]


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 4, 5])
def test_resampling_is_ndimages(random, degree):
    volume, kernel = random.random((9, 12, 14)), f"uniform:{degree}"
    scipy = {"order": degree, "mode": "mirror"}
    for array in (volume, volume[0], volume[0, 0]):
        assert_allclose(sp.zoom(array, 3, kernel=kernel), ndimage.zoom(array, 3, grid_mode=True, **scipy), atol=1e-9)
    assert_allclose(sp.rotate(volume, 17, kernel=kernel), ndimage.rotate(volume, 17, reshape=False, **scipy), atol=1e-9)
    theirs = ndimage.zoom(volume, (3, 5, 1), grid_mode=True, **scipy)
    assert_allclose(sp.zoom(volume, (3, 5), channels=True, kernel=kernel), theirs, atol=1e-9)
    assert_allclose(sp.zoom(volume, size=(60, 27), channels=True, kernel=kernel), theirs, atol=1e-9)


def test_the_options_of_a_zoom():
    step = np.repeat([0.0, 1.0], 8)
    assert sp.zoom(step, 4).max() > 1.05 and sp.zoom(step, 4, tension="auto").max() <= 1
    assert sp.zoom(step, 4, tension=np.full(16, 100)).max() == pytest.approx(sp.zoom(step, 4, tension=100).max())
    assert np.ptp(sp.zoom(np.tile([0.0, 1.0], 45), 1 / 3)[5:-5]) < 0.1
    assert set(sp.zoom(np.array([5, 5, -99, 5, 5], "i4"), 2, no_data=-99)) == {5, -99}
    hidden_green = np.repeat([[[255, 0, 0, 255], [0, 255, 0, 0]]], 4, axis=1).astype("u1")
    enlarged = sp.zoom(hidden_green, 3, alpha=True, kernel="uniform:1")
    assert enlarged[enlarged[..., 3] > 0][:, 1].max() == 0


def test_a_warp_puts_pixels_in_their_places(random):
    image, corners = random.integers(1, 255, (20, 30, 3)).astype("u1"), np.array([[0, 0], [30, 0], [0, 20], [30, 20]])
    warp = sp.Warp(corners, corners * (2.5, -2.5) + (500_000, 5_400_000))
    result = warp.apply(image, xarray=True)
    assert_array_equal(result, image)
    assert [result.x[0], result.y[0]] == pytest.approx([500_001.25, 5_399_998.75], abs=1e-6)
    assert_array_equal(sp.Warp(corners, corners + 7).apply(image[..., 0], target="image"), image[..., 0])
    wider = warp.apply(image, (499_990, 5_399_950, 500_075, 5_400_000), add_alpha=True)
    assert_array_equal(wider, np.pad(np.dstack([image, np.full((20, 30), 255)]), ((0, 0), (4, 0), (0, 0))))


def test_a_printer_from_arrays_is_the_one_from_its_file(press):
    assert_allclose(sp.Printer(press.device, press.lab)(press.device), press(press.device), atol=1e-6)
    # Below what the eye tells apart.
    assert np.linalg.norm(press.leave_one_out() - press.lab, axis=1).mean() < 1
