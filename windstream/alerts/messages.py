"""Alert messages, as JSON for programs and as text for people."""

from windstream.alerts.operations import described
from windstream.model.alerts import SITE_ONLY_KINDS, Alert, Change, Finding, InReach, Notified
from windstream.model.serialise import Json
from windstream.model.stations import Station
from windstream.model.units import KNOT_MS

_LONGEST_QUOTE = 500  # chat services refuse long messages
_PREVIOUS = ("kind", "severity", "gust_ms", "verdict", "returned_at", "wind_unknown_since")
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def speed(gust_ms: float) -> str:
    return f"{gust_ms:.1f} m/s ({gust_ms * 3.6:.0f} km/h, {gust_ms / KNOT_MS:.0f} kt)"


def whereabouts(origin: InReach | None) -> str:
    """Where a site's gust was measured, such as " at A801 PORTO ALEGRE, 12 km NW of the site"."""
    if origin is None:
        return ""
    station = f"{origin.station} {origin.name or ''}".strip()
    if origin.bearing_deg is None:
        return f" at {station}, on the site"
    point = _COMPASS[round(origin.bearing_deg / 45) % len(_COMPASS)]
    return f" at {station}, {origin.distance_km:.{int(origin.distance_km < 10)}f} km {point} of the site"


def message_of(
    alert: Alert,
    channel: str,
    change: Change,
    notified: Notified | None,
    station: Station | None,
    *,
    simulated: bool,
) -> Json:
    finding = alert.findings[channel]
    fields = described(alert, finding)
    name = finding.origin.name if finding.origin else station and station.name
    place = alert.site or (
        f"Feed {alert.feed}" if alert.feed else f"{fields['station']} {name or ''}".strip()
    )
    if alert.storm and not finding.is_suspicious:
        place = f"Storm at {place}"
    labels = ["simulated"] if simulated else []
    labels += _labels(finding, change, firing=fields["state"] == "firing")
    previous = notified and {
        "state": "firing" if notified.firing else "resolved",
        **{name: getattr(notified.finding, name) for name in _PREVIOUS},
    }
    return {
        "message_id": f"msg_{alert.id}_{alert.updates}",
        "change": change,
        "title": _one_line(f"[{', '.join(labels).upper()}] {place}: {finding.summary}"),
        **fields,
        "station_name": name,
        "previous": previous,
        "simulated": simulated,
    }


def text_of(message: Json) -> str:
    """The lines that go under the title, from a message as the outbox holds it."""
    previous = message["previous"]
    lines = [f"Time: {message['time']}"]
    if message["verdict"]:
        lines.append(f"Verdict: {_verdict(message)} ({'final' if message['final'] else 'provisional'})")
    if len(message.get("stations") or ()) > 1:
        lines.append(f"Stations: {', '.join(message['stations'])}")
    if previous and previous["gust_ms"] and message["change"] != Change.RESOLVED:
        lines.append(f"Before: {speed(previous['gust_ms'])}, {_verdict(previous)}")
    lines += [f"- {reason}" for reason in message["reasons"]]
    if message["raw"]:
        lines.append(f"Report: {message['raw']}")
    return "\n".join([*map(_one_line, lines), message["link"]])


def _labels(finding: Finding, change: Change, *, firing: bool) -> list[str]:
    if finding.wind_unknown_since:
        return [finding.severity if firing else "lapsed", "wind unknown"]
    if finding.kind in SITE_ONLY_KINDS:
        label = finding.kind.removeprefix("site_")
        return [label if firing else f"{label} ended"]
    state = finding.severity if firing else "resolved"
    if change == Change.FIRED and finding.returned_at:
        return [state, "again"]
    return [state] if change in (Change.FIRED, Change.RESOLVED) else [state, change.replace("_", " ")]


def _verdict(fields: Json) -> str:
    return str(fields["verdict"] or "no event").replace("_", "-")


def _one_line(text: str) -> str:
    """Replace control characters, so that a feed's text cannot inject a line or an e-mail header."""
    line = "".join(char if char.isprintable() else " " for char in text)
    return line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"
