"""Text and messages to raw reports: split them, and find the station and time of each. Nothing is dropped."""

import base64
import re
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from windstream.decode.bufr.decoder import Subset, read_subsets
from windstream.decode.groups import MAX_REPORT_CHARS, NIL, tidy
from windstream.decode.json_records import has_records, split_records
from windstream.decode.metar.heading import ICAO, find_heading
from windstream.decode.own import STATION_ID, own_station, own_time, parse_object
from windstream.decode.stamps import fileable, time_around, time_received
from windstream.decode.synop import decoder as synop
from windstream.model.errors import UnreadableReportError
from windstream.model.reports import RawReport, storable, unreadable

TIME_MISMATCH = "time-mismatch"  # a word in `layout`: the report's stamp is not the time it came with

_PLAIN_HEADING = re.compile(rf"(?:METAR |SPECI )?(?:COR )?({ICAO}) (\d{{6}})Z ", re.ASCII)
_STATION_AND_STAMP = rf"(?!(?<=M)ETAR|(?<=S)PECI){ICAO}\s+\d{{6}}Z"  # it may be joined to the group before
_ANY_HEADING = re.compile(
    rf"{_STATION_AND_STAMP}|\b[A-Z]{{4}}\s+\d{{6}}\s+\w+KT|AAXX", re.ASCII | re.IGNORECASE
)
# A report that starts without an end mark before it. The wind tells it from a remark like NEXT 021200Z.
_NEXT_REPORT = re.compile(
    rf"(?:METAR|SPECI|TAF)\s+(?:(?:COR|AMD)\s+)?{_STATION_AND_STAMP}"
    rf"|{_STATION_AND_STAMP}(?=\s+(?:(?:AUTO|COR|CC[A-X])\s+){{0,2}}(?:NIL|[\dVRB/]{{5}}))"
    r"|AAXX\s+\d{5}",
    re.ASCII | re.IGNORECASE,
)
_STAMP = re.compile(r"Z(?<=\d{6}Z)")
_UP_TO_END_MARK = re.compile(r"[^=]*=[=;\s]*|[^=]+")
# Some archives give the time of receipt, or the nominal hour. A SYNOP's stamp has no minutes.
_LEEWAY = {"metar": timedelta(minutes=15), "synop": timedelta(minutes=59)}
_NEW_LINE = re.compile(r"\n(?![ \t])")  # an indented line continues a report


def file_text(
    text: str,
    source: str,
    fetched_at: datetime,
    *,
    near: datetime | None = None,
    time: datetime | None = None,
    station: str | None = None,
) -> list[RawReport]:
    """File coded METAR, SPECI or SYNOP text, which may be several reports joined together.

    `time` and `station` are what the text came with. A report's own station and stamp win over them, and
    `time` then gives the month. Without `time`, the month is the last that fits a receipt at `near`, which
    is `fetched_at` by default.
    """
    text = storable(text.strip())
    given = fileable(time) if time else None
    plain = _PLAIN_HEADING.match(text)
    if plain and _is_alone(text[plain.end() :]):
        named, stamp = plain.groups()
        if given:
            agrees = int(stamp) == given.day * 10000 + given.hour * 100 + given.minute and not given.second
            time = given if agrees else None
        else:
            received = fileable(near or fetched_at)
            time = received and time_received(stamp, received)
        if time:
            return [tuple.__new__(RawReport, (named, time, text, source, "metar", fetched_at, ""))]
        return [_file(text, "metar", named, stamp, source, fetched_at, near, given)]

    reports = []
    fallback = _station_id(station)
    bulletin_stamp = bulletin_layout = ""
    for body in _split(text):
        tidied = tidy(body[:MAX_REPORT_CHARS]).replace("=", " ").strip()
        if heading := synop.HEADING.match(tidied):
            layout = bulletin_layout
            if heading["stamp"]:
                bulletin_stamp, layout = heading["stamp"] + "00", ""
                bulletin_layout = synop.UNIT_LAYOUT + (heading["iw"] or "/")
            own = synop.station_of_wmo(heading["wmo"])
            reports.append(_file(body, "synop", own, bulletin_stamp, source, fetched_at, near, given, layout))
            continue
        named, stamp, _ = find_heading(tidied)
        if reports and not stamp:  # what trails a report is not the report that the envelope describes
            reports.append(_file(body, "metar", named, None, source, fetched_at, near, None))
        else:
            reports.append(_file(body, "metar", named or fallback, stamp, source, fetched_at, near, given))
    return reports


