"""Wind with rain: a station's return levels and joint curves, and maps."""

from typing import Annotated

from aiohttp import web

from windstream.analysis.maps.options import GridOptions
from windstream.analysis.rain import rain
from windstream.analysis.rain.rain_map import OnlyResolution, RainMap, RainMapJson, Selection, rain_map
from windstream.analysis.record.options import RecordOptions
from windstream.extremes import RainOptions
from windstream.model.errors import OptionError
from windstream.model.options import COMMAS, StationId, StationInPath, option
from windstream.model.parameters import Without
from windstream.web.endpoints.regions import Png
from windstream.web.routing import API, Call, Route

_MOST_LISTED = 30  # thresholds or return periods: each costs a fit

_MapRainOptions = Annotated[RainOptions, Without("return_periods")]


class _MapQuery(RecordOptions):
    stations: Annotated[tuple[StationId, ...], option("By default, all.", max_length=200), COMMAS] = ()
    resolution: OnlyResolution = None
    threshold: Annotated[
        rain.RainAmount | None, option("Rain in one minute or hour: in mm, or such as `0.05in`.")
    ] = None


def get_wind_with_rain(
    call: Call,
    station: StationInPath,
    options: RainOptions,
    record: RecordOptions,
    thresholds: rain.Thresholds = (),
) -> rain.WindWithRain:
    """A station's return levels of wind for each threshold of rain, and its joint curves."""
    for name, listed in (("thresholds", thresholds), ("return_periods", options.return_periods)):
        if len(listed) > _MOST_LISTED:
            raise OptionError(name, f"give at most {_MOST_LISTED}")
    return call.database.run(rain.compute, station, options, record.end, record.standardise, thresholds)


def get_joint_curves_picture(
    call: Call,
    station: StationInPath,
    options: RainOptions,
    record: RecordOptions,
    thresholds: rain.Thresholds = (),
) -> web.Response:
    """A station's joint curves of wind and rain, as a picture."""
    from windstream.analysis.rain.picture import picture

    call.written.ignore(["thresholds"], "the joint curves always use the default thresholds")
    image = picture(get_wind_with_rain(call, station, options, record))
    return web.Response(body=image, content_type="image/png")


def get_rain_map(call: Call, query: _MapQuery, options: _MapRainOptions, grid: GridOptions) -> RainMapJson:
    """A map of the wind that comes with so much rain, as GeoJSON."""
    return _map(call, query, options, grid).as_geojson()


def get_rain_map_picture(
    call: Call, query: _MapQuery, options: _MapRainOptions, grid: GridOptions
) -> web.Response:
    """The same map of wind with rain as a picture."""
    from windstream.analysis.maps.picture import picture

    mapped = _map(call, query, options, grid)
    return web.Response(body=picture(mapped.regional, mapped.title), content_type="image/png")


def _map(call: Call, query: _MapQuery, options: RainOptions, grid: GridOptions) -> RainMap:
    selection = Selection(query.stations, query.resolution, query.threshold, query.end, query.standardise)
    return call.database.run(rain_map, selection, options, grid)


ROUTES = (
    Route(f"{API}/stations/{{id}}/rain", get_wind_with_rain, heavy=True),
    Route(
        f"{API}/stations/{{id}}/rain.png", get_joint_curves_picture, Png, media_type="image/png", heavy=True
    ),
    Route(f"{API}/rain-map", get_rain_map, heavy=True),
    Route(f"{API}/rain-map.png", get_rain_map_picture, Png, media_type="image/png", heavy=True),
)
