"""Runs the Python column of docs/migrating.md: against SciPy's own call, or else against a check of its own."""

import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate, ndimage
from scipy.spatial.distance import cdist
from scipy.special import xlogy

import splines_rs as sp

PAGE = Path(__file__).parents[2] / "docs/migrating.md"
CELLS = [re.split(r"(?<!\\)\|", line)[1:3] for line in PAGE.read_text().splitlines() if line.startswith("| `")]
ROWS = [(there.split("`")[1], python.split("`")[1]) for there, python in CELLS if python.strip()]
CHECKS = {}


def checks(there):
    return lambda check: CHECKS.setdefault(there, check)


@pytest.fixture(scope="module")
def given(root, press, tmp_path_factory):
    random = np.random.default_rng(1)
    p3, q3 = random.random((80, 3)) * (9, 6, 5), random.random((20, 3)) * (9, 6, 5)
    p, q, t = p3[:, :2], q3[:, :2], np.cumsum(random.uniform(0.2, 1, 25))
    v = np.sin(p[:, 0] / 2) + np.cos(p[:, 1] / 2) + random.normal(0, 0.1, 80)
    pixels = np.array([[0, 0], [40, 0], [0, 30], [40, 30], [18, 14]], float)
    places = np.array([[-1, 7], [10, 7.2], [-1.1, -1], [10, -1], [4.2, 3.4]])
    return SimpleNamespace(
        **vars(interpolate),
        sp=sp,
        ndimage=ndimage,
        pi=np.pi,
        p=p,
        q=q,
        p3=p3,
        q3=q3,
        v=v,
        w=random.uniform(0.5, 2, 80),
        s=0.3,
        t=t,
        y=np.sin(t) + random.normal(0, 0.2, 25),
        at=np.linspace(t[0], t[-1], 200),
        a=0.4,
        b=1.3,
        bounds=(0, 0, 9, 6),
        width=45,
        height=20,
        matrix=[[0.9, 0.2], [-0.1, 1.1]],
        pixels=pixels,
        centres=np.stack(np.meshgrid(0.1 + 0.2 * np.arange(45), 0.15 + 0.3 * np.arange(20)), -1).reshape(-1, 2),
        image=np.add.outer(np.sin(np.arange(30) / 4), np.cos(np.arange(40) / 5)),
        places=places,
        spline=sp.Tps(p, v, 0.3),
        surface=sp.Surface(p, v),
        warp=sp.Warp(pixels, places),
        printer=press,
        chart=root / "samples/FOGRA39L.ti3",
        spectra=glowing_chart(tmp_path_factory),
        greys=[[lightness, 0, 0] for lightness in (70, 55, 35, 5)],
        red=[55, 70, 55],
    )


def glowing_chart(tmp_path_factory):
    """An RGB chart on a paper with a hump at 440 nm."""
    waves = np.arange(380, 731, 10)
    device = np.stack(np.meshgrid(*[np.linspace(0, 100, 5)] * 3), -1).reshape(-1, 3)
    bands = np.exp(-(((waves - np.array([[620], [540], [440]])) / 50) ** 2))
    paper = 0.88 - 0.5 * np.exp(-(((waves - 380) / 30) ** 2)) + 0.2 * np.exp(-(((waves - 440) / 20) ** 2))
    spectra = 100 * paper * 0.05 ** ((1 - device / 100) @ bands)
    path = tmp_path_factory.mktemp("charts") / "glowing.csv"
    header = ",".join(["RGB_R", "RGB_G", "RGB_B", *(f"SPECTRAL_NM{wave}" for wave in waves)])
    np.savetxt(path, np.hstack([device, spectra]), delimiter=",", header=header, comments="")
    return path


@pytest.mark.filterwarnings("ignore::splines_rs.SplineWarning")
@pytest.mark.parametrize(("there", "python"), ROWS, ids=[there for there, _ in ROWS])
def test_conversion(given, there, python):
    ours = eval(python, vars(given))
    if there in CHECKS:
        CHECKS[there](given, ours)
    else:
        # The values are near one. SciPy pads for `nearest` and `grid-constant` by 12 samples, which leaves 0.27¹².
        assert_allclose(ours, eval(there, vars(given)), rtol=0, atol=3e-7)


def test_no_check_has_lost_its_row():
    assert CHECKS.keys() <= {there for there, _ in ROWS}


def as_fields(p, v, smoothing, weights, q):
    """The equations that `fields` solves."""

    def basis(at):
        return np.hstack([xlogy(cdist(at, p) ** 2, cdist(at, p)) / (8 * np.pi), np.ones((len(at), 1)), at])

    top = basis(p) + np.eye(len(p), len(p) + 3) * smoothing / np.reshape(weights, (-1, 1))
    system = np.vstack([top, np.pad(top[:, -3:].T, ((0, 0), (0, 3)))])
    return basis(q) @ np.linalg.solve(system, np.pad(v, (0, 3)))


def truth(points):
    return np.sin(points[..., 0] / 2) + np.cos(points[..., 1] / 2)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@checks("PchipInterpolator")
