"""The raw reports in the remarks of an ISD, GHCNh or LCD row. NCEI's own values are used only if they give no wind."""

import re
from collections.abc import Iterator
from datetime import datetime

from windstream.decode import attempt
from windstream.decode.filing import file_text
from windstream.decode.metar.heading import ICAO
from windstream.decode.stamps import fileable
from windstream.decode.synop.decoder import UNIT_LAYOUT
from windstream.formats.metar.report_text import REPORT_STAMP, REPORT_START
from windstream.model.observations import Note
from windstream.model.reports import UNREADABLE, RawReport, unreadable
from windstream.model.units import KNOT_MS

_REMARK = re.compile(r"([A-Z]{3})([0-9]{3})")
_LATER_SECTION = re.compile(r"(?:MET|SYN|AWY|SO[DM]|HPD)\d{3}|EQD[A-Z]\d\d|QNN[A-Z]")
_BARE_SYNOP = re.compile(r"(?P<wmo>\d{5}) +[0-4/][\d/]{4} +[\d/]{3}(?P<speed>[\d/]{2})")
_US_LOCAL_STAMP = re.compile(r"\d\d/\d\d/\d\d \d\d:\d\d(:\d\d)? +")
_PLAIN_WIND = re.compile(r"(?:METAR |SPECI )?[A-Z]\w{3} \d{6}Z (?:AUTO |COR )?(?:\d\d0|VRB)\d\d(?:G\d\d)?KT ")
_PLAIN_SYNOP_WIND = re.compile(r"(?:AAXX +\d{5} )?\d{5} [0-4][1-7][\d/]{3} [\d/][0-3]\d[0-8]\d 1")
# One METAR with a plain wind, and nothing after it that could start another report or would be trimmed.
_PLAIN_REMARK = re.compile(
    rf"MET(\d{{3}})((?:METAR|SPECI) ({ICAO}) (\d{{6}})Z (?:AUTO |COR )?(?:\d\d0|VRB)\d\d(?:G\d\d)?KT "
    r"(?:[ -<>-WY]++|(?<!\d)Z|(?<!AA)X)*+(?<! )=?)",
    re.ASCII,
)
_ROUNDING_MS = 0.25  # LCD rounds to whole mph


def plain_report(remarks: str, time: datetime, source: str, fetched_at: datetime) -> RawReport | None:
    """A short cut for nine rows in ten: the one report that `reports_of_row` would give, if it is this plain."""
    match = _PLAIN_REMARK.fullmatch(remarks)
    if match is None:
        return None
    length, text, station, stamp = match.groups()
    agrees = int(stamp) == time.day * 10000 + time.hour * 100 + time.minute and not time.second
    if agrees and int(length) == len(text) and fileable(time) is time:
        return tuple.__new__(RawReport, (station, time, text, source, "metar", fetched_at, ""))
    return None


def reports_of_row(row: RawReport, remarks: str, speed_ms: float | None, source: str) -> list[RawReport]:
    """What to archive of a row. `row` is the row itself, filed for NCEI's values; `source` is that of its raw text."""
    reports = _raw_reports(remarks, speed_ms, row, source)
    if reports and (speed_ms is None or any(map(_gives_wind, reports))):
        return reports
    filed = [report for report in reports if report.format != UNREADABLE]  # the row keeps the others' text
    station = next((report.station for report in filed if report.time == row.time), row.station)
    if not station:
        return [*filed, unreadable(row.body, "the row names no station", row.source, row.fetched_at)]
    return [*filed, row._replace(station=station)]


def _gives_wind(report: RawReport) -> bool:
    """A doubtful wind counts: damaged text is just what third parties misread."""
    plain = _PLAIN_WIND if report.format == "metar" else _PLAIN_SYNOP_WIND
    if report.format != UNREADABLE and plain.match(report.body):  # nearly all, which spares the decoder
        return True
    observation = attempt(report).observation
    return observation is not None and (
        observation.speed_ms is not None or bool(observation.notes & Note.DOUBTFUL)
    )


def _raw_reports(remarks: str, speed_ms: float | None, row: RawReport, source: str) -> list[RawReport]:
    """The whole reports among a row's remarks. Old rows keep only the groups that NCEI did not decode."""
    station, time, fetched_at = row.station or None, row.time, row.fetched_at
    if remarks.startswith(("METAR ", "SPECI "), 6) and remarks[:6] == f"MET{len(remarks) - 6:03}":
        return file_text(remarks[6:], source, fetched_at, time=time, station=station)
    reports = []
    for kind, text in _split_remarks(remarks):
        if kind == "MET":
            if stamp := _US_LOCAL_STAMP.match(text):
                text = text[stamp.end() :]
            if text.startswith(("METAR", "SPECI")) or REPORT_STAMP.search(text):
                reports += file_text(text, source, fetched_at, time=time, station=station)
        elif kind == "SYN" and text.startswith("AAXX"):
            reports += file_text(text, source, fetched_at, time=time)
        elif kind == "SYN" and (synop := _BARE_SYNOP.match(text)):
            layout = _unit_layout(synop["speed"], speed_ms)
            filed = file_text(text, source, fetched_at, time=time)
            reports += [r._replace(layout=layout) if r.format == "synop" else r for r in filed]
    return reports


def _split_remarks(remarks: str) -> Iterator[tuple[str, str]]:
    """Each remark is its kind, its length in three digits, and its text. Recent GHCNh rows have the text alone."""
    remarks = remarks.lstrip()
    if remarks.startswith("AAXX") or _BARE_SYNOP.match(remarks):
        yield "SYN", remarks
    elif REPORT_START.match(remarks) or _US_LOCAL_STAMP.match(remarks):
        yield "MET", remarks
    while remark := _REMARK.match(remarks):
        end = remark.end() + int(remark[2])
        if end > len(remarks) + 1 and not remarks.rstrip().endswith((";", "=")):  # the row was cut off
            return
        if end < len(remarks) and not _REMARK.match(remarks, end):  # an edit has changed the length
            following = _LATER_SECTION.search(remarks, remark.end())
            end = following.start() if following else len(remarks)
        yield remark[1], remarks[remark.end() : end]
        remarks = remarks[end:]


def _unit_layout(coded_speed: str, speed_ms: float | None) -> str:
    """NCEI dropped the heading that gives the unit, but its own speed shows which unit that was."""
    if speed_ms is None or not coded_speed.isdecimal() or not int(coded_speed):
        return ""
    for indicator, unit_ms in (("1", 1.0), ("4", KNOT_MS)):
        if abs(int(coded_speed) * unit_ms - speed_ms) < _ROUNDING_MS:
            return UNIT_LAYOUT + indicator
    return ""
