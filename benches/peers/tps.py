"""SciPy, on thin-plate splines of a few thousand points."""

from dataclasses import dataclass
from importlib.metadata import version

import numpy as np

from protocol import Array, Job, load, serve


@dataclass
class Inputs:
    points: Array
    values: Array
    queries: Array
    expected: Array
    # λ for a fit; the tolerance for a grid or a residual.
    parameter: float

    @staticmethod
    def read() -> "Inputs":
        values = load("values")
        points, queries = load("points").reshape(len(values), -1), load("queries").reshape(-1, 2)
        return Inputs(points, values, queries, load("expected"), float(load("parameter")[0]))


def scipy_eval() -> Job:
    from scipy.interpolate import RBFInterpolator

    inputs = Inputs.read()
    spline = RBFInterpolator(inputs.points, inputs.values, kernel="thin_plate_spline")
    return Job(f"SciPy {version('scipy')}", lambda: spline(inputs.queries))


def scipy_fit() -> Job:
    from scipy.interpolate import RBFInterpolator

    inputs = Inputs.read()
    smoothing = 8 * np.pi * inputs.parameter
    return Job(
        f"SciPy {version('scipy')}",
        lambda: RBFInterpolator(inputs.points, inputs.values, kernel="thin_plate_spline", smoothing=smoothing),
        lambda spline: spline(inputs.queries),
    )


if __name__ == "__main__":
    serve({"scipy-eval": scipy_eval, "scipy-fit": scipy_fit})
