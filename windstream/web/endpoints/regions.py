"""Regional maps, the S3 factor, and pooled fits."""

from collections.abc import Callable
from typing import Annotated, TypeVar

from aiohttp import web
from pydantic import Field, WithJsonSchema

from windstream.analysis.fits.pool import PooledFitJson, PoolOptions, pool
from windstream.analysis.maps import station_levels
from windstream.analysis.maps.options import MapFitOptions, MapOptions, S3Options, check_request
from windstream.analysis.maps.regional_map import RegionalMap, make_map, s3_table
from windstream.analysis.maps.replies import RegionalMapJson, S3Factor
from windstream.analysis.record.options import RecordOptions
from windstream.extremes import FitOptions
from windstream.formats.user.background import read_background
from windstream.model.errors import OptionError, WindstreamError
from windstream.model.options import COMMAS, StationId, option
from windstream.model.replies import Items
from windstream.web.bodies import Body, Name, read_body
from windstream.web.replies import json_reply
from windstream.web.routing import API, Call, Route

T = TypeVar("T")

Png = Annotated[bytes, WithJsonSchema({"type": "string", "contentMediaType": "image/png"})]
_Pooled = Annotated[tuple[StationId, ...], option("Two or more stations.", max_length=50), COMMAS]


class _Files(Body):
    levels: str | None = Field(
        None, description="The text of a table of stations' levels, in place of the archive."
    )
    column: Name | None = Field(None, description="The column of that table that holds the levels.")
    background: str | None = Field(None, description="The text of a grid, for Bratseth's scheme.")


def get_map(call: Call, options: MapOptions, record: RecordOptions, fit: MapFitOptions) -> web.Response:
    """A map of the archive's return levels, as GeoJSON. It is not the official map of any code."""
    return _named(json_reply(_map(call, options, record, fit).as_geojson()), "wind-map.geojson")


def get_map_picture(
    call: Call, options: MapOptions, record: RecordOptions, fit: MapFitOptions
) -> web.Response:
    """The same map as a picture."""
    from windstream.analysis.maps.picture import picture

    call.written.ignore(["at"], "the picture does not show it")
    image = picture(_map(call, options, record, fit))
    return _named(web.Response(body=image, content_type="image/png"), "wind-map.png")


def map_own_files(call: Call, options: MapOptions, record: RecordOptions, fit: MapFitOptions) -> web.Response:
    """A map of your own table of levels, or over your own background, as GeoJSON. Nothing is stored."""
    return get_map(call, options, record, fit)


def draw_own_files(
    call: Call, options: MapOptions, record: RecordOptions, fit: MapFitOptions
) -> web.Response:
    """The same map of your own files as a picture."""
    return get_map_picture(call, options, record, fit)


def list_s3_factors(call: Call, options: S3Options) -> Items[S3Factor]:
    """Vallis's S3, which scales a 50-year gust to a lifetime and a probability. By default, his table."""
    return {"items": s3_table(options.lifetime, options.probability)}


def list_pooled_fits(
    call: Call, record: RecordOptions, options: PoolOptions, stations: _Pooled = ()
) -> Items[PooledFitJson]:
    """Several stations fitted as one record, in which a storm that they share counts once."""
    return {"items": call.database.run(pool, stations, options, record.end, record.standardise)}


def _map(call: Call, options: MapOptions, record: RecordOptions, fit: FitOptions) -> RegionalMap:
    files = read_body(_Files, call.body or b"{}")  # a POST may have no body
    sources = {f"has_{name}": text is not None for name, text in files}
    check_request(call.written, options, record, **sources)
    background = None if files.background is None else _read("background", files.background, read_background)
    if files.levels is None:
        sites = call.database.run(station_levels.of_archive, options, fit, record.end, record.standardise)
    else:
        sites = _read(
            "levels", files.levels, lambda data: station_levels.of_table(data, options, files.column)
        )
    return make_map(sites, options, background)


def _read(name: str, text: str, read: Callable[[bytes], T]) -> T:
    try:
        return read(text.encode())
    except WindstreamError as error:
        raise OptionError(name, str(error)) from None


def _named(reply: web.Response, filename: str) -> web.Response:
    reply.headers["Content-Disposition"] = f'inline; filename="{filename}"'
    return reply


_FILES = {"application/json": _Files}
ROUTES = (
    Route(f"{API}/map", get_map, RegionalMapJson, heavy=True),
    Route(f"{API}/map", map_own_files, RegionalMapJson, method="POST", accepts=_FILES, heavy=True),
    Route(f"{API}/map.png", get_map_picture, Png, media_type="image/png", heavy=True),
    Route(
        f"{API}/map.png",
        draw_own_files,
        Png,
        method="POST",
        media_type="image/png",
        accepts=_FILES,
        heavy=True,
    ),
    Route(f"{API}/s3", list_s3_factors),
    Route(f"{API}/pool", list_pooled_fits, heavy=True),
)
