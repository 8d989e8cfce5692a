"""One observation from all the versions of it: revisions, corrections and copies from other sources."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

from windstream.model.editions import EditionRank
from windstream.model.observations import MEASUREMENTS, Detail, Kind, Note, Observation
from windstream.model.reports import RawReport
from windstream.model.sources import SOURCES, Source
from windstream.model.times import EPOCH

Version = tuple[RawReport, Observation]

_UNKNOWN_SOURCE = Source(rank=1, is_feed=False)
_NO_EDITION = EditionRank(EPOCH, is_recorded=False)
_CODED = (Kind.METAR.value, Kind.SYNOP.value)
_WIND = ("direction_deg", "speed_ms", "gust_ms")
_PEAK = ("peak_ms", "peak_direction_deg", "peak_age_s")
_OTHERS = tuple(name for name in MEASUREMENTS if name not in _WIND + _PEAK)
_wind_of, _peak_of = attrgetter(*_WIND), attrgetter(*_PEAK)
# How far two sources may differ by rounding alone, by the unit that ends a field's name.
_ROUNDING = {"deg": 5, "ms": 0.31, "s": 60, "c": 0.55, "hpa": 1.0, "mm": 0.11}

_CORRECTION_LETTER = re.compile(r"\bCC([A-X])\b")  # CCB corrects CCA, whichever came first
_CORRECTION = Note.CORRECTION.value
_DOUBTFUL = Note.DOUBTFUL.value
_DAMAGED = _DOUBTFUL | Note.REPAIRED.value
_THIRD_PARTY = Note.THIRD_PARTY_DECODED.value


def merge(versions: Sequence[Version], editions: Mapping[RawReport, EditionRank] | None = None) -> Version:
    """The current report and values, from every readable report of one station and time, in any order.

    A correction wins, then the source's rank, then the later edition of a file, then the latest fetch. A blank never
    wins: each value comes from the best version that has one. The current report is the one that gives the wind.
    """
    if len(versions) == 1:
        return versions[0]
    ranked = sorted(versions, key=lambda version: _precedence(version, editions), reverse=True)
    observations = [observation for _, observation in ranked]
    report, current = _wind_version(ranked)

    values: dict[str, Any] = _wind(current, observations) | _peak(current, observations)
    for name in _OTHERS:
        values[name] = _first([getattr(each, name) for each in observations])
    # Each kind's weather comes from its best version alone: a correction may remove thunder.
    weather = current.weather
    for each in {each.kind: each for each in reversed(observations)}.values():
        weather |= each.weather
    merged = current._replace(weather=weather, **values)

    notes = merged.notes
    detail = merged.detail or Detail()
    if rivals := [version for version in ranked if _contradicts(version, report, merged)]:
        notes |= Note.REVISED.value
        detail = detail._replace(remarks=detail.remarks + _overruled_gust(rivals, merged))
    if withdrawn := _withdrawn(ranked, merged):
        notes |= Note.WITHDRAWN_UPSTREAM.value
        detail = detail._replace(withdrawn=withdrawn)
    return _fullest_copy(report, current, ranked), merged._replace(
        notes=notes, detail=detail if any(detail) else None
    )


def _source(report: RawReport) -> Source:
    return SOURCES.get(report.source, _UNKNOWN_SOURCE)


def _precedence(version: Version, editions: Mapping[RawReport, EditionRank] | None) -> tuple[Any, ...]:
    """Higher is better. The ranking of METAR, SYNOP and decoded values is that of Vallis 6.2.1."""
    report, observation = version
    return (
        not observation.notes & _THIRD_PARTY,
        not observation.notes & Note.WEATHER_UNKNOWN.value,
        observation.kind != Kind.SYNOP.value,
        observation.notes & _CORRECTION,
        _source(report).rank,
        max(_CORRECTION_LETTER.findall(report.body), default="") if observation.notes & _CORRECTION else "",
        editions.get(report, _NO_EDITION) if editions else _NO_EDITION,
        report.fetched_at,
        not observation.notes & Note.TIME_MISMATCH.value,
        _content(version),
    )


def _content(version: Version) -> tuple[Any, ...]:
    """The tie-breaker: the fuller report, then the stronger gust, then the text."""
    report, observation = version
    filled = sum(getattr(observation, name) is not None for name in MEASUREMENTS)
    return filled, observation.gust_ms or 0, report.body, report.source, report.format, report.layout


def _first(values: list[float | None]) -> float | None:
    return next((value for value in values if value is not None), None)


def _wind_version(ranked: list[Version]) -> Version:
    """The best version with a wind; failing that, with a doubtful one; failing that, with anything."""
    best = ranked[0][1]
    if best.notes & _DAMAGED:  # just the reports that third parties misread
        ranked = [(report, each) for report, each in ranked if not each.notes & _THIRD_PARTY] or ranked
    with_gust = [version for version in ranked if version[1].gust_ms is not None]
    with_speed = [version for version in ranked if version[1].speed_ms is not None]
    doubtful = [version for version in ranked if version[1].notes & _DOUBTFUL]
    if best.kind not in _CODED:
        choices = with_gust + with_speed
    elif best.notes & _CORRECTION and best.notes & _DOUBTFUL:
        # The wind that it corrects may be the very mistake, unless the correction could mean the same.
        meant = {_wind_of(wind) for wind in (best.detail or Detail()).candidates}
        choices = [version for version in with_speed if _wind_of(version[1]) in meant] + doubtful
    elif best.gust_ms is not None:
        choices = [version for version in with_gust if version[1].speed_ms is not None] + with_gust
    else:
        choices = with_speed + with_gust
    return (choices + doubtful or [version for version in ranked if _content(version)[0]] or ranked)[0]


def _wind(current: Observation, ranked: list[Observation]) -> dict[str, float | None]:
    """A coded wind group is taken whole, even its lack of a gust. A table's columns are merged one by one."""
    if current.kind in _CODED:
        return {}
    speed_ms = _first([each.speed_ms for each in ranked])
    same_wind = [
        each for each in ranked if each.speed_ms is None or _close("speed_ms", each.speed_ms, speed_ms)
    ]
    return {"speed_ms": speed_ms, "direction_deg": _first([each.direction_deg for each in same_wind])}


