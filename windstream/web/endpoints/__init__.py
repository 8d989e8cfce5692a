"""Every route. To add a group, write a module with its ROUTES, and list it here."""

from windstream.model.serialise import Json
from windstream.web import openapi
from windstream.web.endpoints import (
    alerts,
    charts,
    decisions,
    design_report,
    events,
    exposure,
    fits,
    health,
    observations,
    probes,
    rain,
    regions,
    reports,
    review,
    server_events,
    silences,
    sites,
    stations,
    status,
    storms,
    watch,
)
from windstream.web.routing import API, Call, Route


def get_openapi(call: Call) -> Json:
    """This description of the API."""
    return openapi.document(ROUTES)


ROUTES: tuple[Route, ...] = (
    *stations.ROUTES,
    *observations.ROUTES,
    *charts.ROUTES,
    *health.ROUTES,
    *fits.ROUTES,
    *exposure.ROUTES,
    *regions.ROUTES,
    *rain.ROUTES,
    *design_report.ROUTES,
    *events.ROUTES,
    *storms.ROUTES,
    *review.ROUTES,
    *decisions.ROUTES,
    *sites.ROUTES,
    *watch.ROUTES,
    *alerts.ROUTES,
    *silences.ROUTES,
    *reports.ROUTES,
    *status.ROUTES,
    *server_events.ROUTES,
    *probes.ROUTES,
    Route(f"{API}/openapi.json", get_openapi, public=True),
)
