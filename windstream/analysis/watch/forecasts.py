"""Forecasts from the archive: for many stations at one time, or for each report of one station."""

from collections.abc import Collection, Iterator
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from windstream.analysis.watch.scenes import Region, period_with_reports, report_times, scenes_at
from windstream.model.errors import WindstreamError
from windstream.settings import Settings
from windstream.store import stations
from windstream.store.database import Connection
from windstream.storms.peaks import GALE_MS
from windstream.watch.forecast import Forecast, forecasts
from windstream.watch.model import Model, shipped_model

_DAYS_AT_ONCE = 45  # so that a page of hourly reports reads little more than it needs
_REPORTS_AT_ONCE = 2000


def configured_model(settings: Settings, path: Path | None = None) -> Model:
    """The model in this file, or else in the one that the settings name, or else the shipped one."""
    if (path := path or settings.watch.model) is None:
        return shipped_model()
    try:
        path = path.expanduser()
        return _read_model(path, path.stat().st_mtime_ns)
    except OSError as error:
        raise WindstreamError(f"cannot read the watch model {path}: {error.strerror}") from None


def forecasts_at(
    connection: Connection, model: Model, ids: Collection[str], time: datetime, threshold_ms: float = GALE_MS
) -> dict[str, Forecast]:
    """By station. One that has reported no wind in the 90 minutes up to that time is left out."""
    scenes = scenes_at(connection, Region.around(connection, ids), time) if ids else ()
    return {scene.station.id: next(forecasts(model, scene, threshold_ms)) for scene in scenes}


def forecasts_over(
    connection: Connection,
    model: Model,
    station: str,
    start: datetime | None,
    end: datetime | None,
    threshold_ms: float,
) -> Iterator[Forecast]:
    """One for each report with a wind, the oldest first."""
    ids = [stations.require(connection, station).id]
    if covered := period_with_reports(connection, ids, start, end):
        region = Region.around(connection, ids)
        for signals, described, times in report_times(connection, region, *covered, _DAYS_AT_ONCE):
            for row in range(0, len(times), _REPORTS_AT_ONCE):
                scene = region.scene(signals, described, times[row : row + _REPORTS_AT_ONCE])
                yield from forecasts(model, scene, threshold_ms)


@lru_cache(maxsize=4)
def _read_model(path: Path, modified_ns: int) -> Model:
    """The time is part of the cache's key, so a running service takes up a new file."""
    return Model.from_json(path.read_bytes(), str(path))
