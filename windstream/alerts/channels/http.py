"""HTTP as the channels use it: only 2xx succeeds, no redirect is followed, and Retry-After is honoured."""

import os
from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from urllib.parse import urlsplit

import aiohttp

from windstream.alerts.channels.sender import DeliveryError, Sender
from windstream.model.backoff import retry_after_s
from windstream.settings.channels import AlertmanagerSettings, WebhookSettings


class HttpSender(Sender):
    def __init__(self, settings: WebhookSettings | AlertmanagerSettings) -> None:
        super().__init__(settings.timeout_s)
        self._headers = {
            "User-Agent": f"windstream/{version('windstream')}",
            "Content-Type": "application/json",
            **{name: value.get_secret_value() for name, value in settings.headers.items()},
        }
        self._session: aiohttp.ClientSession | None = None

    async def post(self, url: str, body: bytes, headers: Mapping[str, str] | None = None) -> None:
        await self.request("POST", url, body, headers)

    async def request(
        self, method: str, url: str, body: bytes | None = None, headers: Mapping[str, str] | None = None
    ) -> None:
        if self._session is None:
            self._session = aiohttp.ClientSession(
                headers=self._headers, cookie_jar=aiohttp.DummyCookieJar(), trust_env=not _is_local(url)
            )
        try:
            async with self._session.request(
                method, url, data=body, headers=headers, allow_redirects=False
            ) as reply:
                if not 200 <= reply.status < 300:
                    hint = ", a redirect, which is not followed" if 300 <= reply.status < 400 else ""
                    wait_s = retry_after_s(reply.headers.get("Retry-After", ""), datetime.now(UTC))
                    raise DeliveryError(f"the receiver answered HTTP {reply.status}{hint}", wait_s or 0)
        except aiohttp.ClientSSLError:
            raise DeliveryError("TLS failed: check the receiver's certificate") from None
        except aiohttp.ClientConnectorDNSError:
            raise DeliveryError("the receiver's host name is not known") from None
        except aiohttp.ClientConnectorError as error:
            cause = os.strerror(error.errno) if error.errno else "no address answers"
            raise DeliveryError(f"cannot connect: {cause}") from None
        except aiohttp.ClientConnectionError:
            raise DeliveryError("the receiver closed the connection") from None

    async def aclose(self) -> None:
        session, self._session = self._session, None
        if session is not None:
            await session.close()


def _is_local(url: str) -> bool:
    """A proxy from the environment could not reach a receiver on this machine."""
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")
