"""A station's observations, and every version of one."""

from windstream.model.observations import MEASUREMENTS, Kind
from windstream.model.serialise import Json
from windstream.queries import decisions, observations
from windstream.store import stations
from windstream.store.listings import Selection
from windstream.web import paging, parameters
from windstream.web.endpoints.decisions import DECISION
from windstream.web.parameters import FROM, STATION_ID, TO
from windstream.web.routing import API, Call, CsvDownload, Route
from windstream.web.schema import BOOLEAN, NUMBER, TEXT, TIME, array, enum, noted, nullable, page, record

_NUMBERS = [name for name in MEASUREMENTS if name != "peak_age_s"]
_COLUMNS = ("station", "time", *_NUMBERS, "peak_time", "weather", "quality", "flags", "source", "raw")

_VALUES = record(
    station=TEXT,
    time=TIME,
    **dict.fromkeys(_NUMBERS, nullable(NUMBER)),
    peak_time=nullable(TIME),
    thunder=BOOLEAN,
    weather=array(TEXT),
    kind=enum(kind.name.lower() for kind in Kind),
    unit=noted(nullable(TEXT), "The unit that the wind was reported in."),
    flags=array(TEXT),
    candidates=array(
        record(
            "Candidate",
            direction_deg=nullable(NUMBER),
            speed_ms=nullable(NUMBER),
            gust_ms=nullable(NUMBER),
            unit=nullable(TEXT),
        )
    ),
    remarks=array(TEXT),
    withdrawn=noted(array(TEXT), "The fields that the source later blanked."),
    source=TEXT,
    raw=TEXT,
)
OBSERVATION = record(
    "Observation",
    _VALUES,
    quality=noted(enum(("good", "suspect", "doubtful", "rejected", "missing")), "Of the wind."),
    checks_run=array(TEXT),
    checks_failed=array(TEXT),
    settlement=noted(nullable(TEXT), "Why one reading of a doubtful wind was chosen."),
)
VERSION = record("Version", _VALUES, fetched_at=TIME, current=BOOLEAN, unreadable=nullable(TEXT))


def list_observations(call: Call) -> Json:
    """A station's current values."""
    with call.database.transaction() as connection:
        stations.require(connection, call["id"])
        rows = observations.page(connection, paging.selection(call, call["id"]))
    return paging.paged(rows, call["limit"], paging.time_key("time"))


def download_observations(call: Call) -> CsvDownload:
    """A station's current values as CSV, the oldest first."""
    call.database.run(stations.require, call["id"])
    rows = observations.every(call.database, Selection(call["id"], call["from"], call["to"]))
    return CsvDownload(f"{call['id']}-observations", _COLUMNS, rows)


def get_observation(call: Call) -> Json:
    """One observation, with every version of its report and the decisions on it."""
    station, time = call["id"], call["time"]
    with call.database.transaction() as connection:
        return observations.one(connection, station, time) | {
            "versions": observations.versions(connection, station, time, time),
            "decisions": decisions.history(connection, station, time),
        }


ROUTES = (
    Route(
        f"{API}/stations/{{id}}/observations",
        list_observations,
        page(OBSERVATION),
        [
            STATION_ID,
            FROM,
            TO,
            parameters.choice("order", "Which come first.", ("newest", "oldest"), "newest"),
            parameters.limit(1000, 5000),
            paging.TIME_CURSOR,
        ],
    ),
    Route(
        f"{API}/stations/{{id}}/observations.csv",
        download_observations,
        TEXT,
        [STATION_ID, FROM, TO],
        media_type="text/csv",
    ),
    Route(
        f"{API}/stations/{{id}}/observations/{{time}}",
        get_observation,
        record("ObservationInFull", OBSERVATION, versions=array(VERSION), decisions=array(DECISION)),
        [STATION_ID, parameters.time("time", "The observation's time.")],
    ),
)
