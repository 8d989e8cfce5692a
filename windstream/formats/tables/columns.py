"""Which column holds each measurement, and in which unit."""

import re
from collections import defaultdict
from collections.abc import Mapping

from windstream.decode.cells import plain_name
from windstream.decode.table.decoder import Column, unit_in_cell
from windstream.decode.table.units import names_unknown_speed_unit, units_named
from windstream.formats.options import MEASUREMENT_ROLES, ReadOptions, parse_columns
from windstream.formats.reading.table import TextTable
from windstream.formats.tables import names
from windstream.formats.tables.findings import Findings
from windstream.formats.tables.plausibility import WIND_FIELDS, wind_readings
from windstream.formats.tables.presets import Preset
from windstream.model.errors import WindstreamError
from windstream.model.units import MS_PER_NAMED_UNIT

_SPEEDS = ("speed_ms", "gust_ms")
_UNIT_IN_PROSE = re.compile(r"(?<![a-z])(?:m/s|km ?/?hr?|kph|knots|nudos|mph|kts?)(?![a-z])", re.IGNORECASE)
_OUR_UNITS = {"temperature": "°C", "pressure": "hPa", "rain": "mm"}


def position_of(name: str, header: list[str]) -> int | None:
    """The one column that has this name, or else this number, from 1."""
    for places in (
        [at for at, each in enumerate(header) if each.strip() == name],
        [at for at, each in enumerate(header) if plain_name(each) == plain_name(name) != ""],
        [at for at in range(len(header)) if name == str(at + 1)],
    ):
        if len(places) == 1:
            return places[0]
    return None


def given_columns(options: ReadOptions, findings: Findings) -> dict[str, int | None]:
    """The position of each column that `--columns` names. None for a role that it leaves empty."""
    given: dict[str, int | None] = {}
    for role, name in parse_columns(options.columns).items():
        given[role] = position_of(name, findings.names) if name else None
        if name and given[role] is None:
            raise WindstreamError(f"--columns {role}={name} names no single one of {findings.listed()}")
        options.log.used.add("columns")
    return given


def find_measurements(
    labels: list[str], given: Mapping[str, int | None], preset: Preset, findings: Findings, taken: set[int]
) -> dict[str, int]:
    """The position of each field. `taken` are the columns that already have a role."""
    named = {MEASUREMENT_ROLES[role]: at for role, at in given.items() if role in MEASUREMENT_ROLES}
    candidates: defaultdict[str, list[int]] = defaultdict(list)
    daily_winds = []
    for at, label in enumerate(labels):
        field = names.measurement_of(label)
        if not field or at in taken or at in named.values():
            continue
        if names.is_daily_or_monthly(label) or re.search(preset.unused_columns or "$^", plain_name(label)):
            daily_winds += [at] * (field in _SPEEDS)
        elif field not in named:
            candidates[field].append(at)
    found = {field: at for field, at in named.items() if at is not None}
    for field, positions in candidates.items():
        role = _role(field)
        if len({names.sensor_of(findings.names[at]) for at in positions}) == 1:
            averages = sorted(
                (plain_name(labels[at]), at) for at in positions if names.is_average(labels[at])
            )
            positions = [averages[0][1]] if averages else positions
        if len(positions) == 1:
            found[field] = positions[0]
        elif field in _SPEEDS:
            findings.ask_for_column(
                f"the {role} may be any of {findings.listed(positions)}", role, positions[0]
            )
        elif field == "direction_deg":
            findings.leave_out(f"the direction, which may be any of {findings.listed(positions)}", role)
    if any(field in found or field in candidates for field in _SPEEDS):
        if daily_winds and not preset.unused_columns:
            findings.omissions.append(f"left out the daily or monthly values {findings.listed(daily_winds)}")
    else:
        if daily_winds:
            raise WindstreamError(
                f"it has daily or monthly values ({findings.listed(daily_winds)}): download hourly ones, "
                "or give it to `windstream fit`"
            )
        findings.ask_for_column(f"no wind speed or gust is named among {findings.listed()}", "speed")
    return found


