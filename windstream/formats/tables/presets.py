"""What a provider's tables leave unsaid. A preset is data: the general reader does all the work."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from windstream.decode.cells import split_row
from windstream.formats.reading.table import TextTable
from windstream.model.observations import Kind
from windstream.model.stations import Station


class Preset(NamedTuple):
    """Each default yields to what the table itself states."""

    source: str = "own-table"
    network: str = "own"
    country: str | None = None
    kind: Kind | None = None  # by default, from the time between rows
    notes: int = 0  # Note
    zone: str | None = None
    date_order: str | None = None
    units: Mapping[str, str] = {}  # by quantity: speed, direction, temperature, pressure or rain
    unused_columns: str | None = None  # a pattern for plain names
    has_quality_flags: bool = False  # in the column after each value
    station: str | None = None  # the one that the lines above the header, or the file's name, give
    descriptions: Sequence[Station] = ()  # what those lines say of it
    has_station_column: bool = True


# Argentina's weather service heads its hours [HOA], Hora Oficial Argentina.
SMN = Preset(
    "smn",
    "synop",
    "AR",
    Kind.SYNOP,
    zone="UTC-3",
    date_order="dmy",
    units={"speed": "km/h", "temperature": "°C"},
)
# Australia's Bureau of Meteorology. Its local time has summer time in it, and its rain is summed from 9 am.
BOM = Preset("bom", "synop", "AU", date_order="dmy", unused_columns="precipitation", has_quality_flags=True)

_BOM_RECORD_TYPES = ("hc", "hm", "hd")
_LOGGER_MODEL = re.compile(r"CR\d\w*|\d*", re.IGNORECASE)  # a logger that nobody has named


def choose_preset(table: TextTable, titles: list[str], given_station: str | None) -> Preset:
    names = table.plain_names
    if {"fecha", "hora", "dd", "ff", "nombre"} <= set(names):
        return SMN
    if "station number" in names and (
        set(names) & set(_BOM_RECORD_TYPES) or any("quality of" in name for name in names)
    ):
        is_by_minute = any("1 minute" in name for name in names)
        return BOM._replace(kind=Kind.MINUTE if is_by_minute else Kind.SYNOP)
    for title in reversed(titles):
        match split_row(title, table.layout[0]):
            case [signature, name, *_] if signature.strip().upper() == "TOA5":
                # A mast may carry several anemometers, each of which is a station: so --station wins.
                own = None if given_station or _LOGGER_MODEL.fullmatch(name.strip()) else name
                return Preset(station=own, has_station_column=False)
    return Preset()
