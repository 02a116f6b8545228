"""Arrays of any layout and type go in, and shapes come out as they went."""

import datetime
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import splines_rs as sp

POINTS = np.array([[0, 0], [9, 1], [2, 8], [8, 9], [5, 4], [1, 5]], float)
VALUES = np.array([3, 1, 4, 1, 5, 9], float)


def unaligned(array):
    moved = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    moved[...] = array
    return moved


def field_of_records(array):
    records = np.zeros(array.shape, [("flag", "u1"), ("number", array.dtype)])
    records["number"] = array
    return records["number"]


def read_only(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


LAYOUTS = [
    np.asfortranarray,
    lambda array: array[::-1].copy()[::-1],
    lambda array: np.repeat(array, 3, axis=-1)[..., ::3],
    lambda array: array.astype(array.dtype.newbyteorder()),
    unaligned,
    field_of_records,
    read_only,
    xr.DataArray,
    np.ma.asarray,
]
TYPES = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "g"]
FORMS = [*LAYOUTS, *(lambda array, kind=kind: array.astype(kind) for kind in [*TYPES, "O"]), np.ndarray.tolist]


@pytest.mark.parametrize("form", FORMS)
def test_points_in_any_form(form):
    def results(form):
        points, values, knots = form(POINTS), form(VALUES), form(np.arange(6.0))
        spline, warp = sp.Tps(points, values, 1, weights=values), sp.Warp(points, form(POINTS + 2))
        curve, ring = sp.Curve(knots, points), sp.Ring(knots, values, period=6)
        return np.hstack([spline(points)[:, None], warp(points), curve(knots), ring(values)[:, None]])

    assert_array_equal(results(form), results(np.asarray))


@pytest.mark.parametrize("form", LAYOUTS)
@pytest.mark.parametrize("kind", ["u1", "i2", "f4", "f8"])
def test_images_in_any_layout(random, form, kind):
    image = random.integers(0, 127, (20, 30, 3)).astype(kind)
    # Contiguous rows take a faster path, whose float32 sums round in another order.
    assert_allclose(sp.zoom(form(image), 1.5, channels=True), sp.zoom(image, 1.5, channels=True), atol=1e-3)
    assert_array_equal(sp.rotate(form(image), 10), sp.rotate(image, 10))


@pytest.mark.parametrize("kind", [*TYPES, "f8"])
def test_an_image_keeps_its_type(random, kind):
    image = random.integers(0, 127, (20, 30)).astype(kind)
    expected = ndimage.zoom(image.astype(float), 2, mode="mirror", grid_mode=True)
    if image.dtype.kind != "f":
        expected = expected.clip(np.iinfo(kind).min, np.iinfo(kind).max)
    found = sp.zoom(image, 2)
    assert found.dtype == image.dtype
    assert_allclose(found.astype(float), expected, atol=0.51)  # Rounding to a whole number.


def test_the_widest_integers_and_booleans_do_not_wrap():
    step = np.repeat([0, 1], 5)
    assert sp.zoom(step.astype("i8") * np.iinfo("i8").max, 4).min() > -(2**61)
    assert_array_equal(sp.zoom(step.astype(bool), 4), np.repeat([False, True], 20))


def test_what_fits_is_not_copied():
    queries, image = np.zeros((200_000, 4))[::-1, ::2], np.zeros((2000, 2000), np.uint16).T
    spline = sp.Tps(POINTS, VALUES, 0)
    for call in (lambda: spline(queries), lambda: sp.zoom(image, 0.25)):
        tracemalloc.start()
        result = call()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert result.nbytes <= peak < 1.5 * result.nbytes  # Either input is at least twice its result.


@pytest.mark.parametrize("shape", [(), (0,), (5,), (2, 3)])
@pytest.mark.parametrize("outputs", [(), (1,), (2,)])
def test_results_have_the_shape_of_the_queries(shape, outputs):
    values = np.multiply.outer(VALUES, np.ones(outputs))
    line = np.arange(6.0)
    for model in (sp.Curve(line, values), sp.Ring(line, values, 6), sp.Tps(line, values, 0)):
        assert_allclose(model(np.full(shape, 2.0)), np.full(shape + outputs, 4.0), atol=1e-9, strict=True)
    spline, at = sp.Tps(POINTS, values, 0), np.broadcast_to(POINTS[2], (*shape, 2))
    assert_allclose(spline(at), np.full(shape + outputs, 4.0), atol=1e-9, strict=True)
    assert spline.gradient(at).shape == (*shape, *outputs, 2)
    assert spline.std_error(at).shape == shape + outputs
    assert spline.grid(size=(4, 3)).shape == (*outputs, 3, 4)


def test_a_frame_lends_its_names(terrain):
    spline = sp.Tps(terrain[["easting", "northing"]][:200], terrain.elevation[:200], 0)
    assert (spline.inputs, spline.outputs) == (["easting", "northing"], ["elevation"])
    assert_allclose(spline(terrain[["elevation", "northing", "easting"]][:200]), terrain.elevation[:200], atol=1e-3)
    assert spline.grid(size=(3, 2), xarray=True).dims == ("northing", "easting")
    assert sp.Tps(POINTS, pd.Series(VALUES, name="x"), 0).outputs == ["value"]


DAYS = pd.to_datetime(["2024-02-28", "2024-03-01", "2024-03-05"])


@pytest.mark.parametrize(
    "dates",
    [DAYS, DAYS.to_numpy().astype("M8[D]"), pd.Series(DAYS.tz_localize("UTC").tz_convert("+03:00")), list(DAYS.date)],
)
def test_dates_count_days(dates):
    curve = sp.Curve(dates, [0, 2, 6])
    noon = datetime.datetime(2024, 2, 29, 14, tzinfo=datetime.timezone(datetime.timedelta(hours=2)))
    assert [curve(noon), curve(np.datetime64("2024-02-29")), curve(19782, derivative=1)] == pytest.approx([1.5, 1, 1])


def test_what_is_masked_is_missing():
    with pytest.raises(sp.SplineError) as raised:
        sp.Tps(POINTS, np.ma.masked_equal(VALUES, 4))
    assert raised.value.index == 2
    assert np.isnan(sp.shift(np.ma.masked_equal([1, 2, -9999, 4, 5, 6], -9999), 1)).nonzero()[0].tolist() == [3]
