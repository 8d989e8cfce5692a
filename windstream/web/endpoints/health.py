"""The network's health, a station's coverage and bad periods, and operators' overrides of them."""

from datetime import date

from windstream.analysis.record import current_health, health
from windstream.analysis.record.health import Override, OverrideAction
from windstream.analysis.record.network import network_health
from windstream.analysis.record.replies import Health, NetworkHealth, OverrideJson
from windstream.model.options import StationInPath
from windstream.web.bodies import Signed
from windstream.web.routing import API, Call, Route


class _OverrideBody(Signed):
    action: OverrideAction
    first_day: date
    last_day: date | None = None


def get_network_health(call: Call) -> NetworkHealth:
    """Which anemometers are failing now, since when, and on what evidence."""
    return call.database.run(network_health, call.now)


def get_health(call: Call, station: StationInPath) -> Health:
    """A station's coverage by month, its bad periods, and what the fits leave out."""
    return call.database.run(current_health.health, station)


def override_period(call: Call, station: StationInPath, body: _OverrideBody) -> OverrideJson:
    """Exclude some days from the fits, keep them in spite of the rules, or undo either."""
    return call.database.run(health.add_override, Override(station, decided_at=call.now, **body.model_dump()))


ROUTES = (
    Route(f"{API}/health", get_network_health),
    Route(f"{API}/stations/{{id}}/health", get_health),
    Route(f"{API}/stations/{{id}}/overrides", override_period, method="POST", status=201),
)
