"""Splines for scattered points, grids, warps, curves, rings, resampling and printer profiles.

A constructor fits, and a call evaluates. Keywords are named as the options of the programs `splines` and `colorfit`.

>>> import splines_rs as sp
>>> float(sp.Curve([0, 1, 2, 3], [0, 0, 1, 1])(1.5).round(9))
0.5

Long work releases the interpreter's lock, and Ctrl-C stops it. `threads` is the most that a call may use; the default
is every core. Bad input raises `SplineError`, and doubts are `SplineWarning`s.
"""

from . import _core
from ._curves import Curve, Extremum, Ring
from ._errors import SplineError, SplineWarning
from ._printer import Printer
from ._resample import affine_transform, map_coordinates, rotate, shift, zoom
from ._surface import Surface, SurfaceSummary, Tps, TpsSummary, load
from ._warp import Warp

__version__ = _core.VERSION
__all__ = [
    "Curve",
    "Extremum",
    "Printer",
    "Ring",
    "SplineError",
    "SplineWarning",
    "Surface",
    "SurfaceSummary",
    "Tps",
    "TpsSummary",
    "Warp",
    "affine_transform",
    "load",
    "map_coordinates",
    "rotate",
    "shift",
    "zoom",
]

# A pickle names its class's module, so it must be one that stays.
for _name in __all__:
    globals()[_name].__module__ = __name__
