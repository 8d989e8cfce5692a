"""Extreme-value fits: samples, estimators and intervals. They do no I/O, and their resampling is seeded."""

from windstream.extremes.curve import Curve
from windstream.extremes.directions import Sector, directional_factors
from windstream.extremes.donors import DonorWeight
from windstream.extremes.fit import Fit, Goodness, Level, StormType
from windstream.extremes.inputs import fit_inputs
from windstream.extremes.maxima import fit_maxima
from windstream.extremes.methods import METHODS
from windstream.extremes.methods.blue import blue_weights, gumbel_blue
from windstream.extremes.methods.br_mis import br_mis
from windstream.extremes.methods.gev import gev
from windstream.extremes.methods.gpd import gpd, sanabria_threshold
from windstream.extremes.methods.gringorten import gumbel_gringorten
from windstream.extremes.methods.harris import gumbel_harris, harris_storms
from windstream.extremes.methods.l_moments import gumbel_l_moments
from windstream.extremes.methods.least_squares import gumbel_least_squares
from windstream.extremes.methods.likelihood import gumbel_likelihood
from windstream.extremes.methods.mean_excess import gpd_mean_excess
from windstream.extremes.methods.moments import gumbel_moments
from windstream.extremes.methods.obre import gumbel_obre, obre_outliers
from windstream.extremes.options import FitOptions
from windstream.extremes.rain import RainFit, RainOptions, WetWinds, wind_with_rain
from windstream.extremes.rain_curves import JointCurve, joint_curves
from windstream.extremes.samples import independent_storms
from windstream.extremes.station import fit_record
from windstream.extremes.stored import return_level, return_period

__all__ = [
    "METHODS",
    "Curve",
    "DonorWeight",
    "Fit",
    "FitOptions",
    "Goodness",
    "JointCurve",
    "Level",
    "RainFit",
    "RainOptions",
    "Sector",
    "StormType",
    "WetWinds",
    "blue_weights",
    "br_mis",
    "directional_factors",
    "fit_inputs",
    "fit_maxima",
    "fit_record",
    "gev",
    "gpd",
    "gpd_mean_excess",
    "gumbel_blue",
    "gumbel_gringorten",
    "gumbel_harris",
    "gumbel_l_moments",
    "gumbel_least_squares",
    "gumbel_likelihood",
    "gumbel_moments",
    "gumbel_obre",
    "harris_storms",
    "independent_storms",
    "joint_curves",
    "obre_outliers",
    "return_level",
    "return_period",
    "sanabria_threshold",
    "wind_with_rain",
]
