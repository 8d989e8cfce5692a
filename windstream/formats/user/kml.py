"""The placemarks of a KML or KMZ file, as GeoJSON geometries and properties."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from windstream.formats.reading.number_table import MAX_BYTES
from windstream.model.errors import WindstreamError
from windstream.model.serialise import Json


def unpacked(data: bytes) -> bytes:
    """The main document of a KMZ file, which is its first. Any other file is returned as it is."""
    if not data.startswith(b"PK\x03\x04"):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name in archive.namelist():
                if name.lower().endswith(".kml"):
                    return archive.open(name).read(MAX_BYTES + 1)
                if name.lower().endswith(".shp"):
                    raise WindstreamError("it is a shapefile: save it as GeoJSON or KML")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise WindstreamError("the zip is cut off, damaged or encrypted") from None
    return data


def placemarks(text: str) -> Iterator[tuple[Json | None, Json]]:
    """Each placemark's geometry, and its name and extended data, whatever folder it is in."""
    if "<!ENTITY" in text:
        raise WindstreamError("it declares XML entities, which KML has no use for: remove its DOCTYPE")
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise WindstreamError(f"the XML is cut off or damaged: {error}") from None
    for placemark in root.iterfind(".//{*}Placemark"):
        properties = {
            **{each.get("name", ""): _text(each, "{*}value") for each in placemark.iterfind(".//{*}Data")},
            **{each.get("name", ""): _text(each, ".") for each in placemark.iterfind(".//{*}SimpleData")},
        }
        if name := _text(placemark, "{*}name"):
            properties["name"] = name
        yield _geometry(placemark), properties


def _geometry(placemark: Element) -> Json | None:
    parts: list[Json] = [
        *(
            {"type": "Point", "coordinates": next(iter(_positions(point)), None)}
            for point in placemark.iterfind(".//{*}Point")
        ),
        *(
            {"type": "LineString", "coordinates": _positions(line)}
            for line in placemark.iterfind(".//{*}LineString")
        ),
        *(
            {"type": "Polygon", "coordinates": [_positions(ring) for ring in _rings(polygon)]}
            for polygon in placemark.iterfind(".//{*}Polygon")
        ),
    ]
    return {"type": "GeometryCollection", "geometries": parts} if len(parts) > 1 else next(iter(parts), None)


def _rings(polygon: Element) -> list[Element]:
    return [
        ring
        for side in ("outer", "inner")
        for ring in polygon.iterfind(f"{{*}}{side}BoundaryIs/{{*}}LinearRing")
    ]


def _positions(element: Element) -> list[list[float]]:
    """People put spaces after the commas, though KML separates positions by them."""
    text = re.sub(" ?, ?", ",", " ".join(_text(element, "{*}coordinates").split()))
    try:
        return [[float(number) for number in position.split(",")] for position in text.split()]
    except ValueError:
        raise WindstreamError(f"the coordinates {text!r:.60} are not longitude,latitude in degrees") from None


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()
