"""Which aerodrome each of NCEI's station numbers stands for, judging by the rows of one file."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from windstream.formats.metar.report_text import icao_or_none
from windstream.model.reports import RawReport
from windstream.model.stations import Station

# NCEI files a few reports under the wrong station (Vallis 4.1.3.1), so a code must have nearly all of the rows.
_LEAST_SHARE = 0.9


class StationNumbers:
    def __init__(self) -> None:
        self._codes: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def note(self, number: str | None, call_sign: str, reports: Sequence[RawReport]) -> None:
        """Count a row. `number` is the id that the row would go by with no call sign and no report."""
        code = icao_or_none(call_sign) or next((r.station for r in reports if r.format == "metar"), None)
        if number and code:
            self._codes[number][code] += 1

    def linked_stations(self) -> Iterator[Station]:
        """Each aerodrome, with its number as an alias."""
        for number, codes in self._codes.items():
            [(code, rows)] = codes.most_common(1)
            is_a_code = icao_or_none(number) is not None  # the catalogue has already named this number
            if not is_a_code and icao_or_none(code) and rows >= _LEAST_SHARE * codes.total():
                yield Station(code, "aerodrome", aliases=(number,))
