"""Dead letters: Kafka messages that were archived unparsed, until a release can read them."""

from collections.abc import Iterator

from windstream.model.times import EPOCH
from windstream.store.database import Connection, Database

_PAGE = 200


def messages(database: Database, source: str, reason: str) -> Iterator[tuple[int, str]]:
    """The digest and text of each message that still waits for this reason."""
    after = None
    while page := database.run(_page, source, reason, after):
        yield from page
        after = page[-1][0]


def mark_readable(connection: Connection, digest: int) -> None:
    """Stop listing a message as unreadable. The archive keeps it."""
    connection.execute("DELETE FROM unreadable WHERE (station, time, digest) = ('', %s, %s)", [EPOCH, digest])


def _page(connection: Connection, source: str, reason: str, after: int | None) -> list[tuple[int, str]]:
    return connection.execute(
        f"""SELECT digest, body FROM unreadable JOIN reports USING (station, time, digest)
            WHERE station = '' AND time = %(epoch)s AND reason = %(reason)s
              AND origin IN (SELECT id FROM origins WHERE source = %(source)s)
              AND (%(after)s::bigint IS NULL OR digest > %(after)s)
            ORDER BY digest LIMIT {_PAGE}""",
        {"epoch": EPOCH, "source": source, "reason": reason, "after": after},
    ).fetchall()