def settle_units(
    positions: Mapping[str, int],
    labels: list[str],
    titles: list[str],
    sample: list[list[str]],
    preset: Preset,
    options: ReadOptions,
    findings: Findings,
) -> dict[str, Column]:
    """Each field's column with its unit. A side measurement in no stated unit is left out."""
    columns = {}
    unstated = []
    for field, at in positions.items():
        quantity = "speed" if field in _SPEEDS else field.partition("_")[0]
        suffix = next(filter(None, (unit_in_cell(cells[at]) for cells in sample[:50])), "")
        stated = units_named(f"{labels[at]} {suffix}", quantity)
        unit = stated[0] if len(stated) == 1 else None
        if quantity == "speed":
            unit = _speed_unit(labels[at], stated, titles, preset, options)
            unstated += [at] * (unit is None)
        elif quantity == "direction":
            unit = unit or preset.units.get(quantity, "degrees")
        elif not stated:
            is_given = _role(field) in parse_columns(options.columns)
            unit = preset.units.get(quantity) or (_OUR_UNITS[quantity] if is_given else None)
        if unit:
            is_flagged = preset.has_quality_flags and "quality" in "".join(labels[at + 1 : at + 2]).lower()
            columns[field] = Column(at, unit, at + 1 if is_flagged else None)
        elif quantity != "speed" and field in MEASUREMENT_ROLES.values():
            findings.leave_out(
                f"{findings.listed([at])}, whose unit may not be {_OUR_UNITS[quantity]}", quantity
            )
    if unstated:
        cause = f"it states no single unit for {findings.listed(unstated)}"
        findings.ask(cause, f"--unit {'|'.join(MS_PER_NAMED_UNIT)}")
    return columns


def mend_wind_columns(
    table: TextTable, columns: dict[str, Column], given: Mapping[str, int | None], findings: Findings
) -> tuple[dict[str, Column], str]:
    """The columns, with those of the wind reordered if their values leave one way to read them; and a remark."""
    wind = {field: columns[field] for field in WIND_FIELDS if field in columns}
    if all(_role(field) in given for field in wind) or wind in (readings := wind_readings(table, wind)):
        return columns, ""
    if len(readings) == 1:
        moved = {field: column for field, column in readings[0].items() if column != wind[field]}
        if not any(_role(field) in given for field in moved):
            sources = (
                f"the {_role(field)} is in {findings.listed([at])}" for field, (at, *_) in moved.items()
            )
            return columns | moved, f"the header is out of order: {' and '.join(sources)}"
    cause = (
        f"the values under {findings.listed([column.position for column in wind.values()])} cannot be what "
        "those names and their units say. If they are, or if the header is out of order"
    )
    for field, column in wind.items():
        findings.ask_for_column(cause, _role(field), column.position)
    return columns, ""


def describe_columns(positions: Mapping[str, int], columns: Mapping[str, Column], findings: Findings) -> None:
    for field, at in sorted(positions.items(), key=lambda each: each[0] not in _SPEEDS):
        if column := columns.get(field):
            findings.facts.append(
                f"{_role(field)} from {findings.listed([column.position])}, in {column.unit}"
            )
        elif field in _SPEEDS:
            findings.facts.append(f"{_role(field)} from {findings.listed([at])}")


def unit_in_titles(titles: list[str]) -> str | None:
    """The speed unit that the lines above a header give, if they give just one."""
    if any(map(names_unknown_speed_unit, titles)):
        return None
    spelled = (word for title in titles for word in _UNIT_IN_PROSE.findall(title))
    units = {unit for word in spelled for unit in units_named(word, "speed")}
    return units.pop() if len(units) == 1 else None


def _speed_unit(
    label: str, stated: list[str], titles: list[str], preset: Preset, options: ReadOptions
) -> str | None:
    if names_unknown_speed_unit(label):
        raise WindstreamError(f"{label!r} is in none of {', '.join(MS_PER_NAMED_UNIT)}: convert it")
    titled = unit_in_titles(titles)
    units = set(stated) | ({titled} if titled else set())
    if len(units) == 1:
        return units.pop()
    if not units and "speed" in preset.units:
        return preset.units["speed"]
    options.log.used.add("unit")
    return options.unit


def _role(field: str) -> str:
    return field.rpartition("_")[0]
