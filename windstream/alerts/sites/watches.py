"""The alert that a site is on watch: a gust over its threshold may come within three hours."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta

from windstream.alerts.conditions import Condition, States
from windstream.alerts.episodes import LAPSE_AFTER
from windstream.alerts.messages import speed, whereabouts
from windstream.alerts.sites.reach import Survey
from windstream.analysis.watch.forecasts import forecasts_at
from windstream.model.alerts import STORM_KINDS, AlertKind, InReach
from windstream.model.sites import Site
from windstream.store import alerts, stations
from windstream.store.database import Connection
from windstream.watch.forecast import DISCLAIMER, WATCH_PROBABILITY, Forecast
from windstream.watch.model import Model
from windstream.watch.outcomes import HORIZON_S

HORIZON = timedelta(seconds=HORIZON_S)


def find_watches(connection: Connection, survey: Survey, model: Model | None, now: datetime) -> States:
    """Each site whose probability is high enough for a watch, and each whose watch has run out.

    A site's probability is its stations' highest. A watch lasts for the horizon of the last forecast that was high
    enough, or until the all-clear of a warning. The storm's own gusts raise the probability for hours, so none begins
    within the horizon of its last.
    """
    unwarned = [site for site in survey.sites if not survey.open_alert(site, *STORM_KINDS)]
    wanted = {each.station for site in unwarned for each in survey.reporting(site)}
    forecasts = forecasts_at(connection, model, wanted, now) if model else {}
    last_storms = alerts.last_of_sites(connection, STORM_KINDS, now - 2 * LAPSE_AFTER)
    states: States = {}
    for site in unwarned:
        watch = survey.open_alert(site, AlertKind.SITE_WATCH)
        highest = max(
            _forecasts_for(site, survey, forecasts), key=lambda pair: pair[0].probability, default=None
        )
        storm = last_storms.get(site.name)
        is_in_wake = storm is not None and storm.finding.stands and now - storm.last_time < HORIZON
        if watch and storm and storm.finding.cleared and (storm.resolved_at or now) >= watch.opened_at:
            states[site.name] = "the gust came, and its warning has ended"
        elif highest and highest[0].probability >= WATCH_PROBABILITY and not is_in_wake:
            forecast, origin = highest
            since = min(now, survey.latest[origin.station].gust.report_time)
            reasons = (
                DISCLAIMER,
                *_drivers(connection, site, forecast),
                *(c.sentence for c in forecast.cautions),
            )
            states[site.name] = Condition(
                since, summary_of(forecast, origin), reasons, round(forecast.probability, 2)
            )
        elif watch and now - watch.last_time >= HORIZON:
            is_known = highest is not None and len(survey.reporting(site)) >= site.min_stations
            states[site.name] = (
                "the chance of a strong gust is low again"
                if is_known
                else "the watch has run out with no new forecast, so the chance of a gust is unknown"
            )
    return states


def summary_of(forecast: Forecast, origin: InReach) -> str:
    return (
        f"{forecast.probability:.0%} chance of a gust of {speed(forecast.threshold_ms)} or more"
        f" within {HORIZON.total_seconds() / 3600:.0f} hours{whereabouts(origin)}"
    )


def _forecasts_for(
    site: Site, survey: Survey, forecasts: Mapping[str, Forecast]
) -> Iterator[tuple[Forecast, InReach]]:
    for each in survey.reporting(site):
        if each.station in forecasts:
            yield forecasts[each.station].at_threshold(site.warning_ms), each


def _drivers(connection: Connection, site: Site, forecast: Forecast) -> Iterator[str]:
    """A sentence for each station that raises the probability, placed as seen from the site."""
    known = stations.find(connection, [driver.station for driver in forecast.drivers])
    for driver in forecast.drivers:
        station = known[driver.station]
        origin = InReach(
            station.id, station.name, *site.shape.locate(station.latitude or 0, station.longitude or 0)
        )
        weather = [f"a gust of {driver.gust_ms:.1f} m/s"]
        if (driver.cooling_c or 0) >= 1:
            weather.append(f"{driver.cooling_c:.1f} °C of cooling")
        if driver.rain_mm:
            weather.append(f"{driver.rain_mm:.1f} mm of rain")
        yield f"raised by the weather{whereabouts(origin)}: {', '.join(weather)}"
