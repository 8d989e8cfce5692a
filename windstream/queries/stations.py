"""Stations, and the latest wind at each."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Annotated, Literal, cast

from windstream.model.aliases import latest_edits
from windstream.model.options import Text, option
from windstream.model.replies import TypedDict, noted
from windstream.store import aliases, neighbours, overview, stations
from windstream.store.database import Connection

Search = Annotated[Text, option("Part of an id, the name or the state; case and accents do not matter.")]

_NEAREST = 8
_NEAR_KM = 150
_EARLY = timedelta(hours=1)  # a report may come this long before its own time; a later one is misdated


class StationJson(TypedDict):
    id: str
    network: str | None
    name: str | None
    country: str | None
    state: str | None
    latitude: float | None
    longitude: float | None
    altitude_m: float | None
    wmo: str | None
    doubtful_site: Annotated[bool | None, noted("An operator has marked the mast as poorly sited.")]
    time_zone: Annotated[str | None, noted("Of its JSON reports whose time has no offset. Null means UTC.")]
    aliases: Annotated[list[str], noted("Its other ids. Each answers wherever a station is asked for.")]
    first_time: Annotated[datetime | None, noted("Of its first observation.")]
    last_time: datetime | None


class _Neighbour(TypedDict):
    station: str
    name: str | None
    distance_km: float


class StationInFull(StationJson):
    neighbours: list[_Neighbour]


class AliasJson(TypedDict):
    alias: str
    station: Annotated[str | None, noted("Null if the id is a station of its own.")]
    basis: Literal["learnt", "set", "undone", "conflict"]
    linked_to: Annotated[list[str], noted("The stations that files and lists have given it to.")]
    who: str | None
    why: str | None
    decided_at: datetime | None


class LatestWind(TypedDict):
    station: str
    name: str | None
    state: str | None
    latitude: float | None
    longitude: float | None
    time: datetime
    direction_deg: float | None
    speed_ms: float | None
    gust_ms: Annotated[float | None, noted("The greater of the report's gust and its peak wind.")]
    suspect: Annotated[bool, noted("The wind failed a check, was rejected, or is a suspect event.")]


def listing(
    connection: Connection, search: str, reporting_only: bool, after: str = "", limit: int | None = None
) -> list[StationJson]:
    return cast(list[StationJson], stations.listing(connection, search, reporting_only, after, limit))


def station(connection: Connection, station_id: str) -> StationInFull:
    """A station with the span of its record and its nearest neighbours."""
    described = stations.require(connection, station_id)
    station_id = described.id
    first_time, last_time = stations.extent(connection, station_id) or (None, None)
    near = neighbours.of(connection, station_id, _NEAR_KM)[:_NEAREST]
    nearest = {other.station: other.distance_km for other in near}
    known = stations.find(connection, nearest)
    return {
        **cast(StationJson, described._asdict() | {"first_time": first_time, "last_time": last_time}),
        "aliases": list(described.aliases or ()),
        "neighbours": [
            {"station": id_, "name": known[id_].name, "distance_km": km} for id_, km in nearest.items()
        ],
    }


def alias_listing(connection: Connection, only: str | None = None) -> list[AliasJson]:
    """Every id that is, or was said to be, another station's. `only` keeps those that bear on one station."""
    in_force, edits = aliases.in_force(connection), latest_edits(aliases.edits(connection))
    linked: defaultdict[str, list[str]] = defaultdict(list)
    for alias, id_ in aliases.links(connection):
        linked[alias].append(id_)
    rows: list[AliasJson] = []
    for alias in sorted(linked.keys() | edits.keys()):
        edit, joined = edits.get(alias), in_force.get(alias)
        others = {in_force.get(id_, id_) for id_ in linked[alias]} - {alias}
        is_reversed = not joined and not others and not (edit and edit.station is None)
        if is_reversed or (only and only not in (alias, joined, *others)):
            continue
        rows.append(
            {
                "alias": alias,
                "station": joined,
                "basis": ("set" if joined else "undone") if edit else ("learnt" if joined else "conflict"),
                "linked_to": linked[alias],
                "who": edit.who if edit else None,
                "why": edit.why if edit else None,
                "decided_at": edit.decided_at if edit else None,
            }
        )
    return rows


def latest_winds(
    connection: Connection, only: Collection[str] | None, after: str, limit: int, now: datetime
) -> list[LatestWind]:
    """The latest wind of each station. A report dated far ahead does not hide the true ones."""
    return cast(list[LatestWind], overview.latest_winds(connection, only, after, limit, now + _EARLY))
