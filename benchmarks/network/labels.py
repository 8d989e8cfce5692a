"""Item 1: which of the model-labelled gusts enter the fits. Also a summit's gales, for item 2."""

import csv
from datetime import datetime

from benchmarks.network.stations import share
from tests.conftest import SHARED
from windstream.model.events import Verdict
from windstream.queries import events
from windstream.store.listings import Selection
from windstream.storms.peaks import GALE_MS

STRONG_MS = 28.0
SUMMIT = "A845"


def labelled(database):
    """Each labelled gust, with its event. None if it is no event, so that it does not count."""
    with (SHARED / "reference" / "labelled_events.tsv").open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in rows:
        time = datetime.fromisoformat(row["time"])
        found = database.run(events.page, Selection(row["station"], time, time))
        yield row, found[0] if found else None


def figures(database):
    gusts = list(labelled(database))

    def outcomes(outcome, from_ms=0.0, **wanted):
        return [
            (row["station"], event is not None and outcome(event))
            for row, event in gusts
            if float(row["gust_ms"]) >= from_ms and wanted.items() <= row.items()
        ]

    yield share(
        1, "False gusts from 28 m/s that count", outcomes(_counts, STRONG_MS, label="false"), at_most=0.05
    )
    yield share(
        1, "Real gusts from 28 m/s that count", outcomes(_counts, STRONG_MS, label="real"), at_least=0.97
    )
    yield share(1, "Gusts in the news that count", outcomes(_counts, basis="news"), at_least=1)
    yield share(1, "All false gusts that count", outcomes(_counts, label="false"))
    yield share(1, "All real gusts that count", outcomes(_counts, label="real"))
    yield share(1, "All real gusts called suspect", outcomes(_is_suspect, label="real"))
    yield share(1, "Excused spikes sent to review", outcomes(_is_in_review, kind="excused_spike"))
    gales = events.every(database, SUMMIT, events.EventOptions(min_gust_ms=GALE_MS))
    yield share(2, f"{SUMMIT}'s gales that count", [(SUMMIT, _counts(gale)) for gale in gales], at_least=0.97)


def _counts(event):
    return event["counted"]


def _is_suspect(event):
    return event["verdict"] is Verdict.SUSPECT


def _is_in_review(event):
    return event["verdict"] in (Verdict.SUSPECT, Verdict.UNDETERMINED)
