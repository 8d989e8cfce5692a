"""The table of export formats, and writing one to a file that is whole or absent."""

import gzip
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, NamedTuple

from windstream.exports import netcdf, parquet, raw, spreadsheet
from windstream.exports.atomic import atomic_write
from windstream.exports.tables import Batch, ExportTable, Subject, read_table
from windstream.formats import raw_export
from windstream.formats.reading.document import FileItem
from windstream.model import extras
from windstream.model.errors import WindstreamError
from windstream.model.progress import Progress
from windstream.model.reports import RawReport
from windstream.store import extracts, schema
from windstream.store.database import Connection, Database
from windstream.store.extracts import Scope

EXTENSIONS = {
    "csv": (".csv", ".csv.gz"),
    "parquet": (".parquet",),
    "netcdf": (".nc", ".nc4"),
    "raw": (".jsonl", ".jsonl.gz"),
}
# These need a file, and the extra of their name. The other formats are written as chunks of text.
_BINARY_WRITERS = {"parquet": parquet.write, "netcdf": netcdf.write}
_COMPRESSION = 4  # higher levels take twice as long to save a tenth


class Written(NamedTuple):
    rows: int
    simulated: bool
    omission: str | None


class Export:
    """One export. The constructor validates the request, before any database is opened."""

    def __init__(
        self, subject: Subject, scope: Scope, target: Path | IO[bytes], format: str | None, *, overwrite: bool
    ) -> None:
        self.format = format or (_format_of(target) if isinstance(target, Path) else "csv")
        self._subject, self._scope, self._target, self._overwrite = subject, scope, target, overwrite
        self._rows = 0
        if self.format == "raw" and subject == "events":
            raise WindstreamError("a raw export holds reports, from which events are derived: drop --events")
        if self.format in _BINARY_WRITERS:
            if not isinstance(target, Path) or _is_gzip(target):
                raise WindstreamError(f"{self.format} needs a file: give -o NAME{EXTENSIONS[self.format][0]}")
            extras.require(self.format, "this export")
        if isinstance(target, Path):
            self._check_target(target)

    def run(self, database: Database, progress: Progress = lambda *_: None) -> Written:
        with extracts.snapshot(database) as connection:
            simulated = bool(schema.is_simulated(connection))
            if self.format == "raw":
                self._send(raw_export.chunks(self._contents(connection, progress), simulated=simulated))
            elif self.format == "csv":
                self._send(spreadsheet.chunks(self._table(connection, progress)))
            else:
                with self._temporary() as path:
                    _BINARY_WRITERS[self.format](self._table(connection, progress), path)
            omission = raw.omission_warning(connection, self._scope) if self.format == "raw" else None
        return Written(self._rows, simulated, omission)

    def _contents(self, connection: Connection, progress: Progress) -> Iterator[FileItem]:
        for item in raw.contents(connection, self._scope):
            if isinstance(item, RawReport):
                self._rows += 1
                if not self._rows % extracts.PIECE_ROWS:
                    progress(f"{self._rows:,} reports", 0, 0)
            yield item

    def _table(self, connection: Connection, progress: Progress) -> ExportTable:
        table = read_table(connection, self._subject, self._scope)

        def counted() -> Iterator[Batch]:
            for batch in table.batches:
                yield batch
                self._rows += len(batch["station"])
                progress(table.subject, self._rows, total)

        total = table.rows
        return replace(table, batches=counted())

    def _send(self, chunks: Iterable[bytes]) -> None:
        if not isinstance(self._target, Path):
            self._target.writelines(chunks)
            return
        with (
            self._temporary() as path,
            gzip.open(path, "wb", _COMPRESSION) if _is_gzip(path) else path.open("wb") as file,
        ):
            for chunk in chunks:
                file.write(chunk)

    @contextmanager
    def _temporary(self) -> Iterator[Path]:
        assert isinstance(self._target, Path)
        with atomic_write(self._target) as temporary:
            yield temporary
            self._check_target(self._target)  # another file may have come meanwhile

    def _check_target(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise WindstreamError(f"{path} is not an ordinary file: to write to a pipe, leave out -o")
        if path.exists() and not self._overwrite:
            raise WindstreamError(f"{path} exists: choose another name, or give --overwrite")


def _format_of(path: Path) -> str:
    for format, extensions in EXTENSIONS.items():
        if path.name.lower().endswith(extensions):
            return format
    known = ", ".join(extensions[0] for extensions in EXTENSIONS.values())
    raise WindstreamError(f"{path.name} does not tell the format: end it in one of {known}, or give --format")


def _is_gzip(path: Path) -> bool:
    return path.suffix.lower() == ".gz"
