"""`windstream rebuild`."""

import click

from windstream.cli.options import jobs_option, json_option, station_id
from windstream.cli.output import show
from windstream.cli.progress import progress_bar
from windstream.logs import start_logging
from windstream.pipeline.batch import Pipeline
from windstream.pipeline.bulk import rebuild
from windstream.pipeline.history import require_none_set_aside
from windstream.settings import load_settings
from windstream.store import stations
from windstream.store.opening import open_database


@click.command("rebuild")
@click.argument("station_ids", metavar="[STATION]...", nargs=-1, type=station_id)
@jobs_option
@json_option
def command(station_ids: tuple[str, ...], jobs: int | None, as_json: bool) -> None:
    """Derive observations, events and fits again from the archive, for some stations or all.

    Do this after an upgrade that changes a decoder or a rule. Operators' decisions are kept, nobody is paged,
    and the service can stay up. The exit status is 1 if any reports are left set aside.
    """
    settings = load_settings()
    start_logging(settings)
    with open_database(settings) as database:
        chosen = [database.run(stations.require, station).id for station in dict.fromkeys(station_ids)]
        chosen = chosen or database.run(stations.with_reports)
        with progress_bar() as progress:
            reports = rebuild(Pipeline(database, settings), chosen, progress, jobs)
        counts = {"stations": len(chosen), "reports": reports}
        show([counts], {name: name for name in counts}, as_json=as_json)
        require_none_set_aside(database)
