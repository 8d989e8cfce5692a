"""What a user says about files that do not say it themselves."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from windstream.model.editions import Edition
from windstream.model.errors import WindstreamError
from windstream.model.times import parse_zone
from windstream.model.units import MS_PER_NAMED_UNIT

DATE_ORDERS = ("dmy", "mdy")
TIME_PARTS = ("year", "month", "day", "hour", "minute")
MEASUREMENT_ROLES = {
    "speed": "speed_ms",
    "gust": "gust_ms",
    "direction": "direction_deg",
    "temperature": "temperature_c",
    "pressure": "pressure_hpa",
    "rain": "rain_mm",
}
ROLES = ("time", "date", *TIME_PARTS, "station", *MEASUREMENT_ROLES)


@dataclass
class ReadLog:
    """What the readers did with the options, and what they learnt of the files themselves."""

    used: set[str] = field(default_factory=set)  # the names of ReadOptions' fields that were needed
    understood: list[str] = field(default_factory=list)  # how each general table was read
    warnings: list[str] = field(default_factory=list)
    editions: list[Edition] = field(default_factory=list)  # of the INMET portal files that were read

    def add(self, name: str, of_file: "ReadLog") -> None:
        """Take in the log of the file with this name."""
        self.used |= of_file.used
        self.understood += (f"{name}: {line}" for line in dict.fromkeys(of_file.understood))
        self.warnings += (f"{name}: {line}" for line in dict.fromkeys(of_file.warnings))


@dataclass(frozen=True)
class ReadOptions:
    """How to read files. Errors name these fields by their command-line options, such as `--date-order`."""

    fetched_at: datetime  # the time of the import, which every report gets
    station: str | None = None  # for a file that names none; a file that names its own keeps it
    month: str | None = None  # YYYY-MM, for reports that state only a day
    date_order: str | None = None  # dmy or mdy, for dates such as 03/10/2021
    encoding: str | None = None  # for text with no byte-order mark that is not UTF-8 or Western European
    only_stations: frozenset[str] | None = None  # keep only these; other stations' INMET files go unparsed
    simulated: bool = False  # whether the archive is simulated; a raw export of the other kind is refused
    columns: str | None = None  # what a table's columns hold, by name or number: "speed=WS80,gust=7"
    unit: str | None = None  # m/s, km/h, kt or mph, for a table that states none
    timezone: str | None = None  # such as UTC-3 or America/Sao_Paulo, for a table that states none
    log: ReadLog = field(default_factory=ReadLog, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.station is not None:
            if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,63}", self.station.strip(), re.ASCII):
                raise WindstreamError(f"--station {self.station!r} is not a station id, such as A001 or SBGR")
            object.__setattr__(self, "station", self.station.strip().upper())
        if self.month is not None and not re.fullmatch(r"(19|20)\d\d-(0[1-9]|1[0-2])", self.month):
            raise WindstreamError(f"--month {self.month!r} is not a month: write it as 2019-07")
        if self.date_order not in (None, *DATE_ORDERS):
            raise WindstreamError(f"--date-order {self.date_order!r} is neither dmy nor mdy")
        if self.encoding is not None:
            try:
                "".encode(self.encoding)
            except (LookupError, ValueError):
                raise WindstreamError(f"--encoding {self.encoding!r} is not a known encoding") from None
        if self.unit not in (None, *MS_PER_NAMED_UNIT):
            raise WindstreamError(f"--unit {self.unit!r} is none of {', '.join(MS_PER_NAMED_UNIT)}")
        if self.timezone is not None:
            parse_zone(self.timezone)
        parse_columns(self.columns)

    def wants(self, station: str) -> bool:
        """Whether `only_stations` lets a station through."""
        return self.only_stations is None or station in self.only_stations


def parse_columns(text: str | None) -> dict[str, str]:
    """The column given for each role. A name may have commas in it, and an empty one means no column."""
    columns: dict[str, str] = {}
    for pair in re.split(r",(?=\s*\w+\s*=)", text) if text is not None else ():
        role, equals, name = (part.strip() for part in pair.partition("="))
        if not equals or role.lower() not in ROLES or role.lower() in columns:
            raise WindstreamError(
                f"--columns {pair!r}: write ROLE=NAME, as in speed=WS,gust=WS_Max, once for any of {', '.join(ROLES)}"
            )
        columns[role.lower()] = name
    return columns
