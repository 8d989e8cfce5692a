"""What a file says its station is called, and where it is."""

import re

from windstream.decode.cells import parse_number
from windstream.model.stations import Station


def place_name(value: object) -> str | None:
    """A name on one line, without control characters."""
    printable = "".join(char if char.isprintable() else " " for char in str(value or "")[:200])
    return " ".join(printable.split()) or None


def locate(station: Station, latitude: object, longitude: object, altitude_m: object) -> Station:
    """The station with its position, leaving out what is absent, spoilt or a code for missing."""
    north, east = _within(latitude, -90, 90), _within(longitude, -180, 180)
    if north is None or east is None:
        north = east = None
    if re.fullmatch(r"\s*[1-9][.,]\d{3}\s*", str(altitude_m)):  # 1,452 may be either
        altitude_m = None
    return station._replace(latitude=north, longitude=east, altitude_m=_within(altitude_m, -500, 9000))


def _within(value: object, lowest: float, highest: float) -> float | None:
    try:
        number = parse_number(str(value))
    except ValueError:
        return None
    return number if number is not None and lowest <= number <= highest else None
