"""A station's dated height, anemometer and terrain, and what its own winds say of them."""

from datetime import date
from typing import Literal

from pydantic import Field

from windstream.analysis.exposure import eras, estimates
from windstream.exposure import Era
from windstream.exposure.disjunct import SAMPLINGS
from windstream.exposure.gustiness import LEAST_SPEED_MS
from windstream.model.serialise import Json
from windstream.web import parameters
from windstream.web.bodies import Name, Signed, read_body, schema_of
from windstream.web.parameters import STATION_ID, ParameterError
from windstream.web.routing import API, Call, Route
from windstream.web.schema import (
    BOOLEAN,
    DATE,
    INTEGER,
    NUMBER,
    TEXT,
    TIME,
    array,
    enum,
    noted,
    nullable,
    record,
)

_BASIS_OF = {"false": None, "true": "terrain"} | {basis: basis for basis in eras.BASES}
_SPELLING = parameters.choice(
    "standardise",
    "Correct the gusts to 10 m over open ground: `true` or `terrain` by the station's height and terrain,"
    " `gustiness` by the roughness that its gust factors show. Missing metadata is an error.",
    _BASIS_OF,
)
STANDARDISE = _SPELLING._replace(parse=lambda given: _BASIS_OF[_SPELLING.parse(given)])

_EDITED = record(
    station=TEXT,
    first_day=DATE,
    terrain=noted(array(NUMBER), "Categories from 1 to 5, clockwise, the first sector centred on north."),
    anemometer=nullable(TEXT),
    **dict.fromkeys(("height_m", "distance_constant_m", "gust_s", "recorder_s"), nullable(NUMBER)),
    who=TEXT,
    why=TEXT,
    decided_at=TIME,
)
_ERA = record(
    "Era",
    _EDITED,
    last_day=nullable(DATE),
    sectors=array(record(direction_deg=NUMBER, category=NUMBER, gust_factor=NUMBER, mean_factor=NUMBER)),
)
_ROUGHNESS = record(
    "Roughness",
    station=TEXT,
    first_day=noted(DATE, "Of the era."),
    direction_deg=NUMBER,
    samples=INTEGER,
    years=noted(array(INTEGER), "Those with enough samples."),
    **dict.fromkeys(
        ("gust_factor", "trend_per_decade", "roughness_m", "category", "multiplier"), nullable(NUMBER)
    ),
    yearly_multipliers=noted(array(NUMBER), "One for each of `years`, if there is a trend."),
    reason=nullable(TEXT),
)
_MEAN_MAXIMUM = record(
    "MeanMaximum",
    station=TEXT,
    time=TIME,
    days=INTEGER,
    sampling=nullable(enum(SAMPLINGS)),
    observed_ms=NUMBER,
    **dict.fromkeys(("factor", "hourly_ms", "continuous_ms"), nullable(NUMBER)),
    standardised=BOOLEAN,
)


class _Edit(Signed):
    action: Literal["set", "remove"] = "set"
    first_day: date
    height_m: float | None = None
    terrain: list[float] = Field([], max_length=36)
    anemometer: Name | None = None
    distance_constant_m: float | None = None
    gust_s: float = Era.gust_s
    recorder_s: float = Era.recorder_s


def list_eras(call: Call) -> Json:
    """A station's eras in order, with the height and terrain factors of each sector."""
    return {"items": call.database.run(eras.eras, call["id"])}


def edit_exposure(call: Call) -> Json:
    """Begin, change or remove the era that starts on a day. The reply is the eras as they now stand.

    A field that is left out stays as it was on that day, and a null makes it unknown.
    """
    edit = read_body(_Edit, call.body)
    given = edit.model_dump(include=set(vars(Era(edit.first_day))) - {"first_day"}, exclude_unset=True)
    signature = eras.Signature(edit.who, edit.why, call.now)
    if (edit.action == "set") != bool(given):
        raise ParameterError(
            "action", "`set` needs a field of the era, such as height_m, and `remove` takes none"
        )
    if given:
        call.database.run(eras.set_era, call["id"], edit.first_day, given, signature)
    else:
        call.database.run(eras.remove_era, call["id"], edit.first_day, signature)
    return list_eras(call)


def list_exposure_edits(call: Call) -> Json:
    """Every edit of a station's eras, the latest first."""
    return {"items": call.database.run(eras.history, call["id"])}


def list_roughness(call: Call) -> Json:
    """The roughness of each sector and era, from the station's gust factors."""
    found = call.database.run(estimates.roughness, call["id"], call["sectors"], call["min_speed"])
    return {"items": found}


def list_mean_winds(call: Call) -> Json:
    """Each year's top mean wind, corrected for the hours between reports."""
    choices = {name: call[name] for name in ("monthly", "standardise")}
    return {"items": call.database.run(estimates.mean_winds, call["id"], **choices)}


_EXPOSURE = f"{API}/stations/{{id}}/exposure"
_ERAS = record(items=array(_ERA))
ROUTES = (
    Route(_EXPOSURE, list_eras, _ERAS, [STATION_ID]),
    Route(_EXPOSURE, edit_exposure, _ERAS, [STATION_ID], method="POST", status=201, accepts=schema_of(_Edit)),
    Route(
        f"{_EXPOSURE}/history",
        list_exposure_edits,
        record(items=array(record("ExposureEdit", _EDITED, action=enum(("set", "remove"))))),
        [STATION_ID],
    ),
    Route(
        f"{_EXPOSURE}/roughness",
        list_roughness,
        record(items=array(_ROUGHNESS)),
        [
            STATION_ID,
            parameters.integer("sectors", "1, 4, 8, 12, 16 or 36.", 1, 36, estimates.SECTORS),
            parameters.speed("min_speed", "The weakest mean wind to use.", LEAST_SPEED_MS),
        ],
    ),
    Route(
        f"{_EXPOSURE}/mean-winds",
        list_mean_winds,
        record(items=array(_MEAN_MAXIMUM)),
        [
            STATION_ID,
            parameters.switch("monthly", "An item for each month, not each year."),
            parameters.switch("standardise", "Correct for height and terrain too."),
        ],
    ),
)
