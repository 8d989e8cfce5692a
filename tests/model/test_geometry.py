import pytest

from windstream.model.errors import WindstreamError
from windstream.model.geometry import Shape, checked_geometry

SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]
HOLE = [[0.5, 0.5], [1.5, 0.5], [1.5, 1.5], [0.5, 1.5]]


def shape(kind, coordinates):
    return Shape(checked_geometry({"type": kind, "coordinates": coordinates}))


@pytest.mark.parametrize(
    ("kind", "coordinates", "place", "expected"),
    [
        ("Point", [0, 0], (1, 0), (111.2, 0)),
        ("Point", [0, 60], (60, -1), (55.6, 270)),
        ("LineString", [[0, 0], [10, 0]], (-0.1, 5), (11.1, 180)),
        ("LineString", [[0, 0], [0, 0], [10, 0]], (0, 11), (111.2, 90)),
        ("LineString", [[179, 0], [-179, 0]], (0.1, -179.5), (11.1, 0)),
        ("Polygon", [SQUARE], (1, 1), (0, None)),
        ("Polygon", [SQUARE], (0, -1), (111.2, 270)),
        ("Polygon", [SQUARE, HOLE], (0.6, 1), (11.1, 0)),
        ("Polygon", [[[179, -1], [-179, -1], [-179, 1], [179, 1]]], (0, -179.9), (0, None)),
        ("MultiPoint", [[0, 0], [5, 0]], (0, 4.9), (11.1, 270)),
    ],
)
def test_distance_and_bearing_are_from_the_nearest_point(kind, coordinates, place, expected):
    assert shape(kind, coordinates).locate(*place) == expected


@pytest.mark.parametrize("centre", [[-46.6, -23.5], [179.9, -17], [10, 89.8], [20, 70]])
def test_the_box_holds_everything_in_reach(centre):
    point = shape("Point", centre)
    box = point.box(100)
    places = [
        (centre[1] + north / 10, centre[0] + east / 10) for north in range(-12, 13) for east in range(-40, 41)
    ]
    near = [(y, (x + 180) % 360 - 180) for y, x in places if y <= 90 and point.locate(y, x)[0] <= 100]
    assert len(near) > 200
    assert all(box.south <= y <= box.north and box.west <= x <= box.east for y, x in near)


@pytest.mark.parametrize(
    ("geometry", "problem"),
    [
        ({"type": "Point", "coordinates": [333_000, 7_400_000]}, "7400000 is no latitude"),
        ({"type": "Point", "coordinates": [float("nan"), 0]}, "nan is no longitude"),
        ({"type": "Point", "coordinates": ["1", True]}, "True is no latitude"),
        ({"type": "LineString", "coordinates": [[0, 0]]}, "a line needs 2"),
        ({"type": "Polygon", "coordinates": [[[0, 0], [1, 1], [0, 0]]]}, "3 different positions"),
        ({"type": "LineString", "coordinates": [[0, 0]] * 20_001}, "simplify it"),
        ({"type": ["Point"]}, "a shape is a GeoJSON"),
        (None, "a shape is a GeoJSON"),
    ],
)
def test_what_is_no_shape(geometry, problem):
    with pytest.raises(WindstreamError, match=problem):
        checked_geometry(geometry)
