"""The [watch] table of windstream.toml."""

from pathlib import Path

from windstream.settings.section import Section


class WatchSettings(Section):
    model: Path | None = None  # a file from `windstream watch train`, in place of the shipped model
