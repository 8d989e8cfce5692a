"""What a user says about files that do not say it themselves."""

import re
from dataclasses import dataclass
from datetime import datetime

from windstream.model.errors import WindstreamError

DATE_ORDERS = ("dmy", "mdy")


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

    def wants(self, station: str) -> bool:
        """Whether `only_stations` lets a station through."""
        return self.only_stations is None or station in self.only_stations
