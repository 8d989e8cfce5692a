"""`windstream import --dry-run`: the first observations of a file, as they would be stored."""

from collections import Counter, defaultdict
from datetime import datetime
from pathlib import Path

from windstream import formats
from windstream.cli.output import Columns, say, show
from windstream.decode import attempt, describe
from windstream.decode.merge import merge
from windstream.model.editions import recorded_ranks
from windstream.model.errors import WindstreamError
from windstream.model.reports import UNREADABLE, RawReport

_ROWS_SHOWN = 10
_REASONS_SHOWN = 5
_COLUMNS: Columns = {
    "station": "station",
    "time, UTC": "time",
    "direction": "direction_deg",
    "mean, m/s": "speed_ms",
    "gust, m/s": "gust_ms",
    "°C": "temperature_c",
    "hPa": "pressure_hpa",
    "rain, mm": "rain_mm",
    "flags": "flags",
}


def preview(path: Path, options: formats.ReadOptions, *, as_json: bool) -> str | None:
    """Read the whole file and print its first observations. Return why it would be refused, if it would."""
    first: defaultdict[tuple[str, datetime], list[RawReport]] = defaultdict(list)
    stations: Counter[str] = Counter()
    reasons: Counter[str] = Counter()
    refusal = None
    try:
        for report in (item for item in formats.read_path(path, options) if isinstance(item, RawReport)):
            if report.format == UNREADABLE:
                reasons[report.layout] += 1
                continue
            stations[report.station] += 1
            if len(first) < _ROWS_SHOWN or report[:2] in first:
                first[report[:2]].append(report)
    except WindstreamError as error:
        refusal = str(error)
    if refusal and not stations:
        return refusal

    rows = []
    ranks = recorded_ranks((each for reports in first.values() for each in reports), options.log.editions)
    for (station, time), reports in first.items():
        decoded = [attempt(report) for report in reports]
        reasons.update(each.reason for each in decoded if each.reason)
        if versions := [(each.report, each.observation) for each in decoded if each.observation]:
            rows.append(describe(station, time, merge(versions, ranks)[1]))
    say(f"{path}: {stations.total():,} reports of {len(stations):,} station{'s' * (len(stations) != 1)}.")
    for line in dict.fromkeys(options.log.understood):
        say(f"Understood: {line}.")
    show(rows, _COLUMNS, as_json=as_json)
    for reason, count in reasons.most_common(_REASONS_SHOWN):
        say(f"{count:>8}  unreadable: {reason}")
    return refusal
