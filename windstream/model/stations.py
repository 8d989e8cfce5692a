"""Stations, and the catalogue that ships with windstream (Vallis 2019, Tables A.2 to A.4)."""

import csv
import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from windstream.model.reports import RawReport

EARTH_RADIUS_KM = 6371.0


class Station(NamedTuple):
    """What is known of a station. One that registered itself may have only its id."""

    id: str
    network: str | None = None  # aerodrome, inmet, synop, asos or own
    name: str | None = None
    country: str | None = None
    state: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    altitude_m: float | None = None
    wmo: str | None = None
    doubtful_site: bool | None = None  # an operator's mark on a poorly sited mast, such as one on a roof
    time_zone: str | None = None  # of its JSON reports whose time has no offset
    aliases: tuple[str, ...] | None = None  # its other ids, such as the WMO number of an aerodrome


@cache
def catalogue() -> dict[str, Station]:
    """The stations of South America that windstream knows from the start, by id."""
    text = files("windstream.model").joinpath("stations.csv").read_text(encoding="utf-8")
    return {
        row["station"]: Station(
            row["station"],
            row["network"],
            row["name"],
            row["country"] or None,
            row["state"] or None,
            float(row["latitude"]),
            float(row["longitude"]),
            float(row["altitude_m"]) if row["altitude_m"] else None,
            row["wmo"] or None,
        )
        for row in csv.DictReader(text.splitlines())
    }


def network_of(report: RawReport) -> str:
    """The network that a station belongs to, judging by one of its reports."""
    network = report.source.partition("-")[0]
    if network in ("inmet", "asos", "own"):
        return network
    return "synop" if report.station.isdigit() else "aerodrome"


def distance_km(latitude_a: float, longitude_a: float, latitude_b: float, longitude_b: float) -> float:
    """Great-circle distance, by the haversine formula."""
    north = math.sin(math.radians(latitude_b - latitude_a) / 2)
    east = math.sin(math.radians(longitude_b - longitude_a) / 2)
    narrowing = math.cos(math.radians(latitude_a)) * math.cos(math.radians(latitude_b))
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(north**2 + narrowing * east**2)))
