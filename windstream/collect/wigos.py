"""INMET's station list, which links each WIGOS id to a station's code."""

import json
import re

from windstream.collect.failures import FeedError
from windstream.collect.http import FeedClient
from windstream.formats.inmet.station_list import station_of_record
from windstream.model.stations import Station
from windstream.settings.feeds import InmetApiSettings

WIGOS_ID = re.compile(r"\d+-\d+-\d+-.+")


async def fetch_station_list(settings: InmetApiSettings) -> dict[str, Station]:
    """The automatic stations that have a WIGOS id, by that id. The route needs no token."""
    async with FeedClient(settings) as client:
        body = await client.get("/estacoes/T")
    try:
        rows = json.loads(body or b"")
    except (ValueError, RecursionError):
        rows = None
    stations = {
        str(row["CD_WSI"]).strip().upper(): station
        for row in (rows if isinstance(rows, list) else ())
        if isinstance(row, dict) and row.get("CD_WSI") and (station := station_of_record(row))
    }
    if not stations:
        raise FeedError(f"{client.host} sent no list of stations")
    return stations
