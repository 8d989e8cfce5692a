"""Atomic file writes."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from windstream.model.errors import WindstreamError


@contextmanager
def atomic_write(target: Path) -> Iterator[Path]:
    """Yield a temporary path to write to. It replaces `target` once it is complete and synced to disk."""
    try:
        with TemporaryDirectory(prefix=".windstream-", dir=target.parent) as folder:
            temporary = Path(folder, target.name)
            yield temporary
            with temporary.open("rb") as written:
                os.fsync(written.fileno())
            temporary.replace(target)
    except OSError as error:
        raise WindstreamError(f"cannot write {target}: {error.strerror or error}") from None
