"""What passes between a live JSON report and its station's metadata: a time zone one way, a position the other."""

from collections.abc import Sequence

from windstream.decode.own import own_local_time, own_position, parse_object
from windstream.model.errors import UnreadableReportError
from windstream.model.reports import RawReport
from windstream.model.serialise import Json
from windstream.model.stations import Station, network_of
from windstream.model.time_zones import find_time_zone
from windstream.store import aliases, archive, stations
from windstream.store.database import Connection
from windstream.store.spans import Span


def apply_time_zones(connection: Connection, reports: Sequence[RawReport]) -> list[RawReport]:
    """File each time that has no offset in its station's time zone. `layout` records the zone.

    A report that was archived before its station had a zone stays where it is, so a second copy adds nothing.
    """
    senders = {report.station for report in reports if _is_as_sent(report)}
    station_of = aliases.stations_of(connection, senders) if senders else {}
    known = stations.find(connection, [station_of.get(id_, id_) for id_ in senders]) if senders else {}
    zones = {
        id_: station.time_zone
        for station in known.values()
        for id_ in (station.id, *(station.aliases or ()))
        if station.time_zone
    }
    moved = {}
    for report in filter(_is_as_sent, reports):
        zone = find_time_zone(zones[report.station]) if report.station in zones else None
        if time := zone and own_local_time(_fields(report), zone, report.fetched_at):
            moved[report] = report._replace(time=time, layout=zones[report.station])
    if not moved:
        return list(reports)
    spans = sorted({Span(station_of.get(r.station, r.station), r.time, r.time) for r in moved})
    archived = {(report.station, report.time, report.body) for report, _ in archive.read(connection, spans)}
    return [report if report[:3] in archived else moved.get(report, report) for report in reports]


def positions_in(reports: Sequence[RawReport]) -> list[Station]:
    """The stations whose reports give a position."""
    found = (
        Station(report.station, network_of(report), latitude=position[0], longitude=position[1])
        for report in reports
        if report.format == "own"
        and "latitude" in report.body
        and (position := own_position(_fields(report)))
    )
    return list(dict.fromkeys(found))


def _is_as_sent(report: RawReport) -> bool:
    return report.format == "own" and not report.layout


def _fields(report: RawReport) -> Json:
    try:
        return parse_object(report.body)
    except UnreadableReportError:  # any producer can write to a cluster's topic
        return {}
