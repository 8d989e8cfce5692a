"""The data that is kept for good, as rows of its tables and as the commands list it."""

import gzip
import json
import shlex

import psycopg

# The catalogue's other stations may be corrected by a later release.
TABLES = {
    "stations": "id IN (SELECT station FROM reports)",
    **dict.fromkeys(("identity", "origins", "reports", "decisions", "overrides", "exposure_edits"), "true"),
    **dict.fromkeys(("alerts", "alert_updates", "silences", "fit_history", "cursors"), "true"),
}
LISTINGS = (
    "review log",
    "exposure history A001",
    "alerts list",
    "alerts silences --ended",
    "fits A701 --history",
)


def kept_rows(database_url):
    with psycopg.connect(database_url) as connection:
        connection.execute("SET timezone = 'UTC'")
        query = "SELECT to_jsonb(kept) FROM {} AS kept WHERE {}"
        return {
            table: [row for (row,) in connection.execute(query.format(table, condition))]
            for table, condition in TABLES.items()
        }


def listed_rows(installation):
    """Rows can survive and yet be unreadable, as when a field of their JSON is renamed in the code alone."""
    listed = {line: installation.json(*shlex.split(line)) for line in LISTINGS}
    listed["health A001"] = installation.json("health", "A001")[0]["overrides"]
    listed["alerts show"] = [
        update
        for alert in listed["alerts list"]
        for update in installation.json("alerts", "show", alert["id"])[0]["updates"]
    ]
    return listed


def lasting(contents):
    """Less what a running service or a rebuild may rightly change: the state of an alert."""
    fields = ("id", "station", "opened_at", "acknowledged_at", "acknowledged_by", "acknowledged_why")
    return {
        name: without(rows, *rows[0].keys() - fields) if name in ("alerts", "alerts list") else rows
        for name, rows in contents.items()
    }


def expected(release):
    """What `kept_rows` and `listed_rows` gave when the release wrote its backup."""
    return json.loads(gzip.decompress((release / "expected.json.gz").read_bytes()))


def losses(released, present):
    """The released rows that are gone or changed. Rows and fields may have been added."""
    return [
        f"{name} has lost {json.dumps(row, ensure_ascii=False)[:400]}"
        for name, rows in released.items()
        for row in rows
        if not any(_holds(candidate, row) for candidate in present[name])
    ]


def without(rows, *fields):
    return [{name: value for name, value in row.items() if name not in fields} for row in rows]


def _holds(present, released):
    if isinstance(released, dict) and isinstance(present, dict):
        return all(name in present and _holds(present[name], value) for name, value in released.items())
    if isinstance(released, list) and isinstance(present, list):
        return len(present) == len(released) and all(map(_holds, present, released))
    return present == released
