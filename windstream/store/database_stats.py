"""Statistics of the server and the queues, for `doctor` and the metrics."""

from windstream.model.serialise import Json
from windstream.store.database import Connection, select


def server(connection: Connection) -> Json:
    return select(
        connection,
        """SELECT clock_timestamp() AS clock, current_setting('server_version_num')::int / 10000 AS version,
                  current_setting('server_encoding') AS encoding, current_setting('fsync')::boolean AS fsync""",
    )[0]


def stages(connection: Connection) -> Json:
    return select(
        connection,
        """SELECT (SELECT min(queued_at) FROM outbox WHERE state = 'waiting') AS oldest_message,
                  (SELECT max(made_at) FROM fits) AS newest_fit,
                  (SELECT count(*) FROM stale) AS stale_spans,
                  (SELECT count(*) FROM unreadable WHERE fetched_at > now() - interval '1 hour') AS unreadable""",
    )[0]
