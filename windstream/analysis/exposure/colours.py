"""The colours of land cover classes, for every picture of them."""

import math
import re
from collections.abc import Sequence

import numpy as np

from windstream.exposure.landcover.survey import FoundClass

_UNKNOWN = "#bdbdbd"
# Other classes run from sand to dark green as they get rougher, so that a user's own legend needs no colours.
_BY_NAME = {
    r"\b(water|river|lake|lagoon|estuary|sea|aquaculture)\b": "#4a90d9",
    r"\b(built|urban area|industry|roads|port)\b": "#c8553d",
}
_ROUGHNESS_M = (0.005, 0.03, 0.1, 0.3, 1.5)
_RAMP = ((250, 243, 224), (236, 217, 120), (178, 199, 96), (104, 163, 82), (20, 83, 45))


def class_colours(classes: Sequence[FoundClass]) -> list[str]:
    return [_colour(each.name, each.roughness_m) for each in classes]


def _colour(name: str, roughness_m: float | None) -> str:
    if roughness_m is None:
        return _UNKNOWN
    for pattern, colour in _BY_NAME.items():
        if re.search(pattern, name, re.IGNORECASE):
            return colour
    channels = (
        np.interp(math.log(roughness_m), np.log(_ROUGHNESS_M), each) for each in zip(*_RAMP, strict=True)
    )
    return "#" + "".join(f"{round(channel):02x}" for channel in channels)
