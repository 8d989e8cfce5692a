"""Plan a backfill: choose the sources of each station's history, and split the work into pieces."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from windstream.collect.coverage import Window
from windstream.collect.history.ghcnh import GhcnhHistory
from windstream.collect.history.iem import IemHistory
from windstream.collect.history.inmet_node import KEPT, InmetNodeHistory
from windstream.collect.history.inmet_portal import InmetPortalHistory
from windstream.collect.history.keyed import InmetApiHistory, RedemetHistory
from windstream.collect.wigos import WIGOS_ID
from windstream.formats.noaa.numbers import GHCN_ID
from windstream.model.errors import WindstreamError
from windstream.model.stations import Station
from windstream.settings.feeds import LIVE_FEEDS, FeedSettings

_Source = IemHistory | GhcnhHistory | RedemetHistory | InmetPortalHistory | InmetApiHistory | InmetNodeHistory

SOURCES: dict[str, type[_Source]] = {
    "iem": IemHistory,
    "redemet": RedemetHistory,
    "inmet-portal": InmetPortalHistory,
    "inmet-api": InmetApiHistory,
    "inmet-node": InmetNodeHistory,
    "ghcnh": GhcnhHistory,
}
FIRST_GHCNH = datetime(1900, 1, 1, tzinfo=UTC)
FIRST_IEM = datetime(1928, 1, 1, tzinfo=UTC)
FIRST_INMET = datetime(2000, 1, 1, tzinfo=UTC)
FIRST_REDEMET = datetime(2003, 1, 1, tzinfo=UTC)
PORTAL_LAG = timedelta(days=90)


class Piece(NamedTuple):
    source: str
    stations: tuple[str, ...]
    window: Window  # without its end


def plan(
    stations: Sequence[str], window: Window, settings: FeedSettings, now: datetime, source: str | None = None
) -> list[Piece]:
    """The pieces, newest first, so that an interrupted backfill has the years that matter most."""
    groups: dict[tuple[str, Window, str], list[str]] = {}
    for station in dict.fromkeys(stations):
        for name, offered in _windows(station, settings, now, source).items():
            asked = Window(max(window.start, offered.start), min(window.end, offered.end))
            for part in _cut(asked, SOURCES[name].months):
                alone = "" if SOURCES[name].takes_many_stations else station
                groups.setdefault((name, part, alone), []).append(station)
    pieces = [Piece(name, tuple(group), part) for (name, part, _), group in groups.items()]
    return sorted(pieces, key=lambda piece: piece.window.start, reverse=True)


def plan_gaps(station: Station, gaps: Sequence[Window], settings: FeedSettings, now: datetime) -> list[Piece]:
    """The pieces that can fill an INMET station's gaps: from the API with a token, or else from the WIS2 node."""
    if settings.inmet_api.token:  # `plan` has asked the API for the rest
        name, asked, offered = "inmet-api", station.id, Window(FIRST_INMET, now - PORTAL_LAG)
    else:
        asked = next(filter(WIGOS_ID.fullmatch, station.aliases or ()), station.id)
        name, offered = "inmet-node", Window(now - KEPT, now)
    within_reach = (Window(max(gap.start, offered.start), min(gap.end, offered.end)) for gap in gaps)
    return [Piece(name, (asked,), part) for gap in within_reach for part in _cut(gap, SOURCES[name].months)]


def is_inmet_code(station: str) -> bool:
    return re.fullmatch(r"[A-Z]\d{3}", station) is not None


def _windows(station: str, settings: FeedSettings, now: datetime, chosen: str | None) -> dict[str, Window]:
    """The time window to fetch from each source."""
    if is_inmet_code(station):
        whole = dict.fromkeys(("inmet-portal", "inmet-api"), Window(FIRST_INMET, now))
        whole["inmet-node"] = Window(now - KEPT, now)
        usual = {"inmet-portal": whole["inmet-portal"]}
        if settings.inmet_api.token:
            usual["inmet-api"] = Window(now - PORTAL_LAG, now)
    elif re.fullmatch(r"[A-Z][A-Z0-9]{3}", station):
        whole = {"iem": Window(FIRST_IEM, now), "redemet": Window(FIRST_REDEMET, now)}
        whole["ghcnh"] = Window(FIRST_GHCNH, now)
        usual = {"iem": whole["iem"]}
        if settings.redemet.api_key and re.match(r"S[BDIJNSW]", station):  # Brazil's ICAO prefixes
            usual = {"iem": Window(FIRST_IEM, FIRST_REDEMET), "redemet": whole["redemet"]}
    elif re.fullmatch(r"\d{5}", station) or GHCN_ID.fullmatch(station):
        whole = usual = {"ghcnh": Window(FIRST_GHCNH, now)}
    else:
        raise WindstreamError(
            f"{station!r} is neither an ICAO code, such as SBPA, nor an INMET one, such as A801,"
            " nor a WMO number or a GHCN id"
        )
    if chosen is None:
        return usual
    if chosen not in whole:
        raise WindstreamError(f"{chosen} has no history of {station}: choose {' or '.join(whole)}")
    if chosen in LIVE_FEEDS and (missing := settings.live(chosen).missing()):
        raise WindstreamError(f"{chosen} needs the setting feeds.{chosen.replace('-', '_')}.{missing}")
    return {chosen: whole[chosen]}


def _cut(window: Window, months: int) -> Iterator[Window]:
    """Split at calendar boundaries, so that a repeated backfill has the same pieces and can skip finished ones."""
    start = window.start
    while start < window.end:
        year, month = divmod((start.year * 12 + start.month - 1) // months * months + months, 12)
        end = min(datetime(year, month + 1, 1, tzinfo=UTC), window.end)
        yield Window(start, end)
        start = end
