"""Storms, with their replay and footprint."""

from typing import Annotated

from aiohttp import web

from windstream.model.options import Text, limit, one_of, option
from windstream.queries import storm_maps, storms
from windstream.web.paging import Page, cursor_of, page_of
from windstream.web.replies import file_header, json_reply
from windstream.web.routing import API, Call, Route

_GEOJSON = "application/geo+json"
_StormInPath = Annotated[Text, option("The storm's id, or one that it had before.", "id")]


def list_storms(
    call: Call,
    options: storms.StormOptions,
    order: Annotated[str, one_of(("newest", "oldest")), option("Which come first.")] = "newest",
    limit: Annotated[int, limit(1000)] = 100,
    cursor: Annotated[str | None, cursor_of(Text)] = None,
) -> Page[storms.StormSummary]:
    """The storms that overlap a time: gales that are close in space and time."""
    rows = call.database.run(
        storms.page, options, newest_first=order == "newest", after=cursor, limit=limit + 1
    )
    return page_of(rows, limit, lambda storm: storm["id"])


def get_storm(call: Call, storm: _StormInPath) -> storms.StormInFull:
    """One storm with its gales. The reply has its current id."""
    return call.database.run(storms.one, storm)


def get_storm_replay(call: Call, storm: _StormInPath) -> storm_maps.Replay:
    """The winds at a storm's stations and their neighbours, from three hours before it to three after."""
    return call.database.run(storm_maps.replay, storm)


def download_storm_footprint(call: Call, storm: _StormInPath) -> web.Response:
    """A storm's outline and its stations' top gusts, as GeoJSON."""
    found = call.database.run(storms.one, storm)
    reply = json_reply(storm_maps.footprint([found]))
    reply.content_type = _GEOJSON
    reply.headers.update(file_header("attachment", f"storm-{found['id']}", "geojson"))
    return reply


ROUTES = (
    Route(f"{API}/storms", list_storms),
    Route(f"{API}/storms/{{id}}", get_storm),
    Route(f"{API}/storms/{{id}}/replay", get_storm_replay),
    Route(
        f"{API}/storms/{{id}}/footprint.geojson",
        download_storm_footprint,
        storm_maps.Footprint,
        media_type=_GEOJSON,
    ),
)
