"""`windstream serve`."""

import click

from windstream.logs import start_logging
from windstream.runtime.cluster import SERVICES, serve
from windstream.settings import load_settings


@click.command("serve")
@click.argument("service", type=click.Choice(list(SERVICES)))
def command(service: str) -> None:
    """Run one service of a cluster, until Ctrl-C or SIGTERM. Any number of each may run at once.

    All need the same WINDSTREAM_DATABASE_URL. The collector and the processor also need
    WINDSTREAM_KAFKA__BROKERS. Each answers /healthz, /readyz and /metrics on its own WINDSTREAM_WEB__PORT.
    """
    settings = load_settings()
    start_logging(settings)
    serve(service, settings)
