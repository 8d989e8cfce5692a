"""A storm on the map: its footprint as GeoJSON, and the winds for its replay."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Annotated, Literal, cast

from windstream.model.replies import Scalar, TypedDict, noted
from windstream.model.serialise import Row
from windstream.model.times import format_time
from windstream.queries import storms
from windstream.queries.storms import GaleJson, StormInFull
from windstream.store import neighbours, stations, storm_listings
from windstream.store.database import Connection
from windstream.store.spans import Span
from windstream.storms.footprint import Ring, outline
from windstream.storms.linking import LINK_KM, LINK_TIME

_STEPS = [timedelta(minutes=minutes) for minutes in (5, 10, 30, 60)]
_MOST_STEPS = 100  # or a day of one-minute data at a thousand stations would be sent whole


class PointGeometry(TypedDict):
    type: Literal["Point"]
    coordinates: tuple[float, float]


class AreaGeometry(TypedDict):
    type: Literal["Polygon", "MultiPolygon"]
    coordinates: list[Ring] | list[list[Ring]]


class FootprintFeature(TypedDict):
    type: Literal["Feature"]
    geometry: AreaGeometry | PointGeometry | None
    properties: dict[str, Scalar | list[str]]


class Footprint(TypedDict):
    type: Literal["FeatureCollection"]
    features: Annotated[list[FootprintFeature], noted("The outline, then each station with its top gust.")]


class ReplayWind(TypedDict):
    time: datetime
    gust_ms: float
    estimated: Annotated[bool, noted("No gust was reported: this is the equivalent gust of the mean wind.")]
    speed_ms: float | None
    direction_deg: float | None
    suspect: bool


class ReplayStation(TypedDict):
    station: str
    name: str | None
    latitude: float | None
    longitude: float | None
    winds: list[ReplayWind]


class Replay(TypedDict):
    start: datetime
    end: datetime
    step_s: Annotated[int, noted("Of a station's reports in one step, only the strongest is given.")]
    stations: Annotated[list[ReplayStation], noted("The storm's own, and their neighbours that reported.")]


def footprint(found: Iterable[StormInFull]) -> Footprint:
    return {"type": "FeatureCollection", "features": [each for storm in found for each in _features(storm)]}


def replay(connection: Connection, id_: str) -> Replay:
    """The winds in and around a storm, from a little before it to a little after."""
    storm = storms.one(connection, id_)
    near = neighbours.within(connection, storm["stations"], LINK_KM)
    places = stations.find(connection, {*near, *(other.station for each in near.values() for other in each)})
    start, end = storm["start"] - LINK_TIME, storm["end"] + LINK_TIME
    step = next((step for step in _STEPS if (end - start) / step <= _MOST_STEPS), _STEPS[-1])
    winds = defaultdict(list)
    for row in storm_listings.top_winds(connection, [Span(station, start, end) for station in places], step):
        winds[row.pop("station")].append(cast(ReplayWind, row))
    return {
        "start": start,
        "end": end,
        "step_s": step.seconds,
        "stations": [
            {
                "station": station,
                "name": places[station].name,
                "latitude": places[station].latitude,
                "longitude": places[station].longitude,
                "winds": own,
            }
            for station, own in winds.items()
        ],
    }


def _features(storm: StormInFull) -> Iterator[FootprintFeature]:
    strongest: dict[str, GaleJson] = {}
    for gale in sorted(storm["gales"], key=lambda gale: -gale["gust_ms"]):
        strongest.setdefault(gale["station"], gale)
    places = {
        station: (gale["latitude"], gale["longitude"])
        for station, gale in strongest.items()
        if gale["latitude"] is not None and gale["longitude"] is not None
    }
    yield _feature(_area(outline(list(places.values()))), storm, without=("gales",))
    for station in storm["stations"]:
        point: PointGeometry | None = None
        if station in places:
            point = {"type": "Point", "coordinates": (places[station][1], places[station][0])}
        yield _feature(point, {"storm": storm["id"], **strongest[station]}, without=("latitude", "longitude"))


def _area(rings: list[Ring]) -> AreaGeometry | None:
    if len(rings) > 1:
        return {"type": "MultiPolygon", "coordinates": [[ring] for ring in rings]}
    return {"type": "Polygon", "coordinates": rings} if rings else None


def _feature(
    geometry: AreaGeometry | PointGeometry | None, fields: Row, without: tuple[str, ...]
) -> FootprintFeature:
    properties = {
        name: format_time(value) if isinstance(value, datetime) else value
        for name, value in fields.items()
        if name not in without
    }
    return {"type": "Feature", "geometry": geometry, "properties": properties}
