"""The classes of land cover maps, and the roughness length of each."""

from collections.abc import Mapping
from typing import NamedTuple

ROUGHNESS_RANGE_M = (0.0001, 5.0)  # from a calm sea to a city's towers


class CoverClass(NamedTuple):
    name: str
    roughness_m: float | None  # None for a code that marks cells with no data


class Legend(NamedTuple):
    name: str
    classes: Mapping[int, CoverClass]  # by the value of a cell


# The lengths that DTU's windkit 2.2.0 gives WorldCover's classes. It has none for water, so that is Gatey's.
_TREES, _SHRUBS, _GRASS, _CROPS, _BUILT, _BARE = 1.5, 0.3, 0.03, 0.1, 0.5, 0.005
_SNOW, _WATER, _WETLAND, _MANGROVES, _MOSS = 0.003, 0.003, 0.1, 0.7, 0.01

_WORLDCOVER = {
    0: ("no data", None),
    10: ("trees", _TREES),
    20: ("shrubs", _SHRUBS),
    30: ("grassland", _GRASS),
    40: ("crops", _CROPS),
    50: ("built-up area", _BUILT),
    60: ("bare ground", _BARE),
    70: ("snow and ice", _SNOW),
    80: ("water", _WATER),
    90: ("wetland", _WETLAND),
    95: ("mangroves", _MANGROVES),
    100: ("moss and lichen", _MOSS),
}

# MapBiomas Brazil, collection 8. It publishes no lengths: each class takes that of the most similar WorldCover class.
_MAPBIOMAS = {
    0: ("no data", None),
    1: ("forest", _TREES),
    3: ("forest", _TREES),
    4: ("savanna", _SHRUBS),
    5: ("mangroves", _MANGROVES),
    6: ("floodable forest", _TREES),
    9: ("forest plantation", _TREES),
    10: ("open natural vegetation", _GRASS),
    11: ("wetland", _WETLAND),
    12: ("grassland", _GRASS),
    13: ("other open vegetation", _GRASS),
    14: ("farming", _CROPS),
    15: ("pasture", _GRASS),
    18: ("crops", _CROPS),
    19: ("temporary crops", _CROPS),
    20: ("sugar cane", _CROPS),
    21: ("mosaic of uses", _CROPS),
    22: ("bare ground", _BARE),
    23: ("beach and dunes", _BARE),
    24: ("built-up area", _BUILT),
    25: ("other bare ground", _BARE),
    26: ("water", _WATER),
    27: ("not observed", None),
    29: ("bare rock", _BARE),
    30: ("mining", _BARE),
    31: ("aquaculture", _WATER),
    32: ("tidal flat", _BARE),
    33: ("water", _WATER),
    35: ("oil palm", _TREES),
    36: ("perennial crops", _SHRUBS),
    39: ("soybean", _CROPS),
    40: ("rice", _CROPS),
    41: ("other temporary crops", _CROPS),
    46: ("coffee", _SHRUBS),
    47: ("citrus", _SHRUBS),
    48: ("other perennial crops", _SHRUBS),
    49: ("wooded sandbank", _TREES),
    50: ("herbaceous sandbank", _GRASS),
    62: ("cotton", _CROPS),
    65535: ("no data", None),
}

# Gatey Table 3.4. It lists 211 and 331 twice: the second of each is read as 221 and 311, which it lacks.
_CORINE = {
    111: ("continuous urban area", 1.0),
    112: ("discontinuous urban area", 0.6),
    121: ("industry and commerce", 0.1),
    122: ("roads and railways", 0.5),
    123: ("port", 0.5),
    124: ("airport", 0.05),
    131: ("mining", 0.25),
    132: ("dump", 0.1),
    133: ("construction site", 0.25),
    141: ("urban green", 0.5),
    142: ("sport and leisure", 0.034),
    211: ("arable land", 0.06),
    212: ("irrigated land", 0.06),
    213: ("rice", 0.05),
    221: ("vineyards", 0.15),
    222: ("orchards", 0.15),
    223: ("olive groves", 0.15),
    231: ("pasture", 0.034),
    241: ("annual and perennial crops", 0.15),
    242: ("mosaic of uses", 0.15),
    243: ("farming with natural vegetation", 0.15),
    244: ("agroforestry", 0.3),
    311: ("broad-leaved forest", 1.0),
    312: ("coniferous forest", 1.0),
    313: ("mixed forest", 1.0),
    321: ("grassland", 0.05),
    322: ("moor and heath", 0.05),
    323: ("sclerophyllous vegetation", 0.25),
    324: ("woodland and shrubs", 0.5),
    331: ("beach and dunes", 0.003),
    332: ("bare rock", 0.003),
    333: ("sparse vegetation", 0.005),
    334: ("burnt area", 0.05),
    335: ("snow and ice", 0.003),
    411: ("wetland", 0.05),
    412: ("peat bog", 0.01),
    421: ("salt marsh", 0.01),
    422: ("salt pans", 0.005),
    423: ("tidal flat", 0.005),
    511: ("river", 0.003),
    512: ("lake", 0.003),
    521: ("lagoon", 0.003),
    522: ("estuary", 0.003),
    523: ("sea", 0.003),
}
# CORINE's own rasters number the 44 classes in that order, and copies from elsewhere hold the three-digit codes.
_CORINE_RASTER = dict(enumerate(_CORINE.values(), 1)) | dict.fromkeys((0, 48, 999), ("no data", None))


def _legend(name: str, classes: Mapping[int, tuple[str, float | None]]) -> Legend:
    return Legend(name, {code: CoverClass(*fields) for code, fields in classes.items()})


LEGENDS = {
    "worldcover": _legend("worldcover", _WORLDCOVER),
    "mapbiomas": _legend("mapbiomas", _MAPBIOMAS),
    "corine": _legend("corine", {**_CORINE, **_CORINE_RASTER}),
}
