"""A user's own legend of a land cover map: a table of class, roughness length and, if wanted, name."""

import re

from windstream.formats.reading.number_table import number_in, rows_of, text_lines
from windstream.model.errors import WindstreamError

_CODE = ("class", "code", "class id", "id", "value", "classe", "codigo")
_ROUGHNESS = (
    "roughness m",
    "roughness",
    "roughness length m",
    "roughness length",
    "z0 m",
    "z0",
    "rugosidade",
)
_NAME = ("name", "description", "label", "desc", "nome")
_LONGEST_NAME = 60


def read_legend(data: bytes) -> dict[int, tuple[str, float | None]]:
    """Each class's name and roughness length in metres. A blank length marks a code for missing data."""

    def is_header(names: list[str]) -> bool:
        return any(name in _CODE for name in names) and any(name in _ROUGHNESS for name in names)

    classes: dict[int, tuple[str, float | None]] = {}
    for table, row in rows_of(text_lines(data), is_header, "columns named class and roughness_m"):
        number, roughness_m = (number_in(row, table.position(*names)) for names in (_CODE, _ROUGHNESS))
        if number is None or number % 1:
            raise WindstreamError(f"the row {row[0][:60]!r} needs a whole number as its class")
        code, named = int(number), table.position(*_NAME)
        name = "" if named is None else re.sub(r"[\s\x00-\x1f]+", " ", row[1][named]).strip()[:_LONGEST_NAME]
        if classes.setdefault(code, (name or f"class {code}", roughness_m))[1] != roughness_m:
            raise WindstreamError(f"class {code} has two roughness lengths")
    return classes
