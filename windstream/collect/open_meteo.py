"""ERA5's hourly wind at a place, from Open-Meteo's archive. It is no feed: it runs only when asked."""

import io
import json
import logging
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from http import HTTPStatus
from urllib.parse import urlencode

import numpy as np

from windstream.collect.failures import FeedError, mask
from windstream.collect.http import FeedClient
from windstream.formats.reanalysis.open_meteo import Hints, read_open_meteo
from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries
from windstream.settings.reference import ReferenceSettings

log = logging.getLogger(__name__)

SOURCE = "ERA5 from Open-Meteo"
CREDIT = "Weather data by Open-Meteo.com, CC BY 4.0. Its free service is for non-commercial use only."
FIRST_DAY = date(1940, 1, 1)
DELAY = timedelta(days=6)  # after which ERA5 has a whole day

_ATTEMPTS = 3


def missing_spans(first: date, last: date, kept: ReferenceSeries | None) -> Iterator[tuple[date, date]]:
    """For each calendar year, the first and last of these days that the series does not hold whole."""
    day = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    if kept:
        held, hours = np.unique(kept.hour // 24, return_counts=True)
        day = day[~np.isin(day.astype(np.int64), held[hours == 24])]
    for year in np.unique(day.astype("M8[Y]")):
        inside = day[day.astype("M8[Y]") == year]
        yield inside[0].item(), inside[-1].item()


class OpenMeteo(FeedClient):
    def __init__(self, settings: ReferenceSettings) -> None:
        super().__init__(settings, settings.key)
        self._key = {"apikey": settings.key.get_secret_value()} if settings.key else {}

    async def series(self, position: tuple[float, float], first: date, last: date) -> ReferenceSeries:
        """The wind at 10 m on these UTC days."""
        query = {
            "latitude": f"{position[0]:.4f}",
            "longitude": f"{position[1]:.4f}",
            "start_date": first.isoformat(),
            "end_date": last.isoformat(),
            "hourly": "wind_speed_10m",
            "models": "era5",  # the default blend changes its model in 2017, which makes a step
            "wind_speed_unit": "ms",
            "timezone": "GMT",
        }
        body = await self._with_retries(f"/v1/archive?{urlencode(query | self._key)}")
        try:
            return replace(read_open_meteo(body, Hints(unit="m/s")), source=SOURCE)
        except WindstreamError as error:
            raise FeedError(mask(f"the reply of {self.host} is unusable: {error}", self.secrets)) from None

    async def _with_retries(self, path: str) -> bytes:
        for _ in range(_ATTEMPTS - 1):
            try:
                return await self._body(path)
            except FeedError as error:
                if error.is_refusal:
                    raise
                log.warning("%s; trying again", error)
        return await self._body(path)

    async def _body(self, path: str) -> bytes:
        """Unlike the feeds, Open-Meteo gives the reason for a refusal in the body."""
        async with self._request(path, None) as reply:
            if reply.status == HTTPStatus.OK:
                await self._copy(reply, body := io.BytesIO())
                return body.getvalue()
            error = self._status_error(reply)
            try:
                reason = mask(str(json.loads(await reply.content.read(4096))["reason"]), self.secrets)
            except (ValueError, KeyError, TypeError, RecursionError):
                raise error from None
            raise FeedError(f"{error}: {reason}", status=error.status, is_refusal=error.is_refusal)
