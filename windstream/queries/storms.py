"""Storms, summed up from their gales."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Annotated, Literal

from windstream.model.errors import NotFoundError
from windstream.model.events import Verdict
from windstream.model.options import Integer, OnlyStation, Speed, TimeRange, option
from windstream.model.replies import TypedDict, noted
from windstream.model.reports import storable
from windstream.model.storms import Gale
from windstream.store import stations, storm_listings, storms
from windstream.store.database import Connection, Database
from windstream.store.events import EventKey
from windstream.storms.motion import fit_motion

StormType = Literal["synoptic", "non_synoptic", "mixed", "undetermined"]
_Estimated = Annotated[bool, noted("No gust was reported. This one is estimated from the mean wind.")]

_PAGE = 500
_PREVAILING = 2  # a type names the storm if it has this many times the stations of the other


class StormOptions(TimeRange):
    station: Annotated[OnlyStation, option("Only storms that hit this station.")] = None
    min_gust_ms: Annotated[
        Speed, option("Only storms with a gust of at least this: 25 (m/s), or 50kt.", "min_gust")
    ] = 0
    min_stations: Annotated[Integer, option("Only storms that hit this many stations.", ge=1, le=10**6)] = 1


class StormSummary(TypedDict):
    id: Annotated[str, noted("It can change as reports arrive. Former ids keep leading to the storm.")]
    start: Annotated[datetime, noted("Of the first peak gust.")]
    end: Annotated[datetime, noted("Of the last peak gust so far.")]
    stations: Annotated[list[str], noted("In the order in which they were hit.")]
    top_gust_ms: float
    top_estimated: _Estimated
    top_station: str
    top_time: datetime
    type: StormType
    towards_deg: Annotated[float | None, noted("Where it moved to. Null if the stations do not fix that.")]
    speed_ms: Annotated[float | None, noted("Of its motion, not of its wind.")]
    routine: Annotated[bool, noted("Its stations have such gusts most weeks.")]


class GaleJson(TypedDict):
    station: str
    name: str | None
    latitude: float | None
    longitude: float | None
    time: datetime
    report_time: Annotated[datetime, noted("With the station, the event's identity.")]
    gust_ms: float
    estimated: _Estimated
    verdict: Verdict
    routine: Annotated[bool, noted("The station has such gusts most weeks, so it links no others.")]


class StormInFull(StormSummary):
    gales: list[GaleJson]


def page(
    connection: Connection,
    options: StormOptions,
    *,
    newest_first: bool = False,
    after: str | None = None,
    limit: int = _PAGE,
) -> list[StormSummary]:
    """Call it first in its transaction."""
    _keep_one_snapshot(connection)
    if options.station:
        stations.require(connection, options.station)
    ids = storm_listings.ids(connection, **vars(options), newest_first=newest_first, after=after, limit=limit)
    members = defaultdict(list)
    for gale in storms.of_storms(connection, ids):
        members[gale.storm].append(gale)
    estimated = storm_listings.estimated(connection, ids)
    return [_summary(members[id_], estimated) for id_ in ids]


def every(database: Database, options: StormOptions) -> Iterator[StormSummary]:
    """The storms that overlap a time, the oldest first, read a page at a time."""
    after = None
    while found := database.run(page, options, after=after):
        yield from found
        after = found[-1]["id"]


def one(connection: Connection, id_: str) -> StormInFull:
    """The storm that has or once had this id. Call it first in its transaction."""
    _keep_one_snapshot(connection)
    found = storms.current_ids(connection, [storable(id_)])
    if id_ not in found:
        raise NotFoundError(f"there is no storm {id_!r}: `windstream storms` lists them")
    if (current := found[id_]) is None:
        raise NotFoundError(f"the storm {id_} was withdrawn: its gusts were corrected, or found suspect")
    gales = storms.of_storms(connection, [current])
    places = stations.find(connection, {gale.station for gale in gales})
    estimated = storm_listings.estimated(connection, [current])
    described = [_as_json(gale, places[gale.station].name, estimated) for gale in gales]
    return {**_summary(gales, estimated), "gales": described}


def _summary(gales: Sequence[Gale], estimated: set[EventKey]) -> StormSummary:
    """Of one storm's gales, the earliest first."""
    strongest: dict[str, Gale] = {}
    for gale in gales:
        if gale.gust_ms > strongest.setdefault(gale.station, gale).gust_ms:
            strongest[gale.station] = gale
    top = max(gales, key=lambda gale: gale.gust_ms)
    motion = fit_motion(list(strongest.values()))
    return {
        "id": top.storm,
        "start": gales[0].time,
        "end": gales[-1].time,
        "stations": list(strongest),
        "top_gust_ms": top.gust_ms,
        "top_estimated": top.key in estimated,
        "top_station": top.station,
        "top_time": top.time,
        "type": _type(Counter(gale.verdict for gale in strongest.values())),
        "towards_deg": motion.towards_deg if motion else None,
        "speed_ms": motion.speed_ms if motion else None,
        "routine": all(gale.routine for gale in gales),
    }


def _keep_one_snapshot(connection: Connection) -> None:
    """A live storm's id may change between two queries."""
    connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")


def _type(verdicts: Counter[Verdict]) -> StormType:
    synoptic, local = verdicts[Verdict.SYNOPTIC], verdicts[Verdict.NON_SYNOPTIC]
    if not synoptic and not local:
        return "undetermined"
    if synoptic >= _PREVAILING * local:
        return "synoptic"
    return "non_synoptic" if local >= _PREVAILING * synoptic else "mixed"


def _as_json(gale: Gale, name: str | None, estimated: set[EventKey]) -> GaleJson:
    return {
        "station": gale.station,
        "name": name,
        "latitude": gale.latitude,
        "longitude": gale.longitude,
        "time": gale.time,
        "report_time": gale.report_time,
        "gust_ms": gale.gust_ms,
        "estimated": gale.key in estimated,
        "verdict": gale.verdict,
        "routine": gale.routine,
    }
