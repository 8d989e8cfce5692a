"""The sources of reports, ranked for when they disagree. The names are stored."""

from typing import NamedTuple


class Source(NamedTuple):
    rank: int  # higher is closer to the instrument (Vallis 6.2.1, 6.2.3)
    is_feed: bool  # a file's import time says nothing about when upstream wrote it; a feed's fetch time does


SOURCES = {
    "own": Source(100, is_feed=True),
    "redemet": Source(90, is_feed=True),
    "redemet-file": Source(85, is_feed=False),
    "awc": Source(80, is_feed=True),
    "awc-cache": Source(78, is_feed=True),
    "awc-file": Source(75, is_feed=False),
    "noaa": Source(70, is_feed=True),
    "iem": Source(60, is_feed=False),
    "text": Source(55, is_feed=False),
    "isd": Source(50, is_feed=False),
    "ghcnh": Source(49, is_feed=False),
    "lcd": Source(48, is_feed=False),
    "ncei-5min": Source(47, is_feed=False),
    "asos": Source(50, is_feed=False),
    "inmet-api": Source(90, is_feed=True),
    "inmet-api-file": Source(85, is_feed=False),
    "inmet-portal": Source(80, is_feed=False),
    "inmet-bdmep": Source(75, is_feed=False),
    "inmet-table": Source(70, is_feed=False),
    "inmet-wis2": Source(60, is_feed=True),
    "inmet-node": Source(55, is_feed=False),
    "inmet-xls": Source(65, is_feed=False),
    "inmet-manned": Source(45, is_feed=False),
    "smn": Source(45, is_feed=False),
    "bom": Source(45, is_feed=False),
    "own-file": Source(95, is_feed=False),
    "own-table": Source(40, is_feed=False),  # may be a copy of anything, so any provider's own text wins
    "ghcnh-decoded": Source(1, is_feed=False),
    "isd-decoded": Source(0, is_feed=False),
    "lcd-decoded": Source(-1, is_feed=False),  # rounded to mph and °F
    "stream": Source(0, is_feed=False),  # Kafka messages that could not be opened
}
