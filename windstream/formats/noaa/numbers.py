"""NCEI's station numbers, and which aerodrome each stands for, judging by the rows of one file."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from windstream.decode.synop.decoder import station_of_wmo
from windstream.formats.metar.report_text import icao_or_none
from windstream.formats.reading.places import locate, place_name
from windstream.model.reports import RawReport
from windstream.model.stations import Station

# A country, a network and the id in it. Network I uses ICAO codes, and M uses WMO numbers.
GHCN_ID = re.compile(r"[A-Z]{2}(?:I0000(?P<icao>[A-Z][A-Z0-9]{3})|M000(?P<wmo>\d{5})|[A-Z0-9][A-Z0-9-]{8})")
# NCEI files a few reports under the wrong station (Vallis 4.1.3.1), so a code must have nearly all of the rows.
_LEAST_SHARE = 0.9


@lru_cache(maxsize=1024)
def station_of_number(number: str) -> str | None:
    """The id for a row with no report. An ISD number starts with the WMO number and a zero, if there is one."""
    number = number.strip().upper()
    if re.fullmatch(r"[\d\s.,]+", number):  # a spreadsheet or pandas has taken it for a quantity
        number = re.sub(r"[.,]0$|\D", "", number)
    if ghcn := GHCN_ID.fullmatch(number):
        return station_of_wmo(ghcn["wmo"]) if ghcn["wmo"] else ghcn["icao"] or number
    if wban := re.fullmatch(r"WBAN:(\d{5})", number):
        return f"USW000{wban[1]}"
    number = number.zfill(11) if len(number) > 8 else ""  # a spreadsheet drops leading zeros
    if re.fullmatch(r"\d{5}0\d{5}", number):
        return station_of_wmo(number[:5])
    return f"ISD-{number}" if re.fullmatch(r"[A-Z0-9]{11}", number) else None


class StationNumbers:
    def __init__(self) -> None:
        self._rows: Counter[tuple[str, str, str | None]] = Counter()
        self._described: dict[str, Station] = {}

    def note(self, number: str, call_sign: str, reports: Sequence[RawReport]) -> None:
        """Count a row towards the aerodrome that its call sign or its METAR names."""
        self.note_metar(number, call_sign, next((r.station for r in reports if r.format == "metar"), None))

    def note_metar(self, number: str, call_sign: str, named: str | None) -> None:
        """As `note`, given the station of the row's METAR."""
        self._rows[number, call_sign, named] += 1

    def describe(self, number: str, name: str, *position: str) -> None:
        """Keep the first name, latitude, longitude and altitude that the file gives a number."""
        if number not in self._described and (name or any(position)) and (id_ := station_of_number(number)):
            ghcn_id = number.strip().upper()
            aliases = (ghcn_id,) if GHCN_ID.fullmatch(ghcn_id) and ghcn_id != id_ else None
            self._described[number] = locate(Station(id_, name=place_name(name), aliases=aliases), *position)

    def stations(self) -> Iterator[Station]:
        """The stations described, and then each aerodrome with its number as an alias."""
        yield from self._described.values()
        by_id: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for (number, call_sign, named), rows in self._rows.items():
            if (code := icao_or_none(call_sign) or named) and (id_ := station_of_number(number)):
                by_id[id_][code] += rows
        for id_, codes in by_id.items():
            [(code, rows)] = codes.most_common(1)
            is_a_code = icao_or_none(id_) is not None  # the number itself, or the catalogue, has named it
            if not is_a_code and icao_or_none(code) and rows >= _LEAST_SHARE * codes.total():
                yield Station(code, "aerodrome", aliases=(id_,))
