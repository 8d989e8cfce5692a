"""Find the files of a reanalysis series, and hand each to its reader."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from windstream.formats.reading.archives import is_ignored
from windstream.formats.reading.number_table import MAX_BYTES
from windstream.formats.reanalysis.era5 import read_era5
from windstream.formats.reanalysis.netcdf import SIGNATURES, naming
from windstream.formats.reanalysis.open_meteo import Hints, metadata_of, read_open_meteo
from windstream.model.errors import WindstreamError
from windstream.model.reference_series import ReferenceSeries

_NOTES = (".md", ".txt", ".pdf")  # passed over in a folder
_METADATA = "*metadata*.json"


def files_in(paths: Iterable[Path]) -> Iterator[Path]:
    """The files themselves, and those directly in the folders, in the order of their names."""
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        inside = [each for each in sorted(path.iterdir()) if each.is_file() and not is_ignored(each.name)]
        if not (inside := [each for each in inside if each.suffix.lower() not in _NOTES]):
            raise WindstreamError(f"{path} has no data files directly in it")
        yield from inside


def read_series(
    paths: Iterable[Path], position: tuple[float, float] | None, hints: Hints
) -> dict[Path, ReferenceSeries]:
    """Each file's series. A metadata file in the same folder gives the place and time zone that a table lacks."""
    found = {}
    for path in files_in(paths):
        with naming(path):
            with path.open("rb") as file:
                start = file.read(4)
            if start in (*SIGNATURES, b"GRIB") or path.suffix.lower() in (".nc", ".zip"):
                found[path] = read_era5(path, position)
            elif metadata_of(data := _contents(path)) is None:
                found[path] = read_open_meteo(data, replace(hints, metadata=_metadata_beside(path)))
            if path in found and not len(found[path].hour):
                raise WindstreamError("all its winds are blank")
    if not found:
        raise WindstreamError("only metadata was given, and no series")
    return found


def _metadata_beside(path: Path) -> dict[str, object]:
    """What all the metadata files in its folder agree on."""
    said = [found for each in path.parent.glob(_METADATA) if (found := metadata_of(_contents(each)))]
    return {
        key: value for one in said[:1] for key, value in one.items() if all(o.get(key) == value for o in said)
    }


def _contents(path: Path) -> bytes:
    """Unpacked, and cut just past the size that the reader refuses."""
    with path.open("rb") as file:
        is_packed = file.peek(2).startswith(b"\x1f\x8b")
        try:
            return (gzip.GzipFile(fileobj=file) if is_packed else file).read(MAX_BYTES + 1)
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise WindstreamError("the compressed data is cut off or damaged: fetch the file again") from None
