"""INMET's list of automatic stations, as the portal's CSV or the API's JSON."""

import re
from collections.abc import Iterator, Mapping

from windstream.formats.reading.document import Document, Item
from windstream.formats.reading.places import locate, place_name
from windstream.formats.reading.table import has_table, tables
from windstream.model.reports import unreadable
from windstream.model.stations import Station

CODE = r"[A-Z]\d{3}"
_WIGOS_ID = re.compile(r"\d{1,2}-\d{1,5}-\d{1,5}-[A-Z0-9]{1,16}")
_OSCAR_ID = re.compile(r"0-20000?-0-(\d{5})")  # it ends in the WMO number; INMET writes 2000 for 20000
_COLUMNS = {
    "name": "DC_NOME",
    "state": "SG_ESTADO",
    "latitude": "VL_LATITUDE",
    "longitude": "VL_LONGITUDE",
    "altitude": "VL_ALTITUDE",
}


def recognise(document: Document) -> bool:
    """Whether this is the portal's station catalogue."""
    return has_table(document, _is_header)


def read(document: Document) -> Iterator[Item]:
    """A station for each row of the catalogue."""
    for table in tables(document, _is_header):
        keys = [name.upper().replace(" ", "_") for name in table.plain_names]
        for line, cells in table.rows:
            whole = len(cells) >= len(keys)
            station = station_of_record(dict(zip(keys, cells, strict=False))) if whole else None
            yield station or unreadable(
                line, "the row has no station code", "inmet-portal", document.options.fetched_at
            )


def station_of_record(record: Mapping[str, object]) -> Station | None:
    """The station in a row of the catalogue or of the API."""
    code = str(record.get("CD_ESTACAO")).strip().upper()
    facts = {fact: str(record.get(key) or "") for fact, key in _COLUMNS.items()}
    facts["state"] = facts["state"] or str(record.get("UF") or "")
    if not re.fullmatch(CODE, code):
        return None
    wigos_id = _WIGOS_ID.fullmatch(str(record.get("CD_WSI")).strip().upper())
    oscar_id = _OSCAR_ID.fullmatch(str(record.get("CD_OSCAR")).strip())
    wmo = oscar_id[1] if oscar_id else None
    aliases = tuple(filter(None, (wigos_id and wigos_id[0], wmo)))
    return describe_station(code, facts)._replace(wmo=wmo, aliases=aliases or None)


def describe_station(code: str, facts: Mapping[str, str]) -> Station:
    """A station from its name, state, latitude, longitude and altitude as text. Nonsense is left out."""
    name, state = (place_name(facts.get(fact)) for fact in ("name", "state"))
    station = Station(code, "inmet", name, "BR", state and state.upper())
    return locate(station, facts.get("latitude"), facts.get("longitude"), facts.get("altitude"))


def _is_header(names: list[str]) -> bool:
    return "cd estacao" in names and "vl latitude" in names
