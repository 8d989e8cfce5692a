"""Find files, and read them."""

import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from windstream.formats.options import ReadOptions
from windstream.formats.reading.archives import Unpacker, is_ignored
from windstream.formats.reading.document import FileItem, Item
from windstream.model.errors import WindstreamError
from windstream.model.reports import RawReport
from windstream.model.stations import Station


def find_files(paths: Iterable[Path | str]) -> list[Path]:
    """List the given files, and the files under the given folders, without duplicates or hidden files."""
    found: dict[Path, Path] = {}
    for path in map(Path, paths):
        if not path.exists():
            raise WindstreamError(f"{path}: no such file or folder")
        for file in sorted(_walk(path)) if path.is_dir() else [path]:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def read_path(path: Path, options: ReadOptions) -> Iterator[FileItem]:
    """Yield a file's reports, the stations that it describes and a raw export's decisions, in bounded memory.

    A damaged file raises WindstreamError, but only after everything readable has been yielded.
    """
    try:
        file = path.open("rb")
    except OSError as error:
        raise WindstreamError(f"{path}: {error.strerror}") from None
    with file:
        yield from _read(file, str(path), options)


def read_bytes(data: bytes, name: str, options: ReadOptions) -> Iterator[Item]:
    """Like `read_path`, for a download. Operators' decisions are skipped, so a server cannot inject one.

    >>> from datetime import UTC, datetime
    >>> [report] = read_bytes(b"202110130100 METAR SBGR 130100Z 27030KT=", "a.txt", ReadOptions(datetime.now(UTC)))
    >>> report.station, report.time.isoformat()
    ('SBGR', '2021-10-13T01:00:00+00:00')
    """
    return (item for item in _read(io.BytesIO(data), name, options) if isinstance(item, RawReport | Station))


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise WindstreamError(f"{error.filename}: {error.strerror}")

    visited = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        visited.add(Path(parent).resolve())
        folders[:] = [f for f in folders if not is_ignored(f) and Path(parent, f).resolve() not in visited]
        yield from (Path(parent, name) for name in names if not is_ignored(name))


def _noting_station(items: Iterator[FileItem], options: ReadOptions) -> Iterator[FileItem]:
    for item in items:
        if isinstance(item, RawReport) and item.station == options.station:
            options.log.used.add("station")
        yield item


def _read(file: io.BufferedIOBase, name: str, options: ReadOptions) -> Iterator[FileItem]:
    unpacker = Unpacker(options)
    items = unpacker.read(file, name)
    if options.only_stations is not None:
        items = (i for i in items if options.wants(i.id if isinstance(i, Station) else i.station or ""))
    yield from _noting_station(items, options) if options.station else items
    if unpacker.faults:
        others = len(unpacker.faults) - 1
        message = unpacker.faults[0] + (f" (and {others} more of its files failed)" if others else "")
        raise WindstreamError(" ".join(message.splitlines()))
