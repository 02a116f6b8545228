"""Our Python package, on the jobs that the libraries do beside it. An answer is every so-manyth number."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import splines_rs as sp
from protocol import Array, Job, load, serve

STRIDE = 97


def job(timed: Callable[[], Any], answer: Callable[[Any], Any] = np.asarray) -> Job:
    return Job("ours, from Python", timed, lambda result: np.ravel(answer(result))[::STRIDE])


def pairs(name: str) -> Array:
    return load(name).reshape(-1, 2)


def picture(kind: str, channels: int) -> Any:
    samples = load("image").astype(kind)
    side = round((len(samples) / channels) ** 0.5)
    return samples.reshape(side, side, channels)


def fit(kind: type[sp.Tps | sp.Surface]) -> Job:
    points, values = pairs("points"), load("values")
    return job(lambda: kind(points, values), lambda model: model(points))


def call() -> Job:
    return job(partial(sp.Tps(pairs("points"), load("values"), 0), pairs("queries")))


def grid() -> Job:
    return job(partial(sp.Tps(pairs("points"), load("values"), 0).grid, load("bounds"), (1000, 1000)))


def curve() -> Job:
    knots, values, queries = load("knots"), load("values"), load("queries")
    return job(lambda: sp.Curve(knots, values)(queries))


def ring() -> Job:
    angles, values, queries = load("angles"), load("values"), load("queries")
    return job(lambda: sp.Ring(angles, values)(queries))


def warp() -> Job:
    pixels, places, bounds, image = pairs("pixels"), pairs("places"), load("bounds"), picture("u1", 3)
    return job(lambda: sp.Warp(pixels, places).apply(image, bounds, image.shape[:2]))


def profile() -> Job:
    # Its header has the date.
    return job(lambda: sp.Printer.from_files("FOGRA39L.ti3").profile(), lambda icc: np.frombuffer(icc, np.uint8)[128:])


if __name__ == "__main__":
    warnings.simplefilter("ignore", sp.SplineWarning)
    serve(
        {
            "fit": partial(fit, sp.Tps),
            "surface": partial(fit, sp.Surface),
            "call": call,
            "grid": grid,
            "curve": curve,
            "ring": ring,
            "zoom": lambda: job(partial(sp.zoom, picture("u1", 3), 1.5, channels=True)),
            "rotate": lambda: job(partial(sp.rotate, picture("f4", 1)[..., 0], 30)),
            "warp": warp,
            "profile": profile,
        }
    )
