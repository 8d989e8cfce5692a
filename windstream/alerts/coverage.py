"""Find the rules, sites and silences that would leave a gust unheard, or that do nothing."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, cast

from windstream.alerts.replies import CheckedSilence, Silence
from windstream.alerts.sites.board import board
from windstream.alerts.sites.replies import SiteJson
from windstream.alerts.thresholds import rules_for
from windstream.model.alerts import SITE_ONLY_KINDS, STORM_KINDS, AlertKind
from windstream.model.stations import Station
from windstream.model.times import format_time
from windstream.settings.alerts import AlertSettings, Rule
from windstream.store import last_seen, silences, stations
from windstream.store.database import Connection

_LONG_SILENCE = timedelta(days=30)
_LIVE_WITHIN = timedelta(days=7)


class Problem(NamedTuple):
    subject: Literal["rule", "site", "silence"]
    detail: str
    remedy: str


def problems(connection: Connection, settings: AlertSettings, now: datetime) -> list[Problem]:
    sites = board(connection, settings, now)
    found = list(_rule_problems(connection, settings, sites, now))
    found += [
        Problem("site", f"the site {site['name']!r}: {warning}", "change it with `windstream sites set`")
        for site in sites
        for warning in site["warnings"]
    ]
    unfinished = cast(list[Silence], silences.unfinished(connection, now))
    for silence in checked(connection, unfinished, settings, now):
        if silence["warning"]:
            detail = f"silence {silence['id']} {silence['warning']}"
            found.append(Problem("silence", detail, f"`windstream alerts unsilence {silence['id']}` ends it"))
    return found


def checked(
    connection: Connection, given: Sequence[Silence], settings: AlertSettings, now: datetime
) -> list[CheckedSilence]:
    """The silences, each with a warning if it can match nothing, or hides too much."""
    known = stations.find(connection, {silence["station"] for silence in given if silence["station"]})
    return [
        {**silence, "warning": _warning(silence, known.get(silence["station"] or ""), settings, now)}
        for silence in given
    ]


def _warning(silence: Silence, station: Station | None, settings: AlertSettings, now: datetime) -> str | None:
    if cause := _why_no_match(silence, station, settings, now):
        return f"can match nothing: {cause}"
    until = format_time(silence["ends_at"])
    if not (silence["station"] or silence["feed"] or silence["site"] or silence["kind"]):
        return f"withholds every alert until {until}"
    if silence["ends_at"] - max(now, silence["starts_at"]) > _LONG_SILENCE:
        return f"lasts over {_LONG_SILENCE.days} more days, until {until}"
    return None


def _why_no_match(
    silence: Silence, station: Station | None, settings: AlertSettings, now: datetime
) -> str | None:
    if silence["ends_at"] <= now:
        return "it is over"
    kinds = {AlertKind(silence["kind"])} if silence["kind"] else set(AlertKind)
    if silence["site"]:
        return (
            None
            if kinds & {*STORM_KINDS, *SITE_ONLY_KINDS}
            else f"a {silence['kind']} alert is never about a site"
        )
    if silence["feed"]:
        kinds &= {AlertKind.FEED_DOWN}
    if silence["station"]:
        kinds -= {AlertKind.FEED_DOWN, *SITE_ONLY_KINDS}
    if not kinds:
        return f"a {silence['kind']} alert is never about a {'feed' if silence['feed'] else 'station'}"
    if not kinds.intersection(SITE_ONLY_KINDS) and not any(
        rules_for(settings, kind, station) for kind in kinds
    ):
        return "no rule raises such an alert" + (f" at {station.id}" if station else "")
    return None


def _rule_problems(
    connection: Connection, settings: AlertSettings, sites: Sequence[SiteJson], now: datetime
) -> Iterator[Problem]:
    chosen = [*(rule.channels for rule in settings.rules), *(site["channels"] for site in sites)]
    if not sites and not any(rule.kinds for rule in settings.rules):
        yield Problem("rule", "no rule raises any alert", "add a rule, or remove `rules` for the default one")
    for channel in settings.all_channels:
        if not any(channels is None or channel in channels for channels in chosen):
            yield Problem("rule", f"no rule sends to the channel {channel}", "add it to a rule's `channels`")
    if choosing := [rule for rule in settings.rules if rule.is_selective or rule.except_stations]:
        known = {
            row["id"]: Station(*(row[name] for name in Station._fields))
            for row in stations.listing(connection)
        }
        live = last_seen.stations_since(connection, now - _LIVE_WITHIN)
        for rule in choosing:
            for fault, remedy in _faults_of(rule, known, live):
                yield Problem("rule", f"the rule {rule.name!r} {fault}", remedy)


def _faults_of(rule: Rule, known: dict[str, Station], live: set[str]) -> list[tuple[str, str]]:
    faults = []
    ids = {id_ for station in known.values() for id_ in (station.id, *(station.aliases or ()))}
    if unknown := sorted({*(rule.stations or ()), *(rule.except_stations or ())} - ids):
        remedy = "check the id with `windstream stations`; a new station is known from its first report"
        faults.append((f"names an unknown station: {', '.join(unknown)}", remedy))
    states = {(station.state or "").upper() for station in known.values()}
    if empty := [state for state in rule.states or () if state.upper() not in states]:
        faults.append((f"names a state with no station: {', '.join(empty)}", "write its code, such as SP"))
    if rule.near and not any(map(rule.near.holds, known.values())):
        remedy = "check the signs of its latitude and longitude, and that your stations have positions"
        faults.append(("has a circle with no station in it", remedy))
    covered = {station.id for station in known.values() if rule.covers(station)}
    if not faults and not covered:
        faults.append(("covers no station", "check its `stations` and `except_stations`"))
    elif not faults and live and not covered & live:  # with none live, the service has yet to run
        fault = f"covers no station that has reported live in {_LIVE_WITHIN.days} days"
        faults.append((fault, "turn on a feed that carries its stations, or widen the rule"))
    return faults
