"""What the lines above an INMET table, or else its file's name, say about the station."""

import re

from windstream.decode.cells import plain_name
from windstream.formats.inmet.station_list import CODE, describe_station
from windstream.formats.reading.document import Document
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station

MANNED_CODE = r"8\d{4}"  # a WMO number

_KEYS = re.compile(
    r"(?P<code>c\S?digo( wmo| esta\S*)?)|(?P<name>esta\S*o|nome)|(?P<state>uf)|(?P<latitude>latitude( graus)?)"
    r"|(?P<longitude>longitude( graus)?)|(?P<altitude>altitude( metros)?)|(?P<first_day>data inicial)"
    r"|(?P<unused>regi\S?o|data de funda.*|situa\S*|data final|periodicidade.*)"
)
_PORTAL_NAME = re.compile(rf"INMET_[A-Z]+_[A-Z]{{2}}_({CODE})_")
_MARKED_CODE = re.compile(
    rf"\(({CODE}|{MANNED_CODE})\)|DADOS_({CODE}|{MANNED_CODE})_H_|{_PORTAL_NAME.pattern}"
    rf"|^_[A-Z]{{2}}_({CODE})_"
)
_OLD_BDMEP_NAME = re.compile(r"(?P<name>.+?)\s*-\s*(?P<state>[A-Z]{2})\s*\(OMM:\s*(?P<code>\d{5})\)")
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
            if old := _OLD_BDMEP_NAME.match(self._facts[match.lastgroup][:200]):
                self._facts = old.groupdict()
            return True
        codes = set(_LOOSE_CODE.findall(line.upper()))
        if len(codes) == 1 and len(re.findall(r"[^;,\t|\"]+", line)) <= 3:
            self._facts = {"code": codes.pop()}
            return True
        return False

    def first_day(self) -> int | None:
        """The day of the month on which a BDMEP export says it starts."""
        first = re.fullmatch(r"\d{4}-\d\d-(\d\d)", self._facts.get("first_day", ""))
        return int(first[1]) if first else None

    def describe(self, code: str) -> list[Station]:
        """The station, if more than its code is known."""
        return [describe_station(code, self._facts)] if self._facts.keys() & {"name", "latitude"} else []

    @property
    def stated_code(self) -> str | None:
        """The code in the lines above the table, or in a file name of INMET's making."""
        code = self._facts.get("code", "").upper()
        if re.fullmatch(f"{CODE}|{MANNED_CODE}", code):
            return code
        marked = _MARKED_CODE.search(self._document.name.upper())
        return next(filter(None, marked.groups())) if marked else None

    def station(self) -> str:
        """As `known_station`, for a table that cannot do without one."""
        if station := self.known_station():
            return station
        raise WindstreamError("it names no station: give --station, such as --station A001")

    def known_station(self) -> str | None:
        """The stated code, or else `--station`, or else a code anywhere in the file's name."""
        if self.stated_code:
            return self.stated_code
        given = self._document.options.station
        named: set[str] = set(_LOOSE_CODE.findall(self._document.name.upper()))
        if given and named and given not in named:
            raise WindstreamError(f"its name says {min(named)} but --station says {given}: change one")
        return given or (named.pop() if len(named) == 1 else None)


def station_of_portal_file(name: str) -> str | None:
    """The station in a name such as INMET_CO_DF_A001_BRASILIA_01-01-2014_A_31-12-2014.CSV."""
    match = _PORTAL_NAME.match(name.upper())
    return match[1] if match else None
