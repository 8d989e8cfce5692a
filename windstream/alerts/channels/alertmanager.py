"""Prometheus Alertmanager, by its API v2."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from windstream.alerts.channels.http import HttpSender
from windstream.alerts.messages import text_of
from windstream.model.serialise import Json, to_json
from windstream.model.times import parse_time
from windstream.settings.channels import AlertmanagerSettings

_ROUTE = "/api/v2/alerts"
_ANNOTATED = ("time", "gust_ms", "verdict", "raw", "link", "message_id")
_GOOD_FOR = timedelta(hours=1)  # survives a restart of windstream, but expires if windstream is gone
_TEST_LASTS = timedelta(minutes=2)  # longer than Alertmanager's usual group_wait


class Alertmanager(HttpSender):
    remind_every_s = 60  # Alertmanager keeps alerts only in memory

    def __init__(self, settings: AlertmanagerSettings) -> None:
        super().__init__(settings)
        self._url = settings.url.get_secret_value().rstrip("/").removesuffix(_ROUTE) + _ROUTE
        self._labels = settings.labels

    async def send(self, message: Json) -> None:
        now, previous = datetime.now(UTC), message["previous"]
        if previous and previous["state"] == message["state"] == "resolved":
            return  # Alertmanager cannot amend a resolved alert
        entries = self._entries(message, now) if message["state"] == "firing" else []
        if previous and previous["state"] == "firing":
            # Labels are the identity, so under a new kind or severity the old entry must be ended.
            current = [entry["labels"] for entry in entries]
            ended = self._entries(message | previous | {"state": "resolved"}, now)
            entries = [entry for entry in ended if entry["labels"] not in current] + entries
        await self.post(self._url, to_json(entries).encode())

    async def remind(self, messages: Sequence[Json]) -> None:
        now = datetime.now(UTC)
        entries = [entry for message in messages for entry in self._entries(message, now)]
        async with self.attempt():
            await self.post(self._url, to_json(entries).encode())

    def _entries(self, message: Json, now: datetime) -> list[Json]:
        """Alertmanager notifies only of new labels, so a station that stops in a storm gets a second entry."""
        kinds = [message["kind"], *(["wind_unknown"] if message.get("wind_unknown_since") else [])]
        return [self._entry(message | {"kind": kind}, now) for kind in kinds]

    def _entry(self, message: Json, now: datetime) -> Json:
        labels = {
            "alertname": message["kind"],
            "alert_id": message["id"],
            "severity": message["severity"],
            # The top gust of a site or a whole storm may move to another station.
            "station": None if message.get("site") or message.get("stations") else message["station"],
            "site": message.get("site"),
            "feed": message["feed"],
            "returned_at": message.get("returned_at"),
            "service": "windstream",
            "simulated": "true" if message["simulated"] else None,
        }
        annotations = {name: str(message[name]) for name in _ANNOTATED if message[name] is not None}
        good_for = _TEST_LASTS if message["kind"] == "test" else _GOOD_FOR
        return {
            "labels": self._labels | {name: value for name, value in labels.items() if value},
            "annotations": {"summary": message["title"], "description": text_of(message), **annotations},
            "startsAt": min(parse_time(message["opened_at"]), now - timedelta(seconds=1)),
            "endsAt": now + good_for if message["state"] == "firing" else now,
            "generatorURL": message["link"],
        }
