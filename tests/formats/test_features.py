"""The same three sites in each format."""

import io
import json
import zipfile

import pytest

from windstream.formats.user.features import read_features
from windstream.model.errors import WindstreamError

SHAPES = {
    "Grua São João": {"type": "Point", "coordinates": [-46.6, -23.5]},
    "line": {"type": "LineString", "coordinates": [[-47, -23], [-46, -22.5]]},
    "port": {"type": "Polygon", "coordinates": [[[-46.3, -24], [-46.2, -24], [-46.2, -23.9], [-46.3, -24]]]},
}
FEATURES = [
    {"type": "Feature", "properties": {"Name": name}, "geometry": each} for name, each in SHAPES.items()
]
GEOJSON = json.dumps({"type": "FeatureCollection", "features": FEATURES}, ensure_ascii=False, indent=1)
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Our sites</name><Folder>
<Placemark><name>Grua São João</name><Point><coordinates>-46.6, -23.5, 760</coordinates></Point>
  <ExtendedData><Data name="radius"><value>20</value></Data></ExtendedData></Placemark></Folder>
<Placemark><name><![CDATA[line]]></name><MultiGeometry><LineString><coordinates>
  -47,-23,0
  -46,-22.5,0</coordinates></LineString></MultiGeometry></Placemark>
<Placemark><name>port</name><Polygon><outerBoundaryIs><LinearRing>
  <coordinates>-46.3,-24 -46.2,-24 -46.2,-23.9</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
</Document></kml>"""
CSV = """Nome;Latitude;Longitude;WKT
Grua São João;-23,5;-46,6;
line;;;LINESTRING Z (-47 -23 0, -46 -22.5 0)
port;;;"POLYGON((-46.3 -24,-46.2 -24,-46.2 -23.9,-46.3 -24))"
"""


def zipped(name, text):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, text)
    return file.getvalue()


FILES = {
    "geojson": GEOJSON.encode("utf-8-sig"),
    "a feature a line": "\n".join(map(json.dumps, FEATURES)).encode(),
    "kml": KML.encode(),
    "kml in utf-16": KML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "kmz": zipped("doc.kml", KML),
    "csv": CSV.encode("cp1252"),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_features(name):
    assert {feature.name: feature.geometry for feature in read_features(FILES[name])} == SHAPES


def test_extended_data_are_properties():
    assert read_features(KML.encode())[0].properties == {"radius": "20", "name": "Grua São João"}


def test_a_name_is_not_taken_for_a_comment_or_a_total():
    names = ["Total depot", "#7 crane", "Mean Point"]
    text = (
        "name,lat,lon\n" + "".join(f"{name},-23.5,-46.6\n" for name in names) + "# note\nTotal,-70.5,-139.8"
    )
    assert [feature.name for feature in read_features(text.encode())] == names


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (GEOJSON[:-30].encode(), "cut off"),
        (KML[:-30].encode(), "cut off"),
        (FILES["kmz"][:-30], "cut off"),
        (zipped("sites.shp", ""), "shapefile"),
        (b'<!DOCTYPE kml [<!ENTITY a "b">]><kml/>', "entities"),
        (b'{"crs": {"properties": {"name": "EPSG:31983"}}, "features": []}', "EPSG:4326"),
        (b'{"type": "FeatureCollection", "features": []}', "no point, line or area"),
        (b"name,lat,lon\na,1,2\nb,-123.5,46", r"entry 2 \(b\): -123.5 is no latitude"),
        (b"name,wkt\na,CIRCLE(1 2)", "no WKT"),
        (b"name,town\na,b", "latitude and longitude"),
        (b"", "no rows"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_cause(data, problem):
    with pytest.raises(WindstreamError, match=problem):
        read_features(data)