def _(g, curve):
    after = np.searchsorted(g.t, g.at).clip(1)
    assert np.all((curve(g.at) - g.y[after - 1]) * (curve(g.at) - g.y[after]) <= 1e-12)


@checks('Tps(x, y, lambda, weights, scale.type = "unscaled")')
def _(g, spline):
    assert_allclose(spline(g.q), as_fields(g.p, g.v, g.s, g.w, g.q), atol=1e-9)


@checks("Tps(x, y, lambda)")
def _(g, spline):
    span = np.ptp(g.p, axis=0)
    assert_allclose(spline(g.q), as_fields(g.p / span, g.v, g.s, 1, g.q / span), atol=1e-9)


@checks('method = "GCV"')
def _(g, splines):
    def edf_and_score(smoothing):
        hat = np.column_stack([as_fields(g.p, unit, smoothing, 1, g.p) for unit in np.eye(len(g.p))])
        return np.trace(hat), np.mean((g.v - hat @ g.v) ** 2) / (1 - np.trace(hat) / len(g.p)) ** 2

    gcv, reml, twelve = (edf_and_score(spline.summaries[0].smoothing) for spline in splines)
    assert gcv[1] < min(reml[1], twelve[1]) and twelve[0] == pytest.approx(12, abs=1e-3)


@checks("predict")
def _(g, found):
    def at(step):
        return as_fields(g.p, g.v, g.s, 1, g.q + step)

    assert_allclose(found[0], at(0), atol=1e-9)
    assert_allclose(found[1].T, [(at(step) - at(-step)) / 2e-4 for step in 1e-4 * np.eye(2)], atol=1e-6)
    assert np.all(np.abs(found[0] - truth(g.q)) < 4 * found[2])


@checks("predictSurface(extrap = TRUE)")
def _(g, grid):
    first = g.p.min(axis=0) + np.ptp(g.p, axis=0) * (0.5 / g.width, 1 - 0.5 / g.height)
    assert grid[0, 0] == pytest.approx(as_fields(g.p, g.v, g.s, 1, first[None])[0], abs=1e-6 * np.ptp(g.v))


@checks("spatialProcess")
def _(g, surface):
    assert_allclose(surface(g.q - (360, 0), np.ones(len(g.q))), surface(g.q, np.ones(len(g.q))), atol=1e-9)
    assert rms(surface(g.p, g.w) - truth(g.p)) < 0.1  # The noise.


@checks("blockmedian")
def _(g, grid):
    assert rms(grid[::-1].ravel() - truth(g.centres)) < 0.1  # The noise.


@checks("surface -Ll -Lu")
def _(g, surface):
    assert (surface(g.centres).min(), surface(g.centres).max()) == (g.a, g.b)


@checks("fit.variogram")
def _(g, variances):
    # The noise is 0.1, which 80 points tell to far better than a factor of two.
    assert 0.05 < np.sqrt(np.median(variances)) < 0.2


@checks("krige(z ~ elev)")
def _(g, predicted):
    assert 0.05 < rms(predicted - g.v) < 0.2


@checks("gdaltransform -tps")
def _(g, found):
    assert_allclose(np.hstack(found), np.hstack([g.places, g.pixels]), atol=1e-9)
    assert_allclose(g.warp(4 * g.q), interpolate.RBFInterpolator(g.pixels, g.places)(4 * g.q), atol=1e-9)


def warped(g):
    pixel, line = g.warp.inverse(g.centres).T - 0.5
    return (np.sin(line / 4) + np.cos(pixel / 5)).reshape(g.height, g.width)[::-1]


# The image's slope is below 0.32 to a pixel, and the tolerance is in pixels.
@checks("gdalwarp -tps -te XMIN YMIN XMAX YMAX -ts W H")
def _(g, image):
    assert_allclose(image, warped(g), atol=0.32 * 0.01)


@checks("-et")
def _(g, image):
    assert_allclose(image, warped(g), atol=0.32 * 0.125)


@checks("-r near")
def _(g, images):
    near, linear, cubic = (image[4:-4, 4:-4] for image in images)
    assert np.isin(near, g.image).all() and 0 < rms(linear - cubic) < rms(near - cubic)


@checks("txt2ti3")
def _(g, lab):
    assert lab.shape == (1617, 3) and lab[0].tolist() == [95, 0, -2]


@checks("colprof -D -C")
def _(g, profile):
    assert profile[36:40] == b"acsp" and b"Coated" in profile and b"Ours" in profile


@checks("-l")
def _(g, inks):
    assert (inks[-1].sum(), inks[-1, 3]) == pytest.approx((240, 80), abs=0.5)


@checks("-kz")
def _(g, inks):
    assert np.all(inks[0][:3, 3] + 10 < inks[1][:3, 3])


@checks("-kp")
def _(g, inks):
    assert inks[:2, 3].max() < 0.5 < inks[2, 3]


@checks("-S source.icc")
def _(g, inks):
    wide, usual = g.printer([inks, g.printer.separate(g.red, "perceptual")])
    assert np.hypot(*wide[1:]) < np.hypot(*usual[1:])


@checks("-f M2")
def _(g, printer):
    assert printer([100] * 3)[2] > sp.Printer.from_files(g.spectra)([100] * 3)[2] + 1
