"""Grids and surfaces that outgrow one machine, as Dask arrays. They need the extra: `pip install "splines-rs[dask]"`.

They run on Dask's default scheduler, or on a `distributed` cluster whose client exists before they are called. Each
task uses one thread.
"""

try:
    import dask.array
    import dask.dataframe  # noqa: F401
except ImportError as error:
    raise ImportError('splines_rs.dask needs Dask: pip install "dask[array,dataframe]" xarray') from error

from ._geotiff import to_geotiff
from ._grid import grid
from ._surface import surface

__all__ = ["grid", "surface", "to_geotiff"]
