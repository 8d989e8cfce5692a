"""What the lines above an INMET table, or else its file's name, say about the station."""

import re

from windstream.decode.cells import plain_name
from windstream.formats.inmet.station_list import CODE, describe_station
from windstream.formats.reading.document import Document
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station

_KEYS = re.compile(
    r"(?P<code>c\S?digo( wmo| esta\S*)?)|(?P<name>esta\S*o|nome)|(?P<state>uf)|(?P<latitude>latitude)"
    r"|(?P<longitude>longitude)|(?P<altitude>altitude)|(?P<first_day>data inicial)"
    r"|(?P<unused>regi\S?o|data de funda.*|situa\S*|data final|periodicidade.*)"
)
_PORTAL_NAME = re.compile(rf"INMET_[A-Z]+_[A-Z]{{2}}_({CODE})_")
_MARKED_CODE = re.compile(rf"\(({CODE})\)|DADOS_({CODE})_H_|{_PORTAL_NAME.pattern}")
_LOOSE_CODE = re.compile(r"(?<![A-Z0-9])[AB]\d{3}(?![A-Z0-9])")


class Preamble:
    """The facts gathered so far. In files joined end to end, each preamble replaces the one before."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._facts: dict[str, str] = {}

    def note(self, line: str) -> bool:
        """Take in a line such as `CODIGO (WMO):;A001` or `BOM JESUS (A326)`, and say whether it was one."""
        key, *rest = re.split(r"[:;,\t|]", line.replace('"', "").lstrip(";,\t|"), maxsplit=1)
        match = _KEYS.fullmatch(plain_name(key[:80]))
        if match and match.lastgroup and rest:
            value = rest[0].lstrip(":").removeprefix(",")
            self._facts[match.lastgroup] = value.strip(";\t| \u00a0").rstrip(",;")
            return True
        codes = set(_LOOSE_CODE.findall(line.upper()))
        if len(codes) == 1 and len(re.findall(r"[^;,\t|\"]+", line)) <= 3:
            self._facts = {"code": codes.pop()}
            return True
        return False

    def first_day(self) -> int | None:
        """The day of the month on which a BDMEP export says it starts."""
        date = re.fullmatch(r"\d{4}-\d\d-(\d\d)", self._facts.get("first_day", ""))
        return int(date[1]) if date else None

    def describe(self, code: str) -> list[Station]:
        """The station, if more than its code is known."""
        return [describe_station(code, self._facts)] if self._facts.keys() & {"name", "latitude"} else []

    def station(self) -> str:
        """The station's code."""
        code, given = self._facts.get("code", "").upper(), self._document.options.station
        name = self._document.name.upper()
        if re.fullmatch(CODE, code):
            return code
        if re.fullmatch(r"\d{5}", code):
            raise WindstreamError(f"station {code} is a manned one: only automatic stations' tables are read")
        if marked := _MARKED_CODE.search(name):
            return next(filter(None, marked.groups()))
        named: set[str] = set(_LOOSE_CODE.findall(name))
        if given and named and given not in named:
            raise WindstreamError(f"its name says {min(named)} but --station says {given}: change one")
        if given or len(named) == 1:
            return given or named.pop()
        raise WindstreamError("it names no station: give --station, such as --station A001")


def station_of_portal_file(name: str) -> str | None:
    """The station in a name such as INMET_CO_DF_A001_BRASILIA_01-01-2014_A_31-12-2014.CSV."""
    match = _PORTAL_NAME.match(name.upper())
    return match[1] if match else None
