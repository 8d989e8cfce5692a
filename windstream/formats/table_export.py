"""Our own CSV exports, which are refused: read as a table of winds, their flagged values would pass for good ones."""

import re
from collections.abc import Iterator

from windstream.formats.reading.document import Document, FileItem
from windstream.model.errors import WindstreamError

_HEADERS = ({"station", "gust_ms", "quality", "flags"}, {"station", "gust_ms", "verdict", "report_time"})


def recognise(document: Document) -> bool:
    """A user who names the columns has chosen to import it all the same."""
    names = set(re.findall(r"\w+", document.head[0][:2000]))
    return not document.options.columns and any(header <= names for header in _HEADERS)


def read(document: Document) -> Iterator[FileItem]:
    raise WindstreamError(
        "it is a CSV export of results, not of reports: to copy an archive, use `windstream export -o FILE.jsonl.gz`"
    )
