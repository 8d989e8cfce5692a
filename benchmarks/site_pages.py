"""The pages that a site gets in two real storms, beside those of its stations.

WINDSTREAM_DATA_DIR=FOLDER python -m benchmarks.site_pages

FOLDER holds an import of ../shared/data/inmet/network. It is only read. Each storm is played through the live
pipeline of a new database, one report at a time.
"""

from collections import Counter
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.alerting import HOUR, MINUTE, Scene
from tests.support.sites import add_site, states
from windstream.alerts.monitors import Monitors
from windstream.alerts.sites.reach import stations_in_reach
from windstream.model.sites import Site
from windstream.settings import load_settings
from windstream.store import archive, stations
from windstream.store.database import Database
from windstream.store.opening import open_database
from windstream.store.spans import Span

STORMS = {
    "Porto Alegre": ((-30.03, -51.23), datetime(2024, 3, 21, tzinfo=UTC)),
    "Chapecó": ((-27.10, -52.62), datetime(2020, 6, 30, 9, tzinfo=UTC)),
}
RADIUS_KM = 130
WARNING_MS = 55 / 3.6
PLAYED = timedelta(hours=18)


def play(source: Database, name: str, at: tuple[float, float], start: datetime) -> None:
    site = Site(name, {"type": "Point", "coordinates": list(at[::-1])}, RADIUS_KM)
    ids = [each.station for each in source.run(stations_in_reach, [site])[name]]
    found = source.run(archive.read, [Span(id_, start - 72 * HOUR, start + PLAYED) for id_ in ids])
    reports = sorted(
        (each._replace(fetched_at=each.time + MINUTE) for each, _ in found), key=lambda r: r.time
    )
    with TemporaryDirectory(prefix="windstream-") as folder:
        # Copied, as the environment would override the arguments of Settings.
        settings = load_settings().model_copy(update={"data_dir": Path(folder), "database_url": None})
        with open_database(settings, for_reports=True) as database:
            database.run(stations.register, source.run(stations.find, ids).values(), overwrite=True)
            scene = Scene(database, settings, start, rules=[{"warning": WARNING_MS}])
            scene.receive(*(each for each in reports if each.time < start), live=False)
            add_site(scene, name, at, radius_km=RADIUS_KM, warning_ms=WARNING_MS)
            for report in (each for each in reports if each.time >= start):
                scene.receive(report)
                scene.monitors.check(scene.now)
            sent = scene.sent()
            scene.monitors = Monitors(database, scene.settings, scene.now)  # as after a restart
            scene.wait(4 * HOUR)
            after_silence = states(scene)[name]

    pages = [
        message for message in sent if message["change"] in ("fired", "escalated") and message["gust_ms"]
    ]
    at_stations = Counter(page["station"] for page in pages if not page["site"])
    print(
        f"{name}, {start:%Y-%m-%d}: {at_stations.total()} pages from {len(at_stations)} stations. The site's messages:"
    )
    for message in sent:
        if message["site"]:
            print(f"  {message['updated_at']} {message['title']}")
    print(f"  After a restart and 4 hours with no report, it is {after_silence}.", flush=True)


def main() -> None:
    with open_database(load_settings()) as source:
        for name, (at, start) in STORMS.items():
            play(source, name, at, start)


if __name__ == "__main__":
    main()
