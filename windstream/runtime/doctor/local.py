"""Checks of the settings and the disk."""

import os
import shutil
from collections.abc import Iterator
from difflib import get_close_matches

from pydantic import BaseModel

from windstream import collect
from windstream.runtime.doctor.diagnosis import Diagnosis, failure, ok, warning
from windstream.settings import Settings

_PREFIX = "WINDSTREAM_"
_LEAST_GB = 0.25
_COMFORTABLE_GB = 4  # PostgreSQL's log alone may take 2 GB during an import


def check_settings(settings: Settings) -> Iterator[Diagnosis]:
    feeds, channels = collect.enabled_feeds(settings.feeds), settings.alerts.all_channels
    yield ok(
        "settings", f"feeds: {', '.join(feeds) or 'none'}; alert channels: {', '.join(channels) or 'none'}"
    )
    if not channels:
        yield warning(
            "settings", "alerts are sent nowhere", "set WINDSTREAM_ALERTS__WEBHOOK_URL, or add a channel"
        )
    known = [f"{_PREFIX}CONFIG", *_variables(settings, _PREFIX)]
    for name in sorted(map(str.upper, os.environ)):
        is_ours = name.startswith(_PREFIX) and not name.startswith(f"{_PREFIX}TEST_")
        # A wrong name inside a known table has already been refused.
        if is_ours and name.partition("__")[0] not in known:
            guess = get_close_matches(name, known, n=1, cutoff=0.8)
            yield warning(
                "settings", f"{name} is not a setting", f"write {guess[0]}" if guess else "remove it"
            )


def check_disk(settings: Settings) -> Diagnosis:
    folder = next(
        path for path in (settings.data_dir, *settings.data_dir.parents) if os.access(path, os.F_OK)
    )
    is_needed = settings.database_url is None or settings.web.token is None
    if is_needed and not (folder.is_dir() and os.access(folder, os.W_OK | os.X_OK)):
        return failure("disk", f"cannot write in {folder}", "set WINDSTREAM_DATA_DIR to a folder of your own")
    if settings.database_url is not None:
        return ok("disk", "the archive is on the database server, whose free space cannot be seen from here")
    free_gb = shutil.disk_usage(folder).free / 1e9
    detail = f"{free_gb:,.2f} GB free for {settings.data_dir}"
    if free_gb >= _COMFORTABLE_GB:
        return ok("disk", detail)
    remedy = "free some space, or stop the service and move the data folder to a larger disk"
    return (failure if free_gb < _LEAST_GB else warning)("disk", detail, remedy)


def _variables(table: BaseModel, prefix: str) -> Iterator[str]:
    for name, value in table:
        yield prefix + name.upper()
        if isinstance(value, BaseModel):
            yield from _variables(value, f"{prefix}{name.upper()}__")
