"""The HTTP client of all feeds: rate-limited, bounded in time and size, with keys masked in its errors."""

import io
import ipaddress
import re
import ssl
from asyncio import sleep
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from http import HTTPStatus
from importlib.metadata import version
from time import monotonic
from typing import IO, Self
from urllib.parse import urlencode, urlsplit

import aiohttp
from pydantic import SecretStr
from yarl import URL

from windstream.collect.failures import FeedError, mask
from windstream.model.backoff import retry_after_s
from windstream.settings.feeds import HttpSource

# The form that crawlers use. INMET is reported to drop clients whose name does not start like a browser's.
USER_AGENT = f"Mozilla/5.0 (compatible; windstream/{version('windstream')}; wind observation archive)"
RATE_LIMIT_WAIT_S = 60  # when the server does not say
LONGEST_WAIT_S = 3600
WHOLE_REPLY_TIMEOUTS = 10  # bounds a reply that trickles in for ever

Query = Mapping[str, str | int | list[int]]


class FeedClient:
    """One request at a time to one server."""

    def __init__(
        self,
        source: HttpSource,
        key: SecretStr | None = None,
        *,
        tls: ssl.SSLContext | bool = True,
        follows_redirects: bool = True,
    ) -> None:
        parts = urlsplit(source.url)
        self.host = parts.netloc.rpartition("@")[2]
        self.secrets = (key, SecretStr(parts.password) if parts.password else None)
        self._tls = tls
        self._follows_redirects = follows_redirects
        self._source = source
        self._use_proxy = not _is_loopback(parts.hostname or "")
        self._next_request_at = 0.0

    async def __aenter__(self) -> Self:
        silence_s = self._source.timeout_s
        self._session = aiohttp.ClientSession(
            headers={"User-Agent": self._source.user_agent or USER_AGENT},
            timeout=aiohttp.ClientTimeout(
                total=WHOLE_REPLY_TIMEOUTS * silence_s, connect=min(silence_s, 30), sock_read=silence_s
            ),
            trust_env=self._use_proxy,
        )
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._session.close()

    def hold_off(self, seconds: float) -> None:
        """Send nothing for this long."""
        self._next_request_at = max(self._next_request_at, monotonic() + min(seconds, LONGEST_WAIT_S))

    async def get(self, path: str, query: Query | None = None) -> bytes | None:
        """The body of a reply, or None if the server says that it has no data. `path` is already quoted."""
        suffix = f"?{urlencode(query, doseq=True, safe=',:')}" if query else ""
        body = io.BytesIO()
        await self.download(path + suffix, body)
        return body.getvalue() or None

    async def download(self, path: str, file: IO[bytes], byte_range: str | None = None) -> bool:
        """Write a reply to `file`. True if it is only the range asked for, which is written at its place."""
        async with self._request(path, byte_range) as reply:
            if reply.status == HTTPStatus.NO_CONTENT:
                return False
            part = re.match(r"bytes (\d{1,12})-", reply.headers.get("Content-Range", ""))
            if byte_range and part and reply.status == HTTPStatus.PARTIAL_CONTENT:
                file.seek(int(part[1]))
            elif reply.status == HTTPStatus.OK:
                file.truncate(file.seek(0))
            else:
                raise self._status_error(reply)
            await self._copy(reply, file)
            return reply.status == HTTPStatus.PARTIAL_CONTENT

    async def peek(self, path: str, size: int) -> bytes:
        """The first bytes of a file, without downloading the rest."""
        async with self._request(path, f"0-{size - 1}") as reply:
            if reply.status not in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
                raise self._status_error(reply)
            return await reply.content.read(size)

    @asynccontextmanager
    async def _request(self, path: str, byte_range: str | None) -> AsyncIterator[aiohttp.ClientResponse]:
        await sleep(max(0.0, self._next_request_at - monotonic()))
        url = URL(str(URL(self._source.url)).rstrip("/") + path, encoded=True)
        headers = {"Range": f"bytes={byte_range}", "Accept-Encoding": "identity"} if byte_range else {}
        has_answered = False
        try:
            async with self._session.get(
                url, headers=headers, ssl=self._tls, allow_redirects=self._follows_redirects
            ) as reply:
                has_answered = True
                yield reply
        except (TimeoutError, aiohttp.ClientError) as error:
            message = mask(self._explain(error, has_answered), self.secrets)
            raise FeedError(message, is_timeout=isinstance(error, TimeoutError)) from None
        finally:
            self.hold_off(self._source.request_gap_s)

    async def _copy(self, reply: aiohttp.ClientResponse, file: IO[bytes]) -> None:
        size, limit_mb = 0, self._source.max_reply_mb
        async for piece in reply.content.iter_any():
            size += len(piece)
            if max(size, reply.content_length or 0) > limit_mb * 1e6:
                raise FeedError(f"{self.host} sent more than max_reply_mb, {limit_mb:g} MB", is_refusal=True)
            file.write(piece)
        if not size:
            raise FeedError(f"{self.host} sent an empty reply")

    def _status_error(self, reply: aiohttp.ClientResponse) -> FeedError:
        is_rate_limit = reply.status == HTTPStatus.TOO_MANY_REQUESTS
        asked_s = retry_after_s(reply.headers.get("Retry-After", ""), datetime.now(UTC))
        if asked_s is not None or is_rate_limit:
            self.hold_off(RATE_LIMIT_WAIT_S if asked_s is None else asked_s)
        is_denied = reply.status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN)
        advice = ": check the key" if is_denied and self.secrets[0] else ""
        return FeedError(
            f"{self.host} answered {reply.status} {mask(reply.reason or '', self.secrets)}{advice}",
            status=reply.status,
            is_refusal=reply.status < 500 and reply.status not in (408, 429),
        )

    def _explain(self, error: Exception, has_answered: bool) -> str:
        """Describe a failure without aiohttp's message, which quotes the URL and so the key."""
        match error:
            case TimeoutError():
                return f"{self.host} did not answer in time (timeout_s is {self._source.timeout_s:g})"
            case aiohttp.ClientSSLError():
                return f"no trusted TLS connection to {self.host}: {error.__cause__}"
            case aiohttp.ClientConnectorError() if not isinstance(error.os_error, ConnectionResetError):
                return f"cannot connect to {self.host}: {error.os_error.strerror or error.os_error}"
            case aiohttp.ClientConnectionError() if not has_answered:
                return (
                    f"{self.host} closed the connection without answering, as some servers do to certain"
                    " clients: try another feeds.user_agent or another network"
                )
            case aiohttp.ClientPayloadError() | aiohttp.ClientConnectionError():
                return f"the reply of {self.host} was cut off"
        return f"{self.host} sent no valid HTTP reply ({type(error).__name__})"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
