"""SciPy's ndimage and OpenCV, on a square image of 32-bit floats. The answer is the result at some probes."""

import math
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np
from numpy.typing import NDArray

from protocol import Job, load, serve, taken


def image() -> NDArray[np.float32]:
    samples = load("image").astype(np.float32)
    return samples.reshape(-1, math.isqrt(samples.size))


def parameter() -> float:
    """The factor of a zoom, or the degrees of a rotation."""
    return float(load("parameter")[0])


def probed(description: str, timed: Callable[[], Any]) -> Job:
    rows, columns = load("probes").astype(np.intp).reshape(-1, 2).T
    return Job(description, timed, lambda result: result[rows, columns])


def scipy(method: str, is_on_files: bool) -> Job:
    from scipy import ndimage

    options = {"zoom": parameter(), "grid_mode": True} if method == "zoom" else {"angle": parameter(), "reshape": False}
    resample = partial(getattr(ndimage, method), order=3, mode="mirror", **options)
    job = probed(f"SciPy {version('scipy')}, ndimage.{method}", partial(resample, image()))
    if not is_on_files:
        return job
    return Job(
        job.description,
        lambda: np.save("peer.npy", resample(np.load("in.npy"))),
        lambda _: job.answer(taken(np.load, "peer.npy")),
    )


def opencv(rotates: bool, method: str) -> Job:
    import cv2

    cv2.setNumThreads(1)
    samples, flag = image(), getattr(cv2, f"INTER_{method.upper()}")
    description, side = f"OpenCV {cv2.__version__}, {method}", len(samples)
    if not rotates:
        size = (round(parameter() * side),) * 2
        return probed(description, lambda: cv2.resize(samples, size, interpolation=flag))
    matrix = cv2.getRotationMatrix2D(((side - 1) / 2,) * 2, parameter(), 1)
    # Its default border, zeros, is cheaper than the mirror that the others compute.
    return probed(description, lambda: cv2.warpAffine(samples, matrix, (side, side), flags=flag))


if __name__ == "__main__":
    serve(
        {
            "scipy-zoom": partial(scipy, "zoom", False),
            "scipy-rotate": partial(scipy, "rotate", False),
            "files-zoom": partial(scipy, "zoom", True),
            "files-rotate": partial(scipy, "rotate", True),
            "lanczos4-zoom": partial(opencv, False, "Lanczos4"),
            "lanczos4-rotate": partial(opencv, True, "Lanczos4"),
            "cubic-zoom": partial(opencv, False, "cubic"),
            "cubic-rotate": partial(opencv, True, "cubic"),
        }
    )
