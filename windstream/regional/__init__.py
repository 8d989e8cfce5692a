"""From stations to regions: maps of return levels, the S3 factor, and pooled fits."""

from windstream.regional.bratseth import bratseth
from windstream.regional.governing import NodeTest, governing_stations, node_test
from windstream.regional.grid import Bounds, Grid
from windstream.regional.polynomial import local_polynomial
from windstream.regional.pooling import PooledFit, fit_pool
from windstream.regional.probability import s3_factor
from windstream.regional.sites import Site
from windstream.regional.surface import map_surface

__all__ = [
    "Bounds",
    "Grid",
    "NodeTest",
    "PooledFit",
    "Site",
    "bratseth",
    "fit_pool",
    "governing_stations",
    "local_polynomial",
    "map_surface",
    "node_test",
    "s3_factor",
]
