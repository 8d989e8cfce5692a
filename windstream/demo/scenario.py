"""The demo's stations and weather: scripted incidents in the first minute, then a storm now and then."""

import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from windstream.demo.inmet import COLUMNS, api_row, portal_file
from windstream.demo.metar import iem_file, metar_reports
from windstream.demo.sites import twin
from windstream.demo.weather import Storm
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.model.times import DAY_S, HOUR_S, MINUTE_S

AERODROMES = {
    "SBGR": "Guarulhos",
    "SUMU": "Montevideo",
    "SBBR": "Brasília airport",
    "SBPA": "Porto Alegre airport",
    "SBFI": "Foz do Iguaçu",
    "SGAS": "Asunción",
    "SBCG": "Campo Grande",
    "SAEZ": "Buenos Aires",
    "SBCT": "Curitiba",
    "SBEG": "Manaus",
    "SACO": "Córdoba",
    "SBGL": "Rio de Janeiro",
    "SBRF": "Recife",
    "SBBE": "Belém",
}
AUTOMATIC_STATIONS = {
    "A880": "Vacaria",
    "A803": "Santa Maria",
    "A001": "Brasília",
    "A701": "São Paulo",
    "A806": "Florianópolis",
    "A899": "Chuí",
    "A901": "Cuiabá",
    "A521": "Belo Horizonte",
    "A401": "Salvador",
    "A305": "Fortaleza",
}
STATIONS = [twin(real_id, place) for real_id, place in (AERODROMES | AUTOMATIC_STATIONS).items()]
LONG_RECORDS = ("XBGR", "X880", "X803", "X001")
LONG_RECORD = timedelta(days=round(4.3 * 365))
SHORT_RECORD = timedelta(days=10)
LEFT_TO_THE_FEEDS = timedelta(hours=1)

LIVE_REPORT_S = 10 * MINUTE_S  # staggered, so that a report comes from somewhere each minute
REPEAT_S = 10 * MINUTE_S
REPEAT_STATIONS = [f"X{real_id[1:]}" for real_id in AERODROMES][3:]
REPEAT_GUSTS_MS = (24.0, 19.0, 29.0, 21.0, 26.0)


class Incident(NamedTuple):
    station: str
    delay_s: int  # after the scenario starts
    caption: str


DOWNBURST = Incident("XBGR", 3, "a downburst")
GALE = Incident("XUMU", 6, "a synoptic gale peaks")
SPIKE = Incident("XBBR", 9, "a false spike, a typing slip in fair weather")
EXTREME = Incident("X880", 12, "a 41.7 m/s gust")
WITHDRAWAL = Incident("X880", 22, "the feed withdraws that gust, and windstream keeps it")
INCIDENTS = (DOWNBURST, GALE, SPIKE, EXTREME, WITHDRAWAL)


class Metar(NamedTuple):
    station: Station
    time_s: int
    text: str


class Scenario:
    """What each feed would return at any moment. The incidents are timed from the call to `start`."""

    def __init__(self, seed: int, start: datetime) -> None:
        self.seed = seed
        self._start = start
        self._minute_s = int(start.timestamp()) // MINUTE_S * MINUTE_S
        self._hour_s = self._minute_s // HOUR_S * HOUR_S
        self._started_s = float("inf")

    def start(self, now_s: float) -> None:
        self._started_s = now_s

    def history(self) -> Iterator[tuple[str, bytes]]:
        """The name and content of a file for each station's past."""
        end = self._start - LEFT_TO_THE_FEEDS
        for station in STATIONS:
            write = portal_file if station.network == "inmet" else iem_file
            start = end - (LONG_RECORD if station.id in LONG_RECORDS else SHORT_RECORD)
            storms = self._storms(station, self._minute_s)
            yield f"{station.id}.csv", write(station, start, end, self.seed, storms)

    def metars(self, station: Station, start_s: float, end_s: float, now_s: float) -> list[Metar]:
        """An aerodrome's reports in a window, as far as they are out by now."""
        storms = self._storms(station, end_s)
        incident = next((incident for incident in INCIDENTS if incident.station == station.id), None)
        minutes_s = range(math.ceil(start_s / MINUTE_S) * MINUTE_S, int(min(end_s, now_s)) + 1, MINUTE_S)
        specials_s = {storm.time_s for storm in storms} | ({self._minute_s} if incident else set())
        times_s = [
            time_s
            for time_s in minutes_s
            if (time_s in specials_s or self._is_routine(station, time_s))
            and (incident is None or time_s < self._minute_s or self._has_happened(incident, now_s))
        ]
        texts = metar_reports(station, np.array(times_s, dtype=np.int64), self.seed, storms)
        if incident is SPIKE and self._minute_s in times_s:
            slipped = times_s.index(self._minute_s)
            texts[slipped] = re.sub(r"\d(\d)(G\d+)?KT", r"6\1KT", texts[slipped])  # 08008KT becomes 08068KT
        return [
            Metar(station, time_s, f"{'METAR' if self._is_routine(station, time_s) else 'SPECI'} {text}")
            for time_s, text in zip(times_s, texts, strict=True)
        ]

    def inmet_row(self, station: Station, hour_s: int, now_s: float) -> Json:
        """As at INMET, the row of an hour is there, empty, before its values are."""
        row = api_row(station, hour_s, self.seed, self._storms(station, hour_s))
        is_scripted = (station.id, hour_s) == (EXTREME.station, self._hour_s)
        if hour_s > now_s or (is_scripted and not self._has_happened(EXTREME, now_s)):
            return row | dict.fromkeys(COLUMNS)
        if is_scripted and self._has_happened(WITHDRAWAL, now_s):
            return row | {"VEN_RAJ": None}
        return row

    def _has_happened(self, incident: Incident, now_s: float) -> bool:
        return now_s >= self._started_s + incident.delay_s

    def _is_routine(self, station: Station, time_s: int) -> bool:
        turn_s = STATIONS.index(station) * MINUTE_S
        return time_s % HOUR_S == 0 or (time_s > self._minute_s and (time_s - turn_s) % LIVE_REPORT_S == 0)

    def _storms(self, station: Station, until_s: float) -> list[Storm]:
        """The placed storms that bear on the day up to a time."""
        scripted = {
            DOWNBURST.station: Storm(self._minute_s, 32.0, is_thunderstorm=True),
            GALE.station: Storm(self._minute_s, 27.0, is_thunderstorm=False),
            SPIKE.station: Storm(self._minute_s, 0.0, is_thunderstorm=False),
            EXTREME.station: Storm(self._hour_s, 41.7, is_thunderstorm=True),
        }
        if station.id in scripted:
            return [scripted[station.id]]
        latest, a_day = int(until_s - self._minute_s) // REPEAT_S, DAY_S // REPEAT_S
        return [
            Storm(self._minute_s + turn * REPEAT_S, REPEAT_GUSTS_MS[turn % len(REPEAT_GUSTS_MS)], True)
            for turn in range(max(1, latest - 2 * a_day), latest + a_day + 1)
            if REPEAT_STATIONS[turn % len(REPEAT_STATIONS)] == station.id
        ]
