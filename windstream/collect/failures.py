"""Feed errors, and their messages with secrets masked."""

from collections.abc import Iterable
from http import HTTPStatus
from urllib.parse import quote, quote_plus

from pydantic import SecretStr

from windstream.model.errors import WindstreamError

MAX_LINE_CHARS = 300


class FeedError(WindstreamError):
    """A request that gave nothing usable. The message holds no secret."""

    def __init__(
        self, message: str, *, status: int | None = None, is_refusal: bool = False, is_timeout: bool = False
    ) -> None:
        super().__init__(one_line(message))
        self.status = status
        self.is_refusal = is_refusal  # asking again will not help until a person changes something
        self.is_timeout = is_timeout or status == HTTPStatus.GATEWAY_TIMEOUT


def one_line(text: str) -> str:
    """Text from a server as one short, printable log line."""
    printable = "".join(char if char.isprintable() else " " for char in text[: 4 * MAX_LINE_CHARS])
    return " ".join(printable.split())[:MAX_LINE_CHARS]


def mask(text: str, secrets: Iterable[SecretStr | None]) -> str:
    """Hide keys, as they are and as a URL or JSON spells them."""
    for secret in filter(None, secrets):
        key = secret.get_secret_value()
        for spelling in (quote(key, safe=""), quote(key), quote_plus(key), key.replace("/", "\\/"), key):
            text = text.replace(spelling, "***")
    return text


def describe(error: Exception, secrets: Iterable[SecretStr | None] = ()) -> str:
    """One line for any failure, foreseen or not."""
    if isinstance(error, FeedError):
        return str(error)
    prefix = "" if isinstance(error, WindstreamError) else f"unexpected {type(error).__name__}: "
    return one_line(prefix + mask(str(error), secrets))
