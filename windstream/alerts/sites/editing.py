"""Add, change and remove sites. The running service picks each change up within seconds."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple, cast

from windstream.alerts.dispatch import Dispatch
from windstream.alerts.operations import require_site
from windstream.alerts.sites.board import get_site
from windstream.alerts.sites.replies import SiteEdit, SiteJson
from windstream.model.errors import OptionError, WindstreamError
from windstream.model.reports import storable
from windstream.model.serialise import Json
from windstream.model.sites import Site
from windstream.settings.alerts import AlertSettings
from windstream.store import alerts, changes
from windstream.store import sites as site_table
from windstream.store.database import Connection
from windstream.store.locks import Lock, hold
from windstream.store.sites import Edit

Values = Mapping[str, Any]  # some checked fields of Site


class Editor(NamedTuple):
    """Who is making a change, why and when."""

    who: str
    why: str
    now: datetime


def add_site(
    connection: Connection, name: str, values: Values, settings: AlertSettings, by: Editor
) -> SiteJson:
    if "geometry" not in values:
        raise WindstreamError("a site needs a place: give `at`, `line` or `area`")
    if lock_sites(connection, [name]):
        raise WindstreamError(f"there is already a site {name!r}: change it, or choose another name")
    save(connection, [(None, with_values(name, None, values, settings))], by)
    return get_site(connection, name, settings, by.now)


def change_site(
    connection: Connection, name: str, values: Values, settings: AlertSettings, by: Editor
) -> SiteJson:
    if not values:
        raise WindstreamError("give a setting or a place to change")
    lock_sites(connection, [name])
    site = require_site(connection, name)
    save(connection, [(site, with_values(name, site, values, settings))], by)
    return get_site(connection, name, settings, by.now)


def remove_site(connection: Connection, name: str, by: Editor) -> SiteEdit:
    """Its open alerts are closed, with a message that is no all-clear. Its past alerts and edits are kept."""
    lock_sites(connection, [name])
    site = require_site(connection, name)
    dispatch = Dispatch(connection, by.now)
    for alert in alerts.of_sites(connection, [name]):
        dispatch.resolve(alert, f"the site was removed by {storable(by.who)}; this is no all-clear")
    dispatch.send()
    save(connection, [(site, None)], by)
    return list_edits(connection, name, limit=1)[0]


def list_edits(
    connection: Connection, site: str | None = None, after: int | None = None, limit: int = 100
) -> list[SiteEdit]:
    """The log of changes to sites, the newest first."""
    return [
        cast(SiteEdit, row | _difference(row)) for row in site_table.edits(connection, site, after, limit)
    ]


def lock_sites(connection: Connection, names: Collection[str]) -> dict[str, Site]:
    """Keep other editors out, and the pipeline away from these sites, until the commit. Return those that exist."""
    hold(connection, Lock.ALERTS)  # it also keeps the log's ids in the order of their commits
    return {site.name: site for site in site_table.find(connection, names, lock=True)}


def with_values(name: str, old: Site | None, values: Values, settings: AlertSettings) -> Site:
    """A new site, or the old one with these values."""
    site = replace(old, **values) if old else Site(name, **values)
    if site.severe_from_ms < site.warning_ms:
        problem = f"{site.severe_from_ms:.1f} m/s is below the warning, {site.warning_ms:.1f} m/s"
        raise OptionError("severe", problem)
    for channel in values.get("channels") or ():
        if channel not in settings.all_channels:
            known = ", ".join(settings.all_channels)
            hint = f"choose from {known}" if known else "none is set up in [alerts.channels]"
            raise OptionError("channels", f"there is no channel {channel!r:.100}: {hint}")
    return site


def save(connection: Connection, edits: Sequence[Edit], by: Editor) -> None:
    if not by.who.strip():
        raise WindstreamError("a change to a site needs who made it")
    if edits := [(before, after) for before, after in edits if before != after]:
        site_table.apply(connection, edits, storable(by.who), storable(by.why), by.now)
        changes.append(connection, "sites", {"edited": len(edits)})


def _difference(edit: Json) -> Json:
    before, after = edit["before"], edit["after"]
    if before and after:
        return {"action": "changed", "changed": sorted(key for key in after if after[key] != before.get(key))}
    return {"action": "added" if after else "removed", "changed": []}
