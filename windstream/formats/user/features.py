"""Named points, lines and areas from GeoJSON, KML, KMZ or a table. The content tells which it is."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from windstream.decode.cells import is_padding, plain_name
from windstream.formats.options import ReadOptions
from windstream.formats.reading.document import Document
from windstream.formats.reading.number_table import LATITUDE, LONGITUDE, number_in, text_lines
from windstream.formats.reading.table import tables
from windstream.formats.user import kml
from windstream.model.errors import WindstreamError
from windstream.model.geometry import checked_geometry
from windstream.model.serialise import Json
from windstream.model.times import EPOCH

NAME_KEYS = ("name", "site", "site name", "nome", "title", "label", "id")  # the most preferred first
_WKT = ("wkt", "geometry", "geom", "the geom")
_WKT_TYPES = {
    name.upper(): name
    for name in ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon")
}
_DEGREES_CRS = re.compile(r"CRS:?84|\b(4326|4674|4269|4258|4283)\b")  # WGS 84, and datums within 2 m of it

_Found = Iterator[tuple[object, Json]]  # unchecked geometries, each with its properties


class Feature(NamedTuple):
    number: int  # from 1, in the file's order
    name: str | None
    geometry: Json
    properties: Json

    @property
    def label(self) -> str:
        return f"entry {self.number}" + (f" ({self.name:.60})" if self.name else "")


def read_features(data: bytes) -> list[Feature]:
    """Every feature of a file. A fault in any of them is an error that names it."""
    features = []
    for number, (geometry, properties) in enumerate(_found_in(data), 1):
        texts = {
            plain_name(key): str(value).strip() for key, value in properties.items() if value is not None
        }
        feature = Feature(number, next(filter(None, map(texts.get, NAME_KEYS)), None), {}, properties)
        try:
            features.append(feature._replace(geometry=checked_geometry(geometry)))
        except WindstreamError as error:
            raise WindstreamError(f"{feature.label}: {error}") from None
    if not features:
        raise WindstreamError("it has no point, line or area")
    return features


def _found_in(data: bytes) -> _Found:
    lines = text_lines(kml.unpacked(data))
    start = lines[0].lstrip()[:1] if lines else ""
    if start == "<":
        return kml.placemarks("\n".join(lines).lstrip())
    return _in_geojson("\n".join(lines)) if start in ("{", "[") else _in_table(lines)


def _in_geojson(text: str) -> _Found:
    decoder, end = json.JSONDecoder(strict=False), 0
    while start := re.compile(r"[^\s\x1e]").search(text, end):  # there may be one feature a line
        try:
            value, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise WindstreamError(f"the JSON is cut off or damaged: {error}") from None
        if isinstance(value, dict) and value.get("crs") and not _DEGREES_CRS.search(str(value["crs"])):
            raise WindstreamError("its `crs` is not degrees of WGS 84: save it again as EPSG:4326")
        members = value.get("features", [value]) if isinstance(value, dict) else value
        for member in members if isinstance(members, list) else [members]:
            if not isinstance(member, dict) or not isinstance(member.get("properties") or {}, dict):
                raise WindstreamError("it is JSON, but not GeoJSON features")
            own = {key: member[key] for key in ("name", "id") if key in member}
            yield member.get("geometry", member), own | (member.get("properties") or {})


def _in_table(lines: list[str]) -> _Found:
    def is_header(names: list[str]) -> bool:
        has_position = not set(names).isdisjoint(LATITUDE) and not set(names).isdisjoint(LONGITUDE)
        return has_position or not set(names).isdisjoint(_WKT)

    found = tables(Document("", lines, ReadOptions(fetched_at=EPOCH)), is_header)
    rows = [(table, row) for table in found for row in table.rows if _is_data(row[0], table.layout[0])]
    if not rows:
        raise WindstreamError("it is not GeoJSON or KML, and has no rows under name, latitude and longitude")
    for table, row in rows:
        line, cells = row
        if not is_padding("".join(cells[len(table.names) :])):
            raise WindstreamError(f"the row {line[:60]!r} has more cells than the header")
        cells += [""] * (len(table.names) - len(cells))
        wkt, *position = (table.position(*names) for names in (_WKT, LONGITUDE, LATITUDE))
        if wkt is not None and cells[wkt].strip():
            geometry = _from_wkt(cells[wkt])
        else:
            geometry = {"type": "Point", "coordinates": [number_in(row, column) for column in position]}
        others = (column for column in range(len(table.names)) if column not in (wkt, *position))
        yield geometry, {table.names[at]: cells[at].strip() for at in others if table.plain_names[at]}


def _is_data(line: str, separator: str) -> bool:
    """Not a comment or a row of totals, though a site's name may begin with # or with Total."""
    if separator not in line:
        return not line.lstrip().startswith(("#", "```"))
    return plain_name(line.partition(separator)[0]) not in ("total", "totals", "sum", "soma")


def _from_wkt(text: str) -> Json:
    """Well-known text has the nesting of GeoJSON, with round brackets and none around a position."""
    head, bracket, rest = text.partition("(")
    kind = _WKT_TYPES.get(next(iter(head.upper().removeprefix("SRID=4326;").split()), ""))
    try:
        bracketed = re.sub(
            r"[^\s(),][^(),]*", lambda m: json.dumps([*map(float, m[0].split())]), bracket + rest
        )
        coordinates: Any = json.loads(bracketed.replace("(", "[").replace(")", "]"))
        if kind in ("Point", "MultiPoint"):
            points = [each[0] if isinstance(each[0], list) else each for each in coordinates]
            coordinates = points[0] if kind == "Point" else points
    except (ValueError, IndexError, RecursionError):
        kind = None
    if kind is None:
        raise WindstreamError(f"{text!r:.60} is no WKT point, line or polygon")
    return {"type": kind, "coordinates": coordinates}
