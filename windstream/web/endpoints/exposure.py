"""A station's dated height, anemometer and terrain, and the estimates made from its own winds."""

from datetime import date
from typing import Literal

from windstream.analysis.exposure import eras, estimates, landcover
from windstream.analysis.exposure.options import EraOptions, MeanWindOptions, RoughnessOptions
from windstream.analysis.exposure.replies import (
    ComparedLandCover,
    EraJson,
    ExposureEdit,
    MeanMaximumJson,
    RoughnessJson,
)
from windstream.model.errors import NotFoundError, OptionError
from windstream.model.options import StationInPath
from windstream.model.replies import Items
from windstream.web.bodies import Name, Signed, body_of
from windstream.web.routing import API, Call, Route


class _Edit(Signed, body_of(EraOptions)):  # type: ignore[misc]
    action: Literal["set", "remove"] = "set"
    first_day: date
    anemometer: Name | None = None


def list_eras(call: Call, station: StationInPath) -> Items[EraJson]:
    """A station's eras in order, with the height and terrain factors of each sector."""
    return {"items": call.database.run(eras.eras, station)}


def edit_exposure(call: Call, station: StationInPath, body: _Edit) -> Items[EraJson]:
    """Begin, change or remove the era that starts on a day. The reply is the eras as they now stand.

    A field that is left out stays as it was on that day, and a null makes it unknown.
    """
    given = body.model_dump(include=set(vars(EraOptions())), exclude_unset=True)
    signature = eras.Signature(body.who, body.why, call.now)
    if (body.action == "set") != bool(given):
        raise OptionError(
            "action", "`set` needs a field of the era, such as height_m, and `remove` takes none"
        )
    if given:
        call.database.run(eras.set_era, station, body.first_day, given, signature)
    else:
        call.database.run(eras.remove_era, station, body.first_day, signature)
    return list_eras(call, station)


def list_exposure_edits(call: Call, station: StationInPath) -> Items[ExposureEdit]:
    """Every edit of a station's eras, the latest first."""
    return {"items": call.database.run(eras.history, station)}


def list_roughness(call: Call, station: StationInPath, options: RoughnessOptions) -> Items[RoughnessJson]:
    """The roughness of each sector and era, from the station's gust factors."""
    return {"items": call.database.run(estimates.roughness, station, **vars(options))}


def get_land_cover(call: Call, station: StationInPath) -> ComparedLandCover:
    """The land cover saved in the station's latest era that has one, beside the roughness from gust factors."""
    if cover := call.database.run(landcover.saved_land_cover, station):
        return cover
    raise NotFoundError(f"{station} has no land cover: `windstream exposure landcover --save` adds it")


def list_mean_winds(call: Call, station: StationInPath, options: MeanWindOptions) -> Items[MeanMaximumJson]:
    """Each year's top mean wind, corrected for the hours between reports."""
    return {"items": call.database.run(estimates.mean_winds, station, **vars(options))}


_EXPOSURE = f"{API}/stations/{{id}}/exposure"
ROUTES = (
    Route(_EXPOSURE, list_eras),
    Route(_EXPOSURE, edit_exposure, method="POST", status=201),
    Route(f"{_EXPOSURE}/history", list_exposure_edits),
    Route(f"{_EXPOSURE}/roughness", list_roughness, heavy=True),
    Route(f"{_EXPOSURE}/landcover", get_land_cover, heavy=True),
    Route(f"{_EXPOSURE}/mean-winds", list_mean_winds, heavy=True),
)
