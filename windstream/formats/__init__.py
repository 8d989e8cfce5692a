"""Read raw reports from bytes, with one module per file layout. Feeds and imports share these readers."""

from windstream.formats.files import find_files, read_bytes, read_path
from windstream.formats.options import ReadOptions

__all__ = ["ReadOptions", "find_files", "read_bytes", "read_path"]
