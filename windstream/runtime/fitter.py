"""The fitter as a service."""

import asyncio
import logging
from functools import partial

from windstream.pipeline.fitter import Fitter
from windstream.runtime.retry import Readiness, retry_in_thread
from windstream.settings import Settings
from windstream.store.database import Database

log = logging.getLogger(__name__)


async def run_fitter(database: Database, settings: Settings, readiness: Readiness) -> None:
    """Refresh the fits now, and then every `fits.interval_s`, until cancelled."""
    fitter = Fitter(database, settings.fits.options())
    try:
        await retry_in_thread(readiness, "fitter", partial(fitter.adopt_options, None))
        while True:
            if refitted := await retry_in_thread(readiness, "fitter", fitter.catch_up):
                log.debug("refitted %d stations", refitted)
            await asyncio.sleep(settings.fits.interval_s)
    finally:
        fitter.stopped.set()
