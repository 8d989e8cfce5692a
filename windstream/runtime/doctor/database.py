"""Checks of the database, and of the queues in it."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from windstream.model.errors import WindstreamError
from windstream.model.times import format_time
from windstream.runtime.doctor.alerting import check_alerting
from windstream.runtime.doctor.clocks import check_clocks
from windstream.runtime.doctor.diagnosis import Diagnosis, failure, ok, warning
from windstream.settings import Settings
from windstream.store import compression, database_stats, outbox, pending, schema, timescale
from windstream.store.database import Connection, LoginRefusedError
from windstream.store.opening import connect_database

_CLOCK_SLACK = timedelta(minutes=1)
_JOB_OVERDUE = timedelta(days=1)
_LONG_WAIT = timedelta(minutes=5)


def check_database(settings: Settings) -> list[Diagnosis]:
    try:
        if settings.database_url is None and not (settings.data_dir / "postgres").is_dir():
            return [ok("database", f"embedded, to be made in {settings.data_dir} at the first start")]
        with connect_database(settings) as database, database.transaction() as connection:
            return list(_diagnoses(connection, settings))
    except LoginRefusedError as error:
        return [
            failure("database", error, "mend the user or password; in a URL, write @ as %40 and / as %2F")
        ]
    except (WindstreamError, OSError) as error:
        remote = "start the server, or check WINDSTREAM_DATABASE_URL"
        local = f"read the server's log, {settings.data_dir / 'postgres/log'}"
        return [failure("database", error, remote if settings.database_url else local)]


def _diagnoses(connection: Connection, settings: Settings) -> Iterator[Diagnosis]:
    is_embedded = settings.database_url is None
    server, extension = database_stats.server(connection), timescale.state(connection)
    added = f" with TimescaleDB {extension.version}" if extension.version else ""
    yield ok("database", f"{'embedded ' if is_embedded else ''}PostgreSQL {server['version']}{added}")
    if server["encoding"] != "UTF8":
        yield failure("database", f"its encoding is {server['encoding']}", "create it with ENCODING 'UTF8'")
    if not server["fsync"]:
        yield warning("database", "a power cut could ruin it", "set fsync = on in postgresql.conf")
    if (skew := abs(server["clock"] - datetime.now(UTC))) > _CLOCK_SLACK:
        yield warning("database", f"its clock is {skew.total_seconds():,.0f} s from ours", "run NTP on both")

    applied, known = schema.applied_migrations(connection), schema.migrations().keys()
    if applied - known:
        yield failure("schema", f"migration {max(applied)} is newer than this release", "upgrade windstream")
    elif applied != known:
        yield ok("schema", f"{len(known - applied)} migrations will be applied at the next start")
    else:
        yield ok("schema", f"up to date, at migration {max(applied)}")
        if extension.is_loaded:
            yield _timescale(extension)
        if extension.is_compressed:
            yield from _compression(connection, extension)
        yield from _queues(connection)
        yield from check_alerting(connection, settings.alerts)
        yield check_clocks(connection, datetime.now(UTC))


def _timescale(found: timescale.State) -> Diagnosis:
    if found.is_too_old:
        least = ".".join(map(str, timescale.LEAST_VERSION))
        return warning("timescale", "it is too old to compress safely", f"upgrade it to {least} or later")
    if not found.has_hypertables:
        remedy = "run CREATE EXTENSION timescaledb in this database, and restart a service"
        return warning("timescale", "the server has it, but the tables are plain", remedy)
    if found.may_compress and not found.is_compressed:
        return warning("timescale", "compression is off", "restart a service, and read its log")
    compression = "old reports are compressed" if found.is_compressed else "this edition has no compression"
    return ok("timescale", f"hypertables; {compression}")


def _compression(connection: Connection, found: timescale.State) -> Iterator[Diagnosis]:
    yield _compression_job(compression.job(connection))
    if found.is_older_than(timescale.RECOMMENDED_VERSION):
        version = ".".join(map(str, timescale.RECOMMENDED_VERSION))
        detail = f"TimescaleDB {found.version} can crash when it compresses late reports"
        yield warning("compression", detail, f"upgrade it to {version} or later")
    if not compression.is_set_up(connection):
        yield warning("compression", "its settings are out of date", "restart a service, and read its log")
    if chunks := compression.outdated_chunks(connection):
        detail = f"{len(chunks):,} chunks are compressed in an order that late reports can break"
        yield warning("compression", detail, "`windstream rebuild` compresses them again")


def _compression_job(job: compression.Job | None) -> Diagnosis:
    if job is None:
        return ok("compression", "its policy was removed, so no more chunks are compressed")
    if not job.is_scheduled:
        return warning(
            "compression", "its job is paused", f"run SELECT alter_job({job.id}, scheduled => true)"
        )
    if job.last_status == "Failed":
        remedy = f"read timescaledb_information.job_errors for job {job.id}"
        return warning("compression", "its job failed the last time it ran", remedy)
    if job.next_start and datetime.now(UTC) - job.next_start > _JOB_OVERDUE:
        remedy = "check timescaledb.max_background_workers, and whether the job waits for a lock"
        return warning("compression", f"its job was due at {format_time(job.next_start)}", remedy)
    if job.last_status is None:
        remedy = "if this lasts, check timescaledb.max_background_workers"
        return warning("compression", "its job has not yet finished a run", remedy)
    return ok("compression", "its job succeeded the last time it ran")


def _queues(connection: Connection) -> Iterator[Diagnosis]:
    queue, messages, now = pending.backlog(connection), outbox.depth(connection), datetime.now(UTC)
    detail = f"{queue['live']:,} live and {queue['history']:,} past reports wait"
    if queue["oldest_live"] and now - queue["oldest_live"] > _LONG_WAIT:
        yield warning("queue", detail, "start `windstream run` or a processor, or add a processor")
    else:
        yield ok("queue", detail)
    if queue["set_aside"]:
        detail = f"{queue['set_aside']:,} reports are set aside ({queue['error']})"
        yield warning("queue", detail, "`windstream rebuild` tries them again")
    oldest = database_stats.stages(connection)["oldest_message"]
    detail = f"{messages['waiting']:,} messages wait, and {messages['failed']:,} were given up"
    if messages["failed"] or (oldest and now - oldest > _LONG_WAIT):
        yield warning("outbox", detail, "see that a notifier runs, and try `windstream alerts test`")
    else:
        yield ok("outbox", detail)
