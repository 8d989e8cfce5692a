"""Governing stations: those not clearly weaker than their neighbours (Vallis 2019, 7.3).

A sheltered or worn anemometer reads low far more often than high, so a design map leaves the low ones out.
"""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from windstream.model.errors import WindstreamError
from windstream.model.series import BoolArray, FloatArray, IntArray
from windstream.regional.sites import KM_PER_DEGREE, Site, column, distances_km

_NODE_STEP_DEG = 0.5
_NODE_REACH_KM = 100
_NEIGHBOURS = 8
_MARGIN_MS = 3
# Vallis needs neither limit, as his network is dense. In a sparse one the eight nearest lie in other climates.
NEIGHBOUR_KM = 400  # from the node; 250 to 500 km all keep over 95% of his governing stations
LEAST_NEIGHBOURS = 4  # among fewer, one high level would drop all the others


class NodeTest(NamedTuple):
    """The result of `node_test` at one point."""

    nearest: tuple[Site, ...]  # the nearest first
    mean_ms: float  # of their levels, weighted by their years
    underperformers: tuple[Site, ...]


def node_test(sites: Sequence[Site], latitude: float, longitude: float) -> NodeTest:
    """Find which of the eight sites nearest a point (in degrees) are over 3 m/s below those sites' mean level.

    Only sites within 400 km count, or else the nearest one. Among fewer than four, none underperforms.
    """
    if not sites:
        raise WindstreamError("there are no stations to compare")
    distances = distances_km(sites, latitude, longitude)[0]
    count = np.clip((distances <= NEIGHBOUR_KM).sum(), 1, _NEIGHBOURS)
    nearest = tuple(sites[place] for place in np.argsort(distances, kind="stable")[:count])
    mean_ms, is_weak = _compare(column(nearest, "gust_ms")[None], column(nearest, "years")[None])
    return NodeTest(nearest, mean_ms.item(), tuple(compress(nearest, is_weak[0])))


def governing_stations(sites: Sequence[Site]) -> list[Site]:
    """The sites that pass `node_test` at every node of a half-degree grid within 100 km of any site."""
    return NodeTests(sites).governing() if sites else []


class NodeTests:
    """`node_test` at every node. Each node keeps a ninth site in reserve, so that any one can be left out."""

    def __init__(self, sites: Sequence[Site]) -> None:
        self._sites = sites
        self._levels_ms, self._years = column(sites, "gust_ms"), column(sites, "years")
        nearest, nearest_km = [], []
        for latitude, longitudes in _nodes(sites).items():
            distances = distances_km(sites, np.full(len(longitudes), latitude), list(longitudes))
            nearest.append(np.argsort(distances, kind="stable")[:, : _NEIGHBOURS + 1].copy())
            nearest_km.append(np.take_along_axis(distances, nearest[-1], 1))
        self._nearest, self._distances_km = np.vstack(nearest), np.vstack(nearest_km)
        self._failures = self._count_failures(slice(None))

    def governing(self, without: int | None = None) -> list[Site]:
        """Of all the sites, or as if the one at this index did not exist."""
        failures = self._failures
        if without is not None:
            nodes = (self._nearest == without).any(axis=1)
            failures = failures - self._count_failures(nodes) + self._count_failures(nodes, without)
            failures[without] = 1
        return list(compress(self._sites, failures == 0))

    def untested(self) -> int:
        """How many sites have too few neighbours to be compared at any node."""
        counted = self._counted(slice(None))
        counted &= counted.sum(axis=1, keepdims=True) >= LEAST_NEIGHBOURS
        return len(self._sites) - len(np.unique(self._nearest[counted]))

    def _counted(self, nodes: BoolArray | slice, without: int = -1) -> BoolArray:
        distances = np.where(self._nearest[nodes] == without, np.inf, self._distances_km[nodes])
        near = (distances <= NEIGHBOUR_KM) & (distances.min(axis=1, keepdims=True) <= _NODE_REACH_KM)
        return np.asarray(near & (near.cumsum(axis=1) <= _NEIGHBOURS))

    def _count_failures(self, nodes: BoolArray | slice, without: int = -1) -> IntArray:
        """For each site, the number of these nodes at which it underperforms."""
        nearest = self._nearest[nodes]
        _, is_weak = _compare(self._levels_ms[nearest], self._years[nearest] * self._counted(nodes, without))
        return np.bincount(nearest[is_weak], minlength=len(self._sites))


def _compare(levels_ms: FloatArray, years: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Each row's mean level, and which of its levels are weak. Those with 0 years are not counted."""
    counted = years > 0
    mean_ms = (levels_ms * years).sum(axis=1) / np.where(counted.any(axis=1), years.sum(axis=1), 1)
    has_enough = counted.sum(axis=1, keepdims=True) >= LEAST_NEIGHBOURS
    return mean_ms, counted & has_enough & (levels_ms < mean_ms[:, None] - _MARGIN_MS)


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
