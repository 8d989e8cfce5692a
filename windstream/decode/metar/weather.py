"""The weather and cloud groups of a METAR that bear on a gust's cause."""

import re
from functools import lru_cache
from itertools import pairwise

from windstream.model.observations import Weather

_MEANINGS = {
    "TS": Weather.THUNDER,
    "SQ": Weather.SQUALL,
    "FC": Weather.FUNNEL_CLOUD,
    "RA": Weather.RAIN,
    **dict.fromkeys(("GR", "GS"), Weather.HAIL),
    **dict.fromkeys(("DS", "SS", "PO", "DU", "SA"), Weather.DUST),
}
_OTHER_CODES = "MI|BC|PR|DR|BL|SH|FZ|DZ|SN|SG|IC|PL|PE|UP|BR|FG|FU|VA|HZ|PY"
CODE = "|".join([*_MEANINGS, _OTHER_CODES])  # WMO code table 4678

# A word counts only if it is made of codes from end to end, so MTS, KTS, SCTS and TSCT are not thunder.
_WORD = re.compile(rf"(?:VC|RE)?(?:{CODE})+")
_LETTERS = re.compile(r"[A-Z]+")
# Archives leave a space wherever a line was wrapped, also inside a group.
_WRAPPED_CODE = "|".join(" ?".join(code) for code in CODE.split("|"))
_RECENT = re.compile(rf"(?<![A-Z])R ?E(?: ?(?:{_WRAPPED_CODE}))+(?![A-Z])")
_CUMULONIMBUS = re.compile(r"(?<![A-Z])C ?B(?![A-Z]{3})")
_TOWERING_CUMULUS = re.compile(r"(?<![A-Z])T ?C ?U")


@lru_cache(maxsize=4096)
def present_weather(groups: str) -> int:
    """The Weather bits of the groups between the wind and the pressure."""
    words = _LETTERS.findall(groups)
    bits = 0
    for word, following in pairwise([*words, ""]):
        if _WORD.fullmatch(word):
            bits |= _meaning(word)
        elif _WORD.fullmatch(word + following) and f"{word} {following}" in groups:
            bits |= _meaning(word + following)
    if _CUMULONIMBUS.search(groups):
        bits |= Weather.CUMULONIMBUS.value
    if _TOWERING_CUMULUS.search(groups):
        bits |= Weather.TOWERING_CUMULUS.value
    return bits


def recent_weather(groups: str) -> int:
    """The Weather bits of the RE groups. Other weather after the pressure is a forecast."""
    bits = 0
    for group in _RECENT.findall(groups):
        bits |= _meaning(group.replace(" ", ""))
    return bits


def _meaning(word: str) -> int:
    codes = {word[at : at + 2] for at in range(0, len(word), 2)}
    unnamed_shower = word.endswith("SH")
    return sum({_MEANINGS[code].value for code in codes & _MEANINGS.keys()}) | (
        Weather.RAIN.value if unnamed_shower else 0
    )
