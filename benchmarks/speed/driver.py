"""Feed a job's batches to the pipeline, and print what that took. It runs under today's code and the release's."""

import gc
import json
import pickle
import sys
import time
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from windstream.decode.filing import file_own, file_text
from windstream.model.reports import RawReport
from windstream.model.stations import Station
from windstream.runtime.intake import receive
from windstream.settings import Settings
from windstream.store.opening import open_database

try:
    from windstream.pipeline import history
    from windstream.pipeline.batch import Pipeline
except ImportError:  # where the release has them
    from windstream.runtime.pipeline import Pipeline

    from windstream.runtime import history


def main() -> None:
    job = pickle.loads(Path(sys.argv[1]).read_bytes())
    sys.stdout.reconfigure(line_buffering=True)
    gc.set_threshold(100_000)  # as the command does
    settings = Settings()
    with open_database(settings, for_reports=True) as database:
        now = job["batches"][-1][0]
        pipeline = Pipeline(database, settings, lambda: now)
        receive(database, [], [Station(**fields) for fields in job["stations"]])
        print("ready")
        sys.stdin.readline()

        started_s, started_cpu_s = time.perf_counter(), time.process_time()
        if job["live"]:
            stations = set()
            for now, texts in job["batches"]:
                reports = list(_filed(now, texts))
                stations.update(report.station for report in reports)
                receive(database, reports)
                while pipeline.step(live=True, stations=stations):
                    pass
            pipeline.drain(live=True, stations=stations)  # all the work that was put off
        else:
            history.load(pipeline, (report for batch in job["batches"] for report in _filed(*batch)))
            history.finish(pipeline)
        print(json.dumps([time.perf_counter() - started_s, time.process_time() - started_cpu_s]))


def _filed(received: datetime, texts: list[str]) -> Iterator[RawReport]:
    for text in texts:
        yield from (
            file_own(text, "own", received) if text[0] == "{" else file_text(text, "awc-cache", received)
        )


if __name__ == "__main__":
    main()
