"""Governing stations: those not clearly weaker than their neighbours (Vallis 2019, 7.3).

A sheltered or worn anemometer reads low far more often than high, so a design map leaves the low ones out.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.regional.sites import KM_PER_DEGREE, Site, distances_km

_NODE_STEP_DEG = 0.5
_NODE_REACH_KM = 100
_NEIGHBOURS = 8
_MARGIN_MS = 3


class NodeTest(NamedTuple):
    """The result of `node_test` at one point."""

    nearest: tuple[Site, ...]  # the nearest first
    mean_ms: float  # of their levels, weighted by their years
    underperformers: tuple[Site, ...]


def node_test(sites: Sequence[Site], latitude: float, longitude: float) -> NodeTest:
    """Find which of the eight sites nearest a point (in degrees) are over 3 m/s below those sites' mean level."""
    if not sites:
        raise WindstreamError("there are no stations to compare")
    order = np.argsort(distances_km(sites, latitude, longitude)[0], kind="stable")
    return _compare([sites[place] for place in order[:_NEIGHBOURS]])


def governing_stations(sites: Sequence[Site]) -> list[Site]:
    """The sites that pass `node_test` at every node of a half-degree grid within 100 km of any site."""
    neighbourhoods: set[tuple[int, ...]] = set()
    for latitude, longitudes in _nodes(sites).items():
        distances = distances_km(sites, np.full(len(longitudes), latitude), list(longitudes))
        nearest = np.argsort(distances[distances.min(axis=1) <= _NODE_REACH_KM], kind="stable")
        neighbourhoods.update(map(tuple, np.sort(nearest[:, :_NEIGHBOURS]).tolist()))
    weak = {
        site
        for places in neighbourhoods
        for site in _compare([sites[each] for each in places]).underperformers
    }
    return [site for site in sites if site not in weak]


def _compare(nearest: Sequence[Site]) -> NodeTest:
    mean_ms = sum(site.gust_ms * site.years for site in nearest) / sum(site.years for site in nearest)
    weak = tuple(site for site in nearest if site.gust_ms < mean_ms - _MARGIN_MS)
    return NodeTest(tuple(nearest), mean_ms, weak)


def _nodes(sites: Sequence[Site]) -> dict[float, set[float]]:
    """By latitude, the longitudes of the nodes that may be within reach of a site."""
    nodes: dict[float, set[float]] = {}
    reach_deg = _NODE_REACH_KM / KM_PER_DEGREE
    for site in sites:
        narrowing = math.cos(math.radians(min(89, abs(site.latitude) + reach_deg)))
        for latitude in _steps_around(site.latitude, reach_deg):
            nodes.setdefault(latitude, set()).update(_steps_around(site.longitude, reach_deg / narrowing))
    return nodes


def _steps_around(centre_deg: float, reach_deg: float) -> list[float]:
    first, last = ((centre_deg + side * reach_deg) / _NODE_STEP_DEG for side in (-1, 1))
    return [step * _NODE_STEP_DEG for step in range(math.ceil(first), math.floor(last) + 1)]