def file_bufr(
    data: bytes, source: str, fetched_at: datetime, station_of_wigos: Mapping[str, str]
) -> list[RawReport]:
    """File each station's report in one or more BUFR messages."""
    reports = []
    for message in _bufr_messages(data):
        body = base64.b64encode(message).decode()
        try:
            subsets = read_subsets(message)
        except UnreadableReportError as error:
            reports.append(unreadable(body, str(error), source, fetched_at))
            continue
        for number, subset in enumerate(subsets):
            station, time = _station_id(_bufr_station(subset, station_of_wigos)), subset.time
            if station and time:
                reports.append(RawReport(station, time, body, source, "bufr", fetched_at, str(number or "")))
            else:
                reason = "no valid time" if station else "no station"
                reports.append(unreadable(body, reason, source, fetched_at, station or ""))
    return reports


def file_own(text: str, source: str, fetched_at: datetime, station: str | None = None) -> list[RawReport]:
    """File what a user's own station sends: a JSON object, an array or lines of them, or coded reports."""
    text = storable(text.removeprefix("\ufeff").strip())
    if has_records(text):
        records = split_records(text)
        return [report for each in records for report in _file_record(each, source, fetched_at, station)]
    lines = [line for line in _NEW_LINE.split(text) if line.strip()]
    texts = lines if lines and "AAXX" not in text else [text]
    return [report for each in texts for report in file_text(each, source, fetched_at, station=station)]


def _is_alone(rest: str) -> bool:
    """A quick test that no second report follows this one. False negatives are possible."""
    if "=" in rest[:-1]:
        return False
    return "AAXX" not in rest and ("Z" not in rest or not _STAMP.search(rest))


def _split(text: str) -> Iterator[str]:
    """Cut after each end mark, and before each heading that follows another."""
    for piece in _UP_TO_END_MARK.findall(text) or [text]:
        start = 0
        first = _ANY_HEADING.search(piece)
        for heading in _NEXT_REPORT.finditer(piece, first.end()) if first else ():
            yield piece[start : heading.start()].strip()
            start = heading.start()
        yield piece[start:].strip()


def _file(
    body: str,
    format: str,
    station: str | None,
    stamp: str | None,
    source: str,
    fetched_at: datetime,
    near: datetime | None,
    given: datetime | None,
    layout: str = "",
) -> RawReport:
    time = given
    if stamp and given:
        time = time_around(stamp, given)
        if time is None or abs(time - given) > _LEEWAY[format]:
            time, layout = time or given, f"{layout} {TIME_MISMATCH}".strip()
    elif stamp and (received := fileable(near or fetched_at)):
        time = time_received(stamp, received)
    if station and time:
        return RawReport(station, time, body, source, format, fetched_at, layout)
    return unreadable(body, _reason(body, station, stamp), source, fetched_at, station or "")


def _reason(body: str, station: str | None, stamp: str | None) -> str:
    if not body.strip("=; "):
        return "an empty report"
    if re.search(r"\bNIL\b", body):
        return NIL
    if not station:
        return "not a METAR or SYNOP: no station" + ("" if stamp else " and no time stamp")
    return "an impossible time stamp" if stamp else "no time stamp"


def _station_id(text: str | None) -> str | None:
    station = (text or "").strip().upper()
    return station if STATION_ID.fullmatch(station) else None


def _bufr_messages(data: bytes) -> Iterator[bytes]:
    """Cut where a message ends and the next begins. A bulletin's heading stays with its message."""
    start = 0
    while True:
        signature = data.find(b"BUFR", start)
        end = signature + int.from_bytes(data[signature + 4 : signature + 7])
        if signature < 0 or end <= signature or data[end - 4 : end] != b"7777" or data.find(b"BUFR", end) < 0:
            yield data[start:]
            return
        yield data[start:end]
        start = end


def _bufr_station(subset: Subset, station_of_wigos: Mapping[str, str]) -> str | None:
    wigos_id, wmo = subset.wigos_id, subset.wmo
    if wigos_id and wigos_id in station_of_wigos:
        return station_of_wigos[wigos_id]
    if wmo and not (subset.automatic and wigos_id):
        return synop.station_of_wmo(wmo)
    return wigos_id


def _file_record(body: str, source: str, fetched_at: datetime, default: str | None) -> list[RawReport]:
    if _PLAIN_HEADING.match(body) or body.startswith("AAXX"):
        return file_text(body, source, fetched_at, station=default)
    station = ""
    try:
        fields = parse_object(body)
        station = own_station(fields, default)
        return [RawReport(station, own_time(fields), body, source, "own", fetched_at)]
    except UnreadableReportError as error:
        return [unreadable(body, str(error), source, fetched_at, station)]
