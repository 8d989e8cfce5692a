"""The log, on standard error: lines for people, or JSON for a log collector."""

import logging

from windstream.model.serialise import to_json
from windstream.model.times import format_time, from_seconds
from windstream.settings import Settings

# These libraries would log URLs that hold keys, or duplicate our own messages.
_SILENCED = ("apprise", "urllib3", "psycopg", "aiohttp.access")


class _TextFormatter(logging.Formatter):
    def formatTime(self, record: logging.LogRecord, datefmt: str | None = None) -> str:  # noqa: N802
        return format_time(from_seconds(record.created))

    def formatMessage(self, record: logging.LogRecord) -> str:  # noqa: N802
        """Keep a message to one line, whatever report text it quotes."""
        return "".join(char if char.isprintable() else " " for char in super().formatMessage(record))


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": from_seconds(record.created),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        return to_json(
            line | {"traceback": self.formatException(record.exc_info)} if record.exc_info else line
        )


def start_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    text = _TextFormatter("%(asctime)s %(levelname)-7s %(message)s")
    handler.setFormatter(_JsonFormatter() if settings.log_format == "json" else text)
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("windstream").setLevel(settings.log_level.upper())
    for name in _SILENCED:
        logging.getLogger(name).setLevel(logging.CRITICAL)
