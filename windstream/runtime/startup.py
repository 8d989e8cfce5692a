"""Wait for the database at start-up, while the probes give the reason."""

import asyncio

from windstream.model.errors import WindstreamError
from windstream.runtime.gauges import startup_gauge
from windstream.runtime.retry import Readiness, retry_in_thread
from windstream.settings import Settings
from windstream.store import timescale
from windstream.store.database import Database, LoginRefusedError
from windstream.store.opening import prepare
from windstream.web import run_probes

_QUIET_S = 1  # most starts take less, and need no probes of their own


async def await_database(database: Database, settings: Settings) -> None:
    """Return once the database answers and its schema is up to date."""
    readiness = Readiness()

    def get_ready() -> None:
        try:
            database.run(prepare, settings, for_reports=True)
        except LoginRefusedError as error:
            raise WindstreamError(str(error)) from None
        database.run(timescale.enable)

    async with asyncio.TaskGroup() as tasks:
        preparing = tasks.create_task(retry_in_thread(readiness, "start", get_ready))
        if not (await asyncio.wait([preparing], timeout=_QUIET_S))[0]:
            probes = tasks.create_task(
                run_probes(database, settings, lambda: readiness.problems() or ["preparing the database"])
            )
            with startup_gauge(lambda: not readiness.problems()):
                await asyncio.wait([preparing])
            probes.cancel()
