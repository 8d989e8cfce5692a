"""How much of a station's record counts, and operators' say in that."""

from dataclasses import asdict
from datetime import date

from windstream.analysis.record import health
from windstream.analysis.record.health import Override, Ruling
from windstream.model.serialise import Json
from windstream.web.bodies import Signed, read_body, schema_of
from windstream.web.parameters import STATION_ID
from windstream.web.routing import API, Call, Route
from windstream.web.schema import (
    BOOLEAN,
    DATE,
    INTEGER,
    NUMBER,
    SCALAR,
    TEXT,
    TIME,
    array,
    enum,
    mapping,
    noted,
    nullable,
    record,
)

STRETCH = record("Stretch", first_day=DATE, last_day=DATE)
_OVERRIDE = record(
    "Override",
    station=TEXT,
    action=enum(Ruling),
    first_day=DATE,
    last_day=noted(nullable(DATE), "Null means until further notice."),
    who=TEXT,
    why=TEXT,
    decided_at=TIME,
)
_PERIOD = record(
    "BadPeriod",
    STRETCH,
    station=TEXT,
    fault=TEXT,
    running=BOOLEAN,
    reason=TEXT,
    evidence=mapping(SCALAR),
    excludes=enum(("speeds", "directions")),
    state=enum(("in_force", "partly_kept", "kept")),
    top_gust_ms=nullable(NUMBER),
)
_MONTH = record(
    month=TEXT, reports=INTEGER, flagged=INTEGER, valid_hours=NUMBER, excluded_hours=NUMBER, coverage=NUMBER
)
_HEALTH = record(
    "Health",
    station=TEXT,
    first_day=nullable(DATE),
    last_day=nullable(DATE),
    valid_years=NUMBER,
    excluded_years=NUMBER,
    months=array(_MONTH),
    periods=array(_PERIOD),
    excluded=noted(array(STRETCH), "What the fits leave out."),
    change_points=array(record(month=TEXT, ratio=NUMBER, neighbours=INTEGER, reason=TEXT)),
    overrides=array(_OVERRIDE),
)


class _Ruling(Signed):
    action: Ruling
    first_day: date
    last_day: date | None = None


def get_health(call: Call) -> Json:
    """A station's coverage by month, its bad periods, and what the fits leave out."""
    return call.database.run(health.health, call["id"])


def override_period(call: Call) -> Json:
    """Exclude some days from the fits, keep them in spite of the rules, or undo either."""
    ruling = Override(station=call["id"], decided_at=call.now, **read_body(_Ruling, call.body).model_dump())
    call.database.run(health.override, ruling)
    return asdict(ruling)


ROUTES = (
    Route(f"{API}/stations/{{id}}/health", get_health, _HEALTH, [STATION_ID]),
    Route(
        f"{API}/stations/{{id}}/overrides",
        override_period,
        _OVERRIDE,
        [STATION_ID],
        method="POST",
        status=201,
        accepts=schema_of(_Ruling),
    ),
)
