"""The cluster mode: each service as a process of its own. Any number of each may run at once."""

from collections.abc import Callable
from functools import partial

from windstream.alerts.notifier import run_notifier
from windstream.pipeline.batch import Pipeline
from windstream.runtime.fitter import run_fitter
from windstream.runtime.retry import Readiness
from windstream.runtime.service import Parts, api_parts, processor_parts, run_parts
from windstream.settings import Settings
from windstream.store.database import Database
from windstream.stream.errors import require_kafka
from windstream.web import run_probes


def _collector(pipeline: Pipeline, readiness: Readiness) -> Parts:
    require_kafka(pipeline.settings.kafka)
    from windstream.runtime.streaming import publishing_parts

    return publishing_parts(pipeline.database, pipeline.settings, readiness)


def _processor(pipeline: Pipeline, readiness: Readiness) -> Parts:
    """The processor also serves the database's queue, for reports posted to the API and overdue verdicts."""
    require_kafka(pipeline.settings.kafka)
    from windstream.runtime.streaming import consuming_parts

    return {**consuming_parts(pipeline, readiness), **processor_parts(pipeline, readiness)}


def _fitter(pipeline: Pipeline, readiness: Readiness) -> Parts:
    return {"fitter": partial(run_fitter, pipeline.database, pipeline.settings, readiness)}


def _notifier(pipeline: Pipeline, readiness: Readiness) -> Parts:
    return {"notifier": partial(run_notifier, pipeline.database, pipeline.settings)}


SERVICES: dict[str, Callable[[Pipeline, Readiness], Parts]] = {
    "collector": _collector,
    "processor": _processor,
    "fitter": _fitter,
    "notifier": _notifier,
    "api": api_parts,
}


def serve(name: str, settings: Settings) -> None:
    """Run one service until SIGTERM or Ctrl-C."""
    run_parts(settings, partial(_parts, name))


def _parts(name: str, database: Database, settings: Settings) -> Parts:
    readiness = Readiness()
    parts = SERVICES[name](Pipeline(database, settings), readiness)
    if "api" in parts:
        return parts
    return {**parts, "probes": partial(run_probes, database, settings, readiness.problems)}
