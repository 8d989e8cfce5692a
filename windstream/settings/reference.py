"""The [reference] table of windstream.toml: where `windstream reference fetch` asks."""

from windstream.settings.feeds import HttpSource, HttpUrl, Key, Seconds


class ReferenceSettings(HttpSource):
    url: HttpUrl = "https://archive-api.open-meteo.com"
    key: Key = None  # for Open-Meteo's commercial service, which has its own url
    timeout_s: Seconds = 120
