"""Writing a file so that it is whole or absent."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from windstream.model.errors import WindstreamError


@contextmanager
def atomic_write(target: Path) -> Iterator[Path]:
    """Where to write, out of others' sight. The file takes its place when it is complete and on the disk."""
    try:
        with TemporaryDirectory(prefix=".windstream-", dir=target.parent) as folder:
            draft = Path(folder, target.name)
            yield draft
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            draft.replace(target)
    except OSError as error:
        raise WindstreamError(f"cannot write {target}: {error.strerror or error}") from None
