"""A station's health from what the fitter stored, or computed afresh if that could differ."""

import json
from dataclasses import replace
from datetime import date
from typing import cast

import numpy as np

from windstream.analysis.record import health as fresh
from windstream.analysis.record.replies import ChangePointJson, Health, Stretch
from windstream.analysis.record.screened_record import ScreenedRecord, screen_station
from windstream.model.neighbours import Neighbour
from windstream.model.serialise import Json, to_json
from windstream.model.times import parse_time
from windstream.quality.health import Fault
from windstream.quality.health.change_points import (
    LEAST_COMPARED_DAYS,
    Anomalies,
    anomalies,
    change_points_in,
)
from windstream.quality.health.reference import LEAST_NEIGHBOUR_DAYS, NO_REFERENCE, REFERENCE_RADIUS_KM
from windstream.store import neighbours, stored_health
from windstream.store.database import Connection
from windstream.store.stored_health import StoredHealth

# A shorter record is quick to screen, and has no effect on another station's health or fits.
_LEAST_DAYS = min(LEAST_COMPARED_DAYS, LEAST_NEIGHBOUR_DAYS)
_ANOMALY = np.dtype([("month", "<i8"), ("value", "<f8")])


def to_store(station: str, found: ScreenedRecord) -> StoredHealth | None:
    """The change points are left to the reader, as a neighbour's event or override can move them."""
    if len(found.days) < _LEAST_DAYS:
        return None
    has_witness = len(found.reference.day) or found.reanalysis
    alone = replace(found, reference=NO_REFERENCE, reanalysis=None) if has_witness else found
    return StoredHealth(to_json(fresh.described(station, found, [])), _packed(found), _packed(alone))


def health(connection: Connection, station: str) -> Health:
    """The same as `health.health`, without reading the record if the fitter is up to date."""
    near = settled_neighbours(connection, station, REFERENCE_RADIUS_KM)
    if near is None or not (stored := stored_health.load(connection, station)):
        return fresh.health(connection, station)
    witnesses = fresh.change_point_witnesses(near)
    packed = stored_health.anomalies_alone(connection, witnesses)
    around = {name: _unpacked(packed[name]) for name in witnesses if name in packed}
    points = change_points_in(_unpacked(stored.anomalies), around)
    return {**_parsed(stored.reply), "change_points": [cast(ChangePointJson, p._asdict()) for p in points]}


def exclusions(connection: Connection, station: str) -> list[Stretch]:
    """The stretches that the station's fits leave out."""
    is_settled = settled_neighbours(connection, station, REFERENCE_RADIUS_KM) is not None
    if is_settled and (stored := stored_health.load(connection, station)):
        return _parsed(stored.reply)["excluded"]
    return fresh.exclusions(screen_station(connection, station))


def settled_neighbours(connection: Connection, station: str, radius_km: float) -> list[Neighbour] | None:
    """The stations within the radius, or None if the fitter is behind with this station or one of them.

    Call it before reading what is stored, which is then at least as new as the start of the call.
    """
    near = neighbours.of(connection, station, radius_km)
    ids = [station, *(each.station for each in near)]
    return None if stored_health.any_stale(connection, ids, _LEAST_DAYS) else near


def _packed(found: ScreenedRecord) -> bytes:
    return np.rec.fromarrays(list(anomalies(found.days_with_sound_means)), _ANOMALY).tobytes()


def _unpacked(packed: bytes) -> Anomalies:
    rows = np.frombuffer(packed, _ANOMALY)
    return Anomalies(rows["month"].copy(), rows["value"].copy())


def _parsed(text: str) -> Health:
    """Restore the types that JSON spells as text."""
    reply: Json = json.loads(text)
    for part in (reply, reply["reference"], *reply["periods"], *reply["excluded"], *reply["overrides"]):
        for name in ("first_day", "last_day") if part else ():
            part[name] = part[name] and date.fromisoformat(part[name])
    for period in reply["periods"]:
        period["fault"] = Fault(period["fault"])
    for override in reply["overrides"]:
        override["action"] = fresh.OverrideAction(override["action"])
        override["decided_at"] = parse_time(override["decided_at"])
    return cast(Health, reply)
