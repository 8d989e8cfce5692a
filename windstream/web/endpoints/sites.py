"""Sites: the places that operators are warned about."""

from operator import itemgetter
from typing import Annotated, Any

from pydantic import Field

from windstream.alerts.options import Limit
from windstream.alerts.sites import board, editing, importing
from windstream.alerts.sites.editing import Editor
from windstream.alerts.sites.options import Place, SiteName, SiteSettings, geometry_of
from windstream.alerts.sites.replies import SiteEdit, SiteJson, SitesImported
from windstream.model.options import Options, Text, option
from windstream.model.replies import Items
from windstream.model.serialise import Json
from windstream.web.bodies import body_of
from windstream.web.paging import NumberCursor, Page, page_of
from windstream.web.routing import API, Call, Route

_Name = Annotated[SiteName, option("The site's name.", "name")]
_FILES = ("application/geo+json", "application/vnd.google-earth.kml+xml", "text/csv")


class _Author(Options):
    who: Annotated[Text, option("Who is making the change, for the log.")] = "API"
    why: Annotated[str, option("A note for the log.", max_length=2000)] = ""


class _SiteChange(body_of(SiteSettings), body_of(Place), body_of(_Author)):  # type: ignore[misc]
    geometry: Json | None = Field(None, description="A GeoJSON geometry, in place of `at`, `line` or `area`.")


class _NewSite(_SiteChange):
    name: SiteName


def list_sites(call: Call) -> Items[SiteJson]:
    """The board: every site with its state, the worst first."""
    return {"items": call.database.run(board.board, call.settings.alerts, call.now)}


def get_site(call: Call, name: _Name) -> SiteJson:
    """One site, with its state, stations and open alerts."""
    return call.database.run(board.get_site, name, call.settings.alerts, call.now)


def add_site(call: Call, body: _NewSite) -> SiteJson:
    """Add a site. One with no station in reach is accepted, with a warning."""
    by = Editor(body.who, body.why, call.now)
    return call.database.run(editing.add_site, body.name, _values(body), call.settings.alerts, by)


def change_site(call: Call, name: _Name, body: _SiteChange) -> SiteJson:
    """Change a site's place or settings. Those that are left out stay as they are."""
    by = Editor(body.who, body.why, call.now)
    return call.database.run(editing.change_site, name, _values(body), call.settings.alerts, by)


def remove_site(call: Call, name: _Name, author: _Author) -> SiteEdit:
    """Remove a site, and close its open alerts."""
    return call.database.run(editing.remove_site, name, Editor(author.who, author.why, call.now))


def import_sites(call: Call, defaults: SiteSettings, author: _Author) -> SitesImported:
    """Add or change sites from a GeoJSON, KML or CSV file. The parameters apply where it has no value."""
    given = {field: value for field, value in vars(defaults).items() if field in call.written.given}
    by = Editor(author.who, author.why, call.now)
    return call.database.run(importing.import_sites, call.body, given, call.settings.alerts, by)


def list_site_edits(
    call: Call,
    site: Annotated[SiteName | None, option("Only this site.")] = None,
    limit: Limit = 100,
    cursor: NumberCursor = None,
) -> Page[SiteEdit]:
    """The log of changes to sites, the newest first."""
    return page_of(call.database.run(editing.list_edits, site, cursor, limit + 1), limit, itemgetter("id"))


def _values(body: _SiteChange) -> dict[str, Any]:
    given = {field: getattr(body, field) for field in vars(SiteSettings()).keys() & body.model_fields_set}
    return given | ({"geometry": geometry} if (geometry := geometry_of(vars(body))) else {})


ROUTES = (
    Route(f"{API}/sites", list_sites),
    Route(f"{API}/sites", add_site, method="POST", status=201),
    Route(f"{API}/sites/import", import_sites, method="POST", accepts=dict.fromkeys(_FILES, str)),
    Route(f"{API}/sites/{{name}}", get_site),
    Route(f"{API}/sites/{{name}}", change_site, method="PATCH"),
    Route(f"{API}/sites/{{name}}", remove_site, method="DELETE"),
    Route(f"{API}/site-edits", list_site_edits),
)
