"""Checks of an installation, each with its remedy. They change nothing."""

import asyncio
from collections.abc import Iterator

from windstream.model.errors import WindstreamError
from windstream.runtime.doctor.database import check_database
from windstream.runtime.doctor.diagnosis import Diagnosis, failure
from windstream.runtime.doctor.inmet import check_inmet
from windstream.runtime.doctor.local import check_disk, check_settings
from windstream.runtime.doctor.remote import check_broker, check_feeds
from windstream.settings import load_settings


def run_checks(*, ask_feeds: bool = True) -> Iterator[Diagnosis]:
    try:
        settings = load_settings()
    except WindstreamError as error:
        yield failure("settings", error, "mend it in windstream.toml or its WINDSTREAM_ variable")
        return
    yield from check_settings(settings)
    yield check_disk(settings)
    yield from check_database(settings)
    yield asyncio.run(check_broker(settings.kafka))
    if ask_feeds:
        yield from asyncio.run(check_feeds(settings.feeds))
        yield from asyncio.run(check_inmet(settings.feeds))
