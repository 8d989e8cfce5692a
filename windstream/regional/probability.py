"""From the 50-year gust to that of another lifetime and risk."""

import math

from windstream.model.errors import WindstreamError

_LOCATION_IN_SCALES = 7  # of Gumbel's law, across Brazil's governing stations (Vallis equation 7.2)
_FIFTY_YEARS_IN_SCALES = 10.9


def s3_factor(lifetime_years: float, probability: float = 0.63) -> float:
    """The gust exceeded with this probability in a lifetime, divided by the 50-year gust.

    This is Vallis's proposal for Brazil (equation 7.3), not the S3 that NBR 6123 gives.

    >>> round(s3_factor(lifetime_years=100), 2)
    1.07
    """
    if not 1 <= lifetime_years <= 100_000:
        raise WindstreamError(f"the lifetime must be from 1 to 100000 years, not {lifetime_years:g}")
    if not 0.0001 <= probability <= 0.9999:
        raise WindstreamError(f"the probability must be from 0.0001 to 0.9999, not {probability:g}")
    per_year = -math.log1p(-probability) / lifetime_years
    return (_LOCATION_IN_SCALES - math.log(per_year)) / _FIFTY_YEARS_IN_SCALES
