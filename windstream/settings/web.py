"""The [web] table of windstream.toml."""

import re
from ipaddress import ip_address
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, SecretStr, field_validator

from windstream.settings.section import Section, split_commas

TOKEN_PATTERN = re.compile(r"[!-~]{16,256}")  # what an HTTP header can carry, and too long to guess


def _is_local(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class WebSettings(Section):
    host: str = Field(default="127.0.0.1", min_length=1)
    port: int = Field(default=8080, ge=1, le=65535)
    token: SecretStr | None = None  # without it, one is made in the data folder at first start
    public_url: str | None = None  # where users reach the dashboard, as behind a proxy
    allowed_hosts: Annotated[tuple[str, ...] | None, BeforeValidator(split_commas)] = None
    open_reads: bool = False  # anyone who can reach the port may read, even when it is not on loopback
    analysis_workers: int = Field(default=2, ge=1, le=32)  # processes that answer the heavy routes
    analysis_timeout_s: float = Field(default=120, gt=0, le=86_400)
    analysis_memory_mb: int = Field(default=1024, ge=512, le=2**20)  # of each worker

    @field_validator("token")
    @classmethod
    def _usable_token(cls, token: SecretStr | None) -> SecretStr | None:
        if token is None:
            return None
        text = token.get_secret_value().strip()
        if not TOKEN_PATTERN.fullmatch(text):
            raise ValueError("write 16 to 256 ASCII characters with no spaces")
        return SecretStr(text)

    @field_validator("public_url")
    @classmethod
    def _web_address(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url.strip())
        extras = parts.query or parts.fragment or parts.username
        if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0 or extras:
            raise ValueError("write https://HOST or http://HOST:PORT")
        return url.strip().rstrip("/")

    @field_validator("allowed_hosts")
    @classmethod
    def _bare_names(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for name in names or ():
            if not re.fullmatch(r"[\w.-]+", name):
                raise ValueError(f"{name!r} is not a host name: leave out the scheme and the port")
        return names and tuple(name.lower() for name in names)

    @property
    def is_loopback(self) -> bool:
        """Whether only this machine can connect."""
        return _is_local(self.host)

    @property
    def reads_need_token(self) -> bool:
        """True once other machines can reach the service, be it through a proxy, unless the user opts out."""
        names = (self.host, urlsplit(self.base_url).hostname or "", *(self.allowed_hosts or ()))
        return not self.open_reads and not all(map(_is_local, names))

    @property
    def base_url(self) -> str:
        """The dashboard's address, with no slash at the end."""
        if self.public_url:
            return self.public_url
        host = "localhost" if self.host in ("0.0.0.0", "::") else self.host
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"
