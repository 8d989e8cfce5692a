"""The text of archived reports, looked up by key."""

from collections.abc import Sequence
from datetime import datetime

from windstream.store import spans
from windstream.store.database import Connection
from windstream.store.spans import SPANS, Span, filed_within

Key = tuple[str, datetime, int]  # station, time, digest


def find(connection: Connection, keys: Sequence[Key]) -> dict[Key, tuple[str, str]]:
    """The text and source of these reports, under whichever of its station's ids each was archived.

    Use this in place of a join with `reports`. A join has no time bounds when it is planned, so it locks every chunk,
    and waits for any that is being compressed.
    """
    rows = connection.execute(
        f"""SELECT span.station, found.* FROM {SPANS}, filed_ids(main_id(span.station)), LATERAL (
                SELECT time, digest, body, (SELECT source FROM origins WHERE id = origin) FROM reports
                WHERE {filed_within("reports")} AND digest = (%(digests)b::bigint[])[span.number] LIMIT 1) AS found""",
        spans.parameters([Span(station, time, time) for station, time, _ in keys])
        | {"digests": [report_digest for _, _, report_digest in keys]},
        binary=True,
    )
    return {row[:3]: row[3:] for row in rows}
