"""What a BUFR report says of its own station: its name, its position and its other ids."""

import base64
from collections.abc import Iterable, Iterator
from functools import cache

from windstream.decode.bufr.decoder import Subset, read_subsets
from windstream.decode.own import STATION_ID
from windstream.formats.reading.document import Item
from windstream.formats.reading.places import locate, place_name
from windstream.model.reports import RawReport
from windstream.model.stations import Station, catalogue, distance_km

# The catalogue's positions are rounded, and some of its WMO numbers have since gone to other stations.
_SAME_SITE_KM = 5
_BRAZIL = "0-76-"  # the start of the WIGOS ids that Brazil issues


def with_stations(reports: Iterable[RawReport]) -> Iterator[Item]:
    """The reports, each station's first one preceded by the station's description."""
    seen: set[Station] = set()
    for report in reports:
        for station in _stations(report):
            if station not in seen:
                seen.add(station)
                yield station
        yield report


def _stations(report: RawReport) -> Iterator[Station]:
    if report.format != "bufr":
        return
    subset = read_subsets(base64.b64decode(report.body))[int(report.layout or 0)]
    wigos_id = (subset.wigos_id or "").upper()
    # An automatic station may give the WMO number of the manned one beside it, which has its own anemometer.
    ids = (wigos_id, None if subset.automatic else subset.wmo)
    others = [id_ for id_ in ids if id_ and id_ != report.station]
    station = Station(
        report.station,
        name=place_name(subset.name),
        country="BR" if wigos_id.startswith(_BRAZIL) else None,
        wmo=subset.wmo,
        aliases=tuple(filter(STATION_ID.fullmatch, others)) or None,
    )
    station = locate(station, *subset.position)
    yield station
    if report.station == wigos_id and (known := _in_catalogue(subset, station)):
        yield Station(known.id, known.network, aliases=(station.id,))


def _in_catalogue(subset: Subset, station: Station) -> Station | None:
    """INMET's automatic station with this WMO number, if it stands at this place."""
    known = _automatic_by_wmo().get(subset.wmo or "") if subset.automatic else None
    if known is None or known.latitude is None or known.longitude is None:
        return None
    if station.latitude is None or station.longitude is None:
        return None
    apart_km = distance_km(known.latitude, known.longitude, station.latitude, station.longitude)
    return known if apart_km <= _SAME_SITE_KM else None


@cache
def _automatic_by_wmo() -> dict[str, Station]:
    return {each.wmo: each for each in catalogue().values() if each.wmo and each.network == "inmet"}
