"""The backup file format. It changes only with a new VERSION, and every release reads all older ones.

It is one gzip file. The first line is MAGIC, and the second a JSON manifest. Then come the manifest's tables in order,
each as blocks of PostgreSQL's COPY text. A line with its length in bytes starts a block, and a block of length 0 ends a
table.
"""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO

from pydantic import BaseModel, ValidationError

from windstream.model.errors import WindstreamError

MAGIC = b"windstream backup "
VERSION = 1

_BLOCK_BYTES = 1 << 20
_LONGEST_LINE_BYTES = 1 << 20
_COMPRESSION = 3  # level 6 takes twice as long to save a tenth


class TableEntry(BaseModel):
    name: str
    columns: list[str]


class Manifest(BaseModel):
    made_at: datetime
    release: str
    migration: int  # the schema that the tables have
    tables: list[TableEntry]  # each after those that it refers to


class DamagedBackupError(WindstreamError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"the backup is damaged ({cause}); nothing was restored")


class Writer:
    def __init__(self, file: IO[bytes], manifest: Manifest) -> None:
        self._gzip = gzip.GzipFile("", "wb", _COMPRESSION, file)
        self._gzip.write(b"%b%d\n%b\n" % (MAGIC, VERSION, manifest.model_dump_json().encode()))

    def write_table(self, rows: Iterable[bytes | bytearray | memoryview]) -> None:
        block = bytearray()
        for row in rows:
            block += row
            if len(block) >= _BLOCK_BYTES:
                self._write_block(block)
        if block:
            self._write_block(block)
        self._write_block(block)

    def close(self) -> None:
        self._gzip.close()

    def _write_block(self, block: bytearray) -> None:
        self._gzip.write(b"%d\n" % len(block) + block)
        block.clear()


class Reader:
    def __init__(self, file: IO[bytes]) -> None:
        self._gzip = gzip.GzipFile("", "rb", fileobj=file)
        try:
            first_line = self._gzip.readline(len(MAGIC) + 10)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            first_line = b""
        version = first_line.removeprefix(MAGIC).strip()
        if not first_line.startswith(MAGIC) or not version.isdigit():
            raise WindstreamError(
                "this is not a file that `windstream backup` wrote, or its start is damaged"
            )
        if int(version) > VERSION:
            raise WindstreamError(f"the backup is in a newer format, {int(version)}: upgrade windstream")
        with _checked():
            self.manifest = Manifest.model_validate_json(self._gzip.readline(_LONGEST_LINE_BYTES))

    def read_table(self) -> Iterator[bytes]:
        with _checked():
            while left := int(self._gzip.readline(20)):
                while left:
                    piece = self._gzip.read(min(abs(left), _BLOCK_BYTES))
                    if not piece:
                        raise EOFError
                    left -= len(piece)
                    yield piece

    def verify(self) -> None:
        """Read to the end, where the checksum of the whole file is. Until then nothing read can be trusted."""
        with _checked():
            while self._gzip.read(_BLOCK_BYTES):
                pass


@contextmanager
def _checked() -> Iterator[None]:
    try:
        yield
    except EOFError:
        raise DamagedBackupError("it is cut short") from None
    except (gzip.BadGzipFile, zlib.error, ValidationError, ValueError):
        raise DamagedBackupError("its content is corrupt") from None
