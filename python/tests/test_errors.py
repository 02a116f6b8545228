import pickle

import numpy as np
import pandas as pd
import pytest

import splines_rs as sp

P, V, T = [[0, 0], [1, 0], [0, 1], [1, 1]], [1, 2, 3, 5], [0, 1, 2, 3]
IMAGE, INF = np.zeros((4, 4)), np.inf


@pytest.mark.parametrize(
    ("call", "index", "value"),
    [
        (lambda: sp.Tps([*P[:3], [1, INF]], V), 3, INF),
        (lambda: sp.Surface(P, [1, -INF, 3, 4]), 1, -INF),
        (lambda: sp.Tps(P, V, weights=[1, 1, -2, 1]), 2, -2),
        (lambda: sp.Tps(P, V, 0)([[0, 0], [INF, 0]]), 1, INF),
        (lambda: sp.Surface([*P[:3], [1, 95]], V, lonlat=True), 3, 95),
        (lambda: sp.Tps([*P, [1, 1]], [*V, 9], 0), 4, None),
        (lambda: sp.Curve([0, 2, 1.5, 3], V), 2, 1.5),
        (lambda: sp.Curve(T, V)([1, 2, 7]), 2, 7),
        (lambda: sp.Ring(T, [1, 2, -3, 4], 4, positive=True), 2, -3),
        (lambda: sp.Warp(P, [*P[:2], [INF, 1], P[3]]), 2, INF),
        (lambda: sp.map_coordinates(IMAGE, [[0, 1], [0, INF]]), 1, INF),
        (lambda: sp.Printer([[0, 0, 0], [0, 120, 0]], [[0, 0, 0]] * 2), 1, 120),
        (lambda: sp.Tps(P, V, 0).grid(tolerance=-1), None, -1),
    ],
)
def test_an_error_has_the_index_and_the_value(call, index, value):
    with pytest.raises(ValueError) as raised:
        call()
    for error in (raised.value, pickle.loads(pickle.dumps(raised.value))):
        assert (type(error), error.index, error.value) == (sp.SplineError, index, value)
        assert all(f"{number}" in str(error) for number in (index, value) if number is not None)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sp.Tps([], []), "too few"),
        (lambda: sp.Tps(P, V[:3]), "expected 4"),
        (lambda: sp.Tps(P, np.zeros((4, 0))), "1 or more columns"),
        (lambda: sp.Tps(np.zeros((4, 2, 2)), V), "shape"),
        (lambda: sp.Tps(P, V, "lots"), "smoothing: expected gcv"),
        (lambda: sp.Tps(P, V, -1), "not negative"),
        (lambda: sp.Tps(P, V, threads=0), "threads is 0"),
        (lambda: sp.Tps(P, V, 0)([1, 2, 3]), "must have 2 numbers"),
        (lambda: sp.Tps(P, V, 0)(pd.DataFrame(P, columns=["y", "east"])), "expected the columns"),
        (lambda: sp.Surface(np.zeros((4, 0)), V, lonlat=True), "coordinates"),
        (lambda: sp.Tps(P, V, 0)(P, covariates=V), "covariates"),
        (lambda: sp.Tps(P, V, 0).grid((0, 0, 0, 1)), "no area"),
        (lambda: sp.Tps(P, V, 0).grid((0, 0, np.nan, 1)), "no area"),
        (lambda: sp.Tps(P, V, 0).grid(size=(0, 1)), "width is 0"),
        (lambda: sp.Tps(P, V, 0).grid(size=100), r"\(width, height\)"),
        (lambda: sp.Tps(P, V, 0).grid(size=(2, 2), cell=1), "not both"),
        (lambda: sp.Tps(P, V, 0).grid(cell=0), "positive"),
        (lambda: sp.Tps(P, V, 0).grid(mask=-1), "positive distance"),
        (lambda: sp.Tps(T, V, 0).grid(), "2 coordinates"),
        (lambda: sp.Surface(P, V, kernel="gauss"), "thin-plate"),
        (lambda: sp.Surface(P, V, anisotropy=(0.5, (1, 0))), "from 1 to 100"),
        (lambda: sp.Surface(P, V, covariates=[1, 2]), "4 rows"),
        (lambda: sp.Surface(P, V, covariates=[1, 0, 0, 3]).grid(), "covariates of the shape"),
        (lambda: sp.Surface(pd.DataFrame(P, columns=["lat", "lon"]), V, lonlat=True), "longitude comes first"),
        (lambda: sp.Curve(T, V)(1, derivative=3), "0, 1 or 2"),
        (lambda: sp.Curve(T, V, tension=[1, 2]), "expected 3"),
        (lambda: sp.Curve(T, V, outside="wrap"), "outside: "),
        (lambda: sp.Curve(T, V, angles=True).solve(1), "angles"),
        (lambda: sp.Curve(T, V).solve(1, output=1), "output"),
        (lambda: sp.Ring(T, V, method="trig", sharpness=2), "sharpness"),
        (lambda: sp.zoom(IMAGE), "scale or size"),
        (lambda: sp.zoom(IMAGE, np.nan), "positive"),
        (lambda: sp.zoom(IMAGE, (1, 2, 3)), "each of 2 axes"),
        (lambda: sp.zoom(np.zeros((0, 3)), 2), "axis 0"),
        (lambda: sp.zoom(np.zeros((2,) * 4), 2), "1 to 3 axes"),
        (lambda: sp.zoom(IMAGE, 2, kernel="lanczos"), "kernel: "),
        (lambda: sp.rotate(V, 5), "2 dimensions"),
        (lambda: sp.affine_transform(IMAGE, np.eye(3)), "matrix"),
        (lambda: sp.Warp(P, P).apply(V), "row, column"),
        (lambda: sp.Warp(P, [[n, n] for n in T]), "line|collinear"),
        (lambda: sp.Printer.from_files(), "one file"),
        (lambda: sp.Printer.from_files(__file__), "test_errors.py"),
        (lambda: sp.load(__file__), "test_errors.py: this is not a whole model"),
    ],
)
def test_bad_input_is_explained(call, words):
    with pytest.raises(sp.SplineError, match=words):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: sp.Tps(P, np.array(V) * 1j),
        lambda: sp.Curve(["0", "1"], [1, 2]),
        lambda: sp.zoom(IMAGE * 1j, 2),
        lambda: sp.zoom(IMAGE, 2, order=3),
        lambda: sp.zoom(IMAGE.astype("i4"), 2, alpha=True),
        lambda: sp.Tps(P, V, 0).grid(size=(2.5, 2)),
    ],
)
def test_wrong_types_are_not_guessed_at(call):
    with pytest.raises(TypeError):
        call()


@pytest.mark.parametrize("call", [lambda: sp.zoom(IMAGE, 1e7), lambda: sp.Tps(P, V, 0).grid(size=(10**8, 10**8))])
def test_a_huge_result_is_a_memory_error(call):
    with pytest.raises(MemoryError):
        call()


@pytest.mark.parametrize("threads", [1, None])
def test_a_panic_is_an_ordinary_exception(threads):
    with pytest.raises(RuntimeError, match="provoked"):
        sp._core.provoke_panic(threads)
    assert sp.Curve(T, V, threads=threads)(1) == pytest.approx(2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: sp.Tps(np.multiply(P, (1, 1000)), V, 0), "1000 times"),
        (lambda: sp.Ring(T, V, method="spline"), "period"),
        (lambda: sp.Warp(4 * np.array([*P, [0.5, 0.5]]), [*P, [1.5, 0.5]]).apply(IMAGE), "folds"),
    ],
)
def test_a_doubt_is_a_warning_at_the_callers_line(call, words):
    with pytest.warns(sp.SplineWarning, match=words) as caught:
        call()
    assert caught[0].filename == __file__