def _peak(current: Observation, ranked: list[Observation]) -> dict[str, float | None]:
    """The best version's peak, or a higher gust from a SYNOP whose wind lost to a METAR."""
    peaks = [_peak_of(each) for each in ranked if each.peak_ms is not None][:1]
    synop = next(
        (each for each in ranked if each.kind == Kind.SYNOP and (each.gust_ms or each.peak_ms)), None
    )
    if synop and current.kind != Kind.SYNOP:
        peaks.append(_peak_of(synop))
        if (synop.gust_ms or 0) > (current.gust_ms or 0):
            peaks.append((synop.gust_ms, None, 0.0))
    return dict(zip(_PEAK, max(peaks, key=lambda peak: peak[0] or 0), strict=True)) if peaks else {}


def _close(name: str, one: float | None, other: float | None) -> bool:
    if one is None or other is None:
        return False
    unit = name.rpartition("_")[2]
    gap = abs(one - other)
    return (min(gap, 360 - gap) if unit == "deg" else gap) <= _ROUNDING[unit]


def _contradicts(version: Version, current: RawReport, merged: Observation) -> bool:
    """Whether a version gives different values. Blanks, rounding and another kind of report do not count."""
    report, observation = version
    if observation.kind != merged.kind:
        return False
    if observation.kind in _CODED and observation.speed_ms is not None:
        if (observation.gust_ms is None) != (merged.gust_ms is None):
            return True
        if merged.speed_ms is None:
            return True
    for name in _WIND + _OTHERS:
        value, kept = getattr(observation, name), getattr(merged, name)
        differs = value is not None and kept is not None and value != kept
        if differs and (report.source == current.source or not _close(name, value, kept)):
            return True
    return False


def _overruled_gust(rivals: list[Version], merged: Observation) -> tuple[str, ...]:
    top_ms = max(observation.gust_ms or 0 for _, observation in rivals)
    return (f"another version gives a gust of {top_ms:g} m/s",) if top_ms > (merged.gust_ms or 0) else ()


def _withdrawn(ranked: list[Version], merged: Observation) -> tuple[str, ...]:
    """The fields whose value a feed gave, and then left blank in its latest fetch."""

    def channel(version: Version) -> tuple[str, int]:
        return version[0].source, version[1].kind

    names: set[str] = set()
    fed = sorted((version for version in ranked if _source(version[0]).is_feed), key=channel)
    for _, grouped in groupby(fed, key=channel):
        versions = list(grouped)
        last_fetch = max(report.fetched_at for report, _ in versions)
        latest = [observation for report, observation in versions if report.fetched_at == last_fetch]
        earlier = [observation for report, observation in versions if report.fetched_at < last_fetch]
        names.update(
            name
            for name in MEASUREMENTS
            if all(_is_blank(observation, name) for observation in latest)
            and any(
                _close(name, getattr(observation, name), getattr(merged, name)) for observation in earlier
            )
        )
    return tuple(name for name in MEASUREMENTS if name in names)


def _is_blank(observation: Observation, name: str) -> bool:
    has_wind_group = observation.kind in _CODED and (
        observation.speed_ms is not None or observation.notes & _DOUBTFUL
    )
    return getattr(observation, name) is None and not (name in _WIND and has_wind_group)


def _fullest_copy(report: RawReport, current: Observation, ranked: list[Version]) -> RawReport:
    """Among files that say the same, the order of import must not decide which one is shown."""
    if _source(report).is_feed:
        return report
    stated = [name for name in MEASUREMENTS if getattr(current, name) is not None]
    copies = [
        (other, observation)
        for other, observation in ranked
        if other.source == report.source
        and (observation.fingerprint, observation.notes) == (current.fingerprint, current.notes)
        and all(getattr(observation, name) == getattr(current, name) for name in stated)
    ]
    return max(copies, key=_content)[0]
