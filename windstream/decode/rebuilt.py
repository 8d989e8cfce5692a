"""METAR text that the Iowa Environmental Mesonet (IEM) wrote itself, from values that others had decoded."""

import re

from windstream.model.observations import Note, Observation

# IEM_DS3505 is made from ISD, and MADISHF from five-minute data. IEM_GHCNH also ends real reports, so there the
# text must have the shape that IEM's formatter gives: AUTO, and no remarks but pressure, rain and temperature.
_REBUILT = re.compile(
    r"\b(?:IEM_DS3505|MADISHF)\b"
    r"|\dZ AUTO .{0,200}? RMK AO2(?: (?:SLP\d{3}|[P67]\d{4}|T\d{4}|T\d{8}))* +IEM_GHCNH\b"
)
_ADDED = Note.THIRD_PARTY_DECODED.value | Note.WEATHER_UNKNOWN.value


def may_be_rebuilt(text: str) -> bool:
    return "IEM_" in text or "MADISHF" in text


def mark_if_rebuilt(body: str, observation: Observation) -> Observation:
    """Rebuilt text leaves out thunder and cloud types, and says AUTO whoever made the observation."""
    if not may_be_rebuilt(body) or not _REBUILT.search(body):
        return observation
    return observation._replace(notes=observation.notes & ~Note.AUTOMATIC.value | _ADDED)
