"""The numbered weather and cloud codes of SYNOP and BUFR."""

from windstream.model.observations import Weather

AUTOMATIC_TABLE = 100  # BUFR's 020003 is table 4677, followed from 100 by table 4680 for automatic stations

# Present weather, and that of the past hour. Past weather (W1W2) spans up to six hours, and is left out.
_CODES = {
    Weather.THUNDER: {17, 29, *range(91, 100), 126, *range(190, 197)},
    Weather.SQUALL: {18, 118},
    Weather.FUNNEL_CLOUD: {19, 199},
    Weather.DUST: {7, 8, 9, *range(30, 36), 98},
    Weather.RAIN: {21, 25, *range(58, 70), *range(80, 85), 91, 92, 95, 97}
    | {123, 143, 144, *range(157, 169), *range(181, 185), 192, 195},
    Weather.HAIL: {27, *range(87, 91), 96, 99, 189, 193, 196},
}
_CUMULONIMBUS = (3, 9)  # table 0513; its 2 does not tell towering from moderate cumulus


def present_weather(code: int) -> int:
    """The Weather bits of a present weather code."""
    return sum(weather.value for weather, codes in _CODES.items() if code in codes)


def low_cloud(code: int) -> int:
    """The Weather bits of a low cloud type."""
    return Weather.CUMULONIMBUS.value if code in _CUMULONIMBUS else 0
