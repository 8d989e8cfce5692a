"""`windstream demo`."""

import asyncio
import signal
from contextlib import suppress

import click

from windstream.cli.output import say
from windstream.cli.progress import progress_bar
from windstream.demo.scenario import STATIONS, Scenario
from windstream.demo.session import demo_settings, fresh_database, load_history, run_demo
from windstream.logs import start_logging
from windstream.pipeline.batch import utc_now
from windstream.settings import load_settings


@click.command("demo")
@click.option(
    "--port", type=click.IntRange(1, 65535), help="The dashboard's port, if the usual one is taken."
)
@click.option("--seed", type=int, default=0, help="Another number gives other weather.")
def command(port: int | None, seed: int) -> None:
    """Run the whole service on simulated feeds, until Ctrl-C or SIGTERM. It needs no network.

    The first minute brings a downburst, a gale, a false spike and a gust that its feed withdraws. A squall line
    then takes two sites from watch to warning and all-clear. The demo has its own database, emptied at each start,
    and uses none of your feeds, keys or alert channels.
    """
    user = load_settings()
    if port is not None:
        user = user.model_copy(update={"web": user.web.model_copy(update={"port": port, "public_url": None})})
    settings = demo_settings(user)
    start_logging(settings)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a stop while loading is clean too
    with suppress(KeyboardInterrupt), fresh_database(settings) as database:
        say(f"All data in this demo is simulated. Loading the past of {len(STATIONS)} stations...")
        scenario = Scenario(seed, utc_now())
        with progress_bar() as progress:
            load_history(database, settings, scenario, progress)
        say(f"Open {settings.web.base_url} to watch.")
        say(f"Other commands read the demo with WINDSTREAM_DATA_DIR={settings.data_dir}")
        asyncio.run(run_demo(database, settings, scenario))
