"""Editions of INMET's yearly files. The portal issues a station's year again as it grows, with corrections.

The archive keeps a row once, however many files hold it. So which files held it is recorded apart from it.
"""

import struct
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple
from zlib import crc32

from windstream.model.reports import RawReport

PORTAL = "inmet-portal"
CHECKSUM = struct.Struct(">I")


class Edition(NamedTuple):
    """One file of one station's year."""

    station: str
    ends_at: datetime
    checksums: bytes  # of its rows, in ascending order

    @classmethod
    def of(cls, station: str, ends_at: datetime, checksums: Iterable[int]) -> "Edition":
        return cls(station, ends_at, b"".join(map(CHECKSUM.pack, sorted(set(checksums)))))

    @property
    def year(self) -> int:
        return self.ends_at.astimezone(UTC).year

    def row_checksums(self) -> frozenset[int]:
        return frozenset(value for (value,) in CHECKSUM.iter_unpack(self.checksums))


class EditionRank(NamedTuple):
    """How late the latest file that held a row ends. Higher is better."""

    ends_at: datetime
    is_recorded: bool = True  # false if `ends_at` is inferred, as for a row that release 0.1.0 archived


def row_checksum(body: str) -> int:
    return crc32(body.encode())


def recorded_ranks(reports: Iterable[RawReport], editions: Iterable[Edition]) -> dict[RawReport, EditionRank]:
    """The rank of each of these reports that an edition holds."""
    rows: defaultdict[tuple[str, int], list[RawReport]] = defaultdict(list)
    for report in reports:
        if report.source == PORTAL:
            rows[year_of(report)].append(report)
    ranks: dict[RawReport, EditionRank] = {}
    for edition in sorted(editions):
        if of_year := rows.get((edition.station, edition.year)):
            held, rank = edition.row_checksums(), EditionRank(edition.ends_at)
            ranks |= {row: rank for row in of_year if row_checksum(row.body) in held}
    return ranks


def year_of(report: RawReport) -> tuple[str, int]:
    """The station and year whose editions may hold a report."""
    time = report.time
    return report.station, (time if time.tzinfo is UTC else time.astimezone(UTC)).year
