"""Open gzip, zip and workbooks, one inside another, and hand each text to the reader of its layout."""

import gzip
import io
import lzma
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import PurePath, PurePosixPath
from typing import cast

from windstream.formats.inmet import preamble
from windstream.formats.layouts import read_document
from windstream.formats.options import ReadOptions
from windstream.formats.reading import workbook
from windstream.formats.reading.document import Document, FileItem, decode_lines, evident_encoding
from windstream.formats.wmo import bufr
from windstream.model.errors import WindstreamError

MAX_UNPACKED_BYTES = 8 << 30  # of one file with all that it holds; INMET's yearly zip has 0.5 GB
MAX_EXPANSION = 250  # real files grow 3 to 30 times, and one made to exhaust its reader 1,000 times
EXPANSION_FREE_BYTES = 256 << 20
MAX_NESTING = 4
_LITTER = frozenset(("__macosx", "thumbs.db", "desktop.ini", "$recycle.bin", "icon\r"))
_OTHER_FILES = {
    b"Rar!": "a RAR archive: unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"BZh9": "a bzip2 file: unpack it first",
    b"\xfd7zX": "an xz file: unpack it first",
    b"%PDF": "a PDF, not a file of observations",
}
_PACKED = (gzip.GzipFile, zipfile.ZipExtFile)
_DAMAGE = (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, lzma.LZMAError)


def is_ignored(name: str) -> bool:
    """Whether a file or folder is hidden, or was left by an operating system or a spreadsheet."""
    return name.startswith((".", "~$")) or name.lower() in _LITTER


class Unpacker:
    """Reads one file and all that it holds. Faults are collected, so that one hides nothing else."""

    def __init__(self, options: ReadOptions) -> None:
        self.faults: list[str] = []
        self._options = options
        self._unpacked_bytes = 0
        self._packed_bytes = 0  # how far into the outermost file we have been
        self._outermost: io.BufferedIOBase = io.BytesIO()

    def read(self, file: io.BufferedIOBase, name: str, depth: int = 0) -> Iterator[FileItem]:
        """Everything readable in a file that lies `depth` archives deep."""
        station = preamble.station_of_portal_file(PurePath(name).name)
        if station and not self._options.wants(station):
            return
        try:
            yield from self._open(file, name, depth)
        except WindstreamError as error:
            self.faults.append(f"{name}: {error}")
        except _DAMAGE:
            self.faults.append(f"{name}: the compressed data is cut off or damaged: fetch the file again")
        except UnicodeError:
            self.faults.append(f"{name}: it is not in the encoding that --encoding names")
        except OSError as error:
            self.faults.append(f"{name}: {error.strerror or error}")

    def _open(self, file: io.BufferedIOBase, name: str, depth: int) -> Iterator[FileItem]:
        if not file.seekable():
            return self._through_a_copy(file, name, depth)
        if not depth:
            self._outermost = file
        if depth > MAX_NESTING:
            raise WindstreamError(f"archives are nested over {MAX_NESTING} deep: unpack it first")
        if isinstance(file, _PACKED):
            self._verify(file)
        start = file.read(512)
        file.seek(0)
        if start[:4] in _OTHER_FILES:
            raise WindstreamError(f"this is {_OTHER_FILES[start[:4]]}")
        if start[257:262] == b"ustar":
            raise WindstreamError("this is a tar archive: unpack it first")
        if start.startswith(b"\x1f\x8b"):
            return self._open(gzip.GzipFile(fileobj=file, mode="rb"), name, depth + 1)
        if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            # A zip is read out of order, which is slow inside another archive.
            return (self._through_a_copy if isinstance(file, _PACKED) else self._zip)(file, name, depth)
        if start.startswith(workbook.XLS_SIGNATURE):
            return self._sheets(workbook.xls_sheets(file), name)
        if bufr.recognise(start):
            return bufr.read(file, self._options)
        if not evident_encoding(start):
            self._options.log.used.add("encoding")
        lines = decode_lines(file, self._options.encoding)
        return read_document(Document(PurePath(name).name, lines, self._options))

    def _verify(self, file: io.BufferedIOBase) -> None:
        """Verify the checksum first: it comes last in the file, and archived reports cannot be removed."""
        while size := len(file.read(1 << 20)):
            self._unpacked_bytes += size
            self._packed_bytes = max(self._packed_bytes, self._outermost.tell())
            self._check_size(self._unpacked_bytes)
            if self._unpacked_bytes > max(EXPANSION_FREE_BYTES, MAX_EXPANSION * self._packed_bytes):
                raise WindstreamError(f"it unpacks to over {MAX_EXPANSION} times its size: unpack it first")
        file.seek(0)

    def _check_size(self, size: int) -> None:
        if size > MAX_UNPACKED_BYTES:
            raise WindstreamError(f"it unpacks to over {MAX_UNPACKED_BYTES >> 30} GB: unpack it first")

    def _through_a_copy(self, file: io.BufferedIOBase, name: str, depth: int) -> Iterator[FileItem]:
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(file, copy)
            copy.seek(0)
            yield from self._open(copy, name, depth)

    def _zip(self, file: io.BufferedIOBase, name: str, depth: int) -> Iterator[FileItem]:
        try:
            archive = zipfile.ZipFile(file)
        except (NotImplementedError, ValueError) as error:
            raise zipfile.BadZipFile from error
        with archive:
            self._check_size(sum(member.file_size for member in archive.infolist()))
            if workbook.recognise(archive):
                yield from self._sheets(workbook.sheets(file), name)
            else:
                yield from self._members(archive, name, depth)

    def _members(self, archive: zipfile.ZipFile, name: str, depth: int) -> Iterator[FileItem]:
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not any(map(is_ignored, PurePosixPath(member.filename).parts))
        ]
        if not members:
            raise WindstreamError("the zip holds no files")
        for member in members:
            member_name = f"{name}/{member.filename}"
            try:
                packed = archive.open(member)
            except (RuntimeError, ValueError, OSError, *_DAMAGE):
                self.faults.append(f"{member_name}: it is encrypted, damaged or packed in an unknown way")
                continue
            with packed:
                yield from self.read(cast(io.BufferedIOBase, packed), member_name, depth + 1)

    def _sheets(self, found: Iterator[tuple[str, Iterator[str]]], name: str) -> Iterator[FileItem]:
        sheets = 0
        for title, lines in found:
            try:
                document = Document(f"{PurePath(name).name} {title}", lines, self._options)
                if not workbook.is_notes(document):
                    sheets += 1
                    yield from read_document(document)
            except WindstreamError as error:
                self.faults.append(f"{name}, sheet {title}: {error}")
        if not sheets:
            raise WindstreamError("the workbook has no sheet of observations")
