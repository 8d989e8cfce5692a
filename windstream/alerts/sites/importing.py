"""Import sites from a file: all of them, or none."""

import re
from collections import Counter
from typing import Any

from windstream.alerts.sites.board import board
from windstream.alerts.sites.editing import Editor, Values, lock_sites, save, with_values
from windstream.alerts.sites.options import SiteSettings, site_name
from windstream.alerts.sites.replies import SitesImported
from windstream.decode.cells import plain_name
from windstream.formats.user.features import NAME_KEYS, Feature, read_features
from windstream.model.errors import WindstreamError
from windstream.model.parameters import fields_of
from windstream.settings.alerts import AlertSettings
from windstream.store.database import Connection
from windstream.store.sites import Edit

_SETTINGS = {plain_name(name): each for each in fields_of(SiteSettings) for name in each.spellings}
_WITH_UNIT = re.compile(r"(radius|warning|severe|all clear|repeat after) (km|m|m s|km ?h|kt|mph|min|h)")
_UNITS = {"m s": "m/s", "km h": "km/h"}
_YES_OR_NO = {"yes": "true", "1": "true", "sim": "true", "no": "false", "0": "false", "não": "false"}


def import_sites(
    connection: Connection, data: bytes, defaults: Values, settings: AlertSettings, by: Editor
) -> SitesImported:
    """Add a file's sites, and change those that exist. A feature's own properties win over `defaults`."""
    features = read_features(data)
    named = [(_name(feature), feature) for feature in features]
    name, count = Counter(name for name, _ in named).most_common(1)[0]
    if count > 1:
        raise WindstreamError(f"{count} sites are named {name!r}: give each its own name")
    old = lock_sites(connection, [name for name, _ in named])
    edits: dict[str, Edit] = {}
    for name, feature in named:
        try:
            values = {**defaults, **_settings_in(feature), "geometry": feature.geometry}
            edits[name] = old.get(name), with_values(name, old.get(name), values, settings)
        except WindstreamError as error:
            raise WindstreamError(f"{feature.label}: {error}") from None
    save(connection, list(edits.values()), by)

    rows = board(connection, settings, by.now, edits.keys())
    warnings = [f"{row['name']}: {warning}" for row in rows for warning in row["warnings"]]
    keys = {key for feature in features for key in feature.properties}
    if unused := sorted(key for key in keys if plain_name(key) not in NAME_KEYS and not _setting(key)):
        warnings.insert(0, f"these properties are no settings, and were ignored: {', '.join(unused):.500}")
    return {
        "added": [name for name, (before, _) in edits.items() if before is None],
        "changed": [name for name, (before, after) in edits.items() if before and before != after],
        "unchanged": [name for name, (before, after) in edits.items() if before == after],
        "warnings": warnings,
    }


def _name(feature: Feature) -> str:
    if feature.name is None:
        raise WindstreamError(f"{feature.label} has no name: give it a `name`")
    try:
        return site_name(feature.name)
    except WindstreamError as error:
        raise WindstreamError(f"{feature.label}: {error}") from None


def _setting(key: str) -> tuple[str, str] | None:
    """The setting that a property such as "Warning (km/h)" stands for, and the unit that its name gives."""
    name = plain_name(key)
    if match := _WITH_UNIT.fullmatch(name):
        return match[1], _UNITS.get(match[2], match[2])
    return (name, "") if name in _SETTINGS else None


def _settings_in(feature: Feature) -> dict[str, Any]:
    values = {}
    for key, given in feature.properties.items():
        if (setting := _setting(key)) and given is not None and given != "":
            parameter = _SETTINGS[setting[0]]
            if parameter.field in values:
                raise WindstreamError(f"{parameter.name} is given twice")
            if parameter.declared.annotation is bool:
                given = _YES_OR_NO.get(str(given).lower(), given)
            elif parameter.field != "channels":
                given = re.sub(r"^(\d+),(\d\d?)\b", r"\1.\2", str(given))  # a decimal comma
                given += setting[1] if given[-1].isdigit() else ""
            values[parameter.field] = parameter.read(given, key)
    return values
