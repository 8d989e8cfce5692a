"""The pages that real storms send under the default rule, in the first release and today.

python -m benchmarks.storm_pages [STATION...] [--warning SPEED]

The stations' records must be in the configured database, which is only read. Each storm is played through the live
pipeline of a temporary one. A page is a `fired` or `escalated` message.
"""

import argparse
import json
import pickle
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from windstream.model.units import parse_speed
from windstream.settings import load_settings
from windstream.store import archive, events, stations, strong_gusts
from windstream.store.opening import open_database
from windstream.store.spans import Span, joined

CONTEXT = timedelta(days=4)  # loaded as history, for the checks and the station's usual hours
TAIL = timedelta(hours=30)  # long enough for an alert to lapse


def storms_of(connection, station, warning_ms):
    """Runs of gusts over the threshold, found without either version's alert code, each with its reports."""
    extent = stations.extent(connection, station)
    if extent is None:
        raise SystemExit(f"{station} has no reports: import its record first")
    record = [Span(station, *extent)]
    keys = {*strong_gusts.observed(connection, record, warning_ms - 0.01)}
    keys |= {stored.key for stored in events.in_spans(connection, record, warning_ms - 0.01)}
    storms = []
    for span in joined([Span(station, time, time) for _, time in keys], TAIL):
        reports = [tuple(report) for report, _ in archive.read(connection, [span.widened(CONTEXT, TAIL)])]
        storms.append((span.first, span.last, span.last + TAIL, reports))
    return storms


def play(storms, warning_ms, *, released):
    """The messages of each storm."""
    # Imported late, as the tests' support removes the variables that name the configured database.
    from tests.support.release import Released
    from tests.support.service import Windstream

    installation = Released if released else Windstream
    rules = [{"warning": warning_ms, "kinds": ["high_gust", "suspicious_gust"]}]
    with TemporaryDirectory() as folder:
        path = Path(folder, "storms.pickle")
        path.write_bytes(pickle.dumps(storms))
        windstream = installation(folder, alerts__webhook_url="http://127.0.0.1:9/", alerts__rules=rules)
        code = f"from benchmarks.storm_player import main; main({str(path)!r})"
        windstream.environment.setdefault("PYTHONPATH", str(Path(__file__).resolve().parents[1]))
        return json.loads(Released.python(windstream, code))


def pages(messages):
    return [message for message in messages if message["change"] in ("fired", "escalated")]


def open_hours(messages):
    """From the first message to the last that ends an alert."""
    ends = [message["resolved_at"] for message in messages if message["resolved_at"]]
    if not ends:
        return 0
    return (
        datetime.fromisoformat(ends[-1]) - datetime.fromisoformat(messages[0]["opened_at"])
    ).total_seconds() / 3600


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stations", nargs="*", default=["A001", "A880", "SBGR"])
    parser.add_argument("--warning", type=parse_speed, default=20.0)
    arguments = parser.parse_args()
    with open_database(load_settings()) as database:
        found = {each: database.run(storms_of, each, arguments.warning) for each in arguments.stations}

    totals = []
    print(
        "| Station | First gust (UTC) | Pages before | Pages now | Hours open before | now | Messages now |"
    )
    print("|---|---|---|---|---|---|---|")
    for station, storms in found.items():
        before, after = (play(storms, arguments.warning, released=released) for released in (True, False))
        for (first, *_), old, new in zip(storms, before, after, strict=True):
            labels = " ".join(message["title"].partition("]")[0] + "]" for message in new)
            cells = (
                len(pages(old)),
                len(pages(new)),
                f"{open_hours(old):.1f}",
                f"{open_hours(new):.1f}",
                labels,
            )
            print(f"| {station} | {first:%Y-%m-%d %H:%M} | {' | '.join(map(str, cells))} |", flush=True)
        now = [page for messages in after for page in pages(messages)]
        unknown = sum(bool(page["wind_unknown_since"]) for page in now)
        returns = sum(page["change"] == "fired" and bool(page["returned_at"]) for page in now)
        hours = (f"{median(map(open_hours, each)):.1f}" for each in (before, after))
        totals.append(
            (station, len(storms), sum(len(pages(old)) for old in before), len(now), returns, unknown, *hours)
        )

    print(
        "\n| Station | Storms | Pages before | Pages now | Returns | Wind unknown | Median hours open before | now |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for row in totals:
        print(f"| {' | '.join(map(str, row))} |")


if __name__ == "__main__":
    main()
