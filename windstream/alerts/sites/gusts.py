"""A site's thresholds, and the gusts of its stations as one series."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import timedelta

from windstream.alerts.gusts import Gust
from windstream.alerts.thresholds import chosen_channels
from windstream.model.alerts import InReach, Thresholds
from windstream.model.clocks import EARLY_LIMIT
from windstream.model.sites import Site
from windstream.settings.alerts import AlertSettings
from windstream.store.events import EventKey


def thresholds_of(site: Site, settings: AlertSettings) -> Thresholds:
    return Thresholds(
        rule=site.name,
        channels=chosen_channels(settings, site.channels),
        severe_ms=site.severe_from_ms,
        warning_ms=site.warning_ms,
        suspicious_ms=site.warning_ms,
        all_clear_minutes=site.all_clear_minutes,
        repeat_after_minutes=site.repeat_after_minutes,
        min_stations=site.min_stations,
    )


def merged(
    near: Sequence[InReach],
    gusts: Mapping[str, Sequence[Gust]],
    clock_offsets_s: Mapping[str, float],
    unhealthy: Collection[str] = (),
) -> list[Gust]:
    """The stations' gusts in time order, on the server's clock. Of those at one time, the strongest comes first.

    A sensor that is known to be broken has its own alert, so its suspect gusts are left out.
    """

    def of(origin: InReach) -> Iterator[Gust]:
        offset = timedelta(seconds=clock_offsets_s.get(origin.station, 0))
        for gust in gusts.get(origin.station, ()):
            if gust.is_suspect and origin.station in unhealthy:
                continue
            time = gust.report_time - offset
            if (
                time - gust.received_at > EARLY_LIMIT
            ):  # a gust has happened by the time that its report arrives
                time = gust.received_at
            stamped_at = None if time == gust.report_time else gust.report_time
            yield gust._replace(report_time=time, origin=origin, stamped_at=stamped_at)

    return sorted((gust for origin in near for gust in of(origin)), key=lambda g: (g.report_time, -g.gust_ms))


def report_of(gust: Gust) -> EventKey:
    return gust.station or "", gust.stamped_at or gust.report_time
