"""The [alerts.channels.NAME] tables of windstream.toml. A channel's URL often holds a token, so it is a secret."""

import base64
import re
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, field_validator

from windstream.model.alerts import Severity
from windstream.settings.feeds import MqttUrl
from windstream.settings.section import Section

_LEAST_KEY_BYTES = 24  # as Standard Webhooks has it


def signing_key(secret: SecretStr) -> bytes:
    text = secret.get_secret_value().strip().removeprefix("whsec_")
    return base64.b64decode(text + "=" * (-len(text) % 4), validate=True)


def _signing_secret(secret: SecretStr) -> SecretStr:
    try:
        is_key = len(signing_key(secret)) >= _LEAST_KEY_BYTES
    except ValueError:
        is_key = False
    if not is_key:
        raise ValueError("write whsec_ and at least 24 bytes in base64, as from `openssl rand -base64 32`")
    return secret


def _web_url(url: SecretStr) -> SecretStr:
    text = url.get_secret_value().strip()
    try:
        parts = urlsplit(text)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:  # its message would quote the URL
        is_valid = False
    if not is_valid:
        raise ValueError("write https://HOST/PATH or http://HOST/PATH")
    return SecretStr(text)


def _channel_name(name: str) -> str:
    if not re.fullmatch(r"[\w-]+", name):
        raise ValueError("a channel's name has only letters, digits, - and _")
    return name


def _webhook_unless_stated(values: Any) -> Any:
    return {"type": "webhook"} | values if isinstance(values, dict) else values


WebUrl = Annotated[SecretStr, AfterValidator(_web_url)]
SigningSecret = Annotated[SecretStr, AfterValidator(_signing_secret)]
ChannelName = Annotated[str, AfterValidator(_channel_name)]


class _Channel(Section):
    min_severity: Severity = Severity.WARNING
    per: Literal["station", "storm"] = "station"  # what one gust alert is about
    timeout_s: float = Field(default=15, gt=0, le=300)


class WebhookSettings(_Channel):
    type: Literal["webhook"] = "webhook"
    url: WebUrl
    secret: SigningSecret | None = None
    headers: dict[str, SecretStr] = Field(default_factory=dict)


class AlertmanagerSettings(_Channel):
    type: Literal["alertmanager"] = "alertmanager"
    url: WebUrl
    headers: dict[str, SecretStr] = Field(default_factory=dict)
    labels: dict[Annotated[str, Field(pattern=r"^[a-zA-Z_][a-zA-Z0-9_]*$")], str] = Field(
        default_factory=dict
    )


class MqttSettings(_Channel):
    type: Literal["mqtt"] = "mqtt"
    url: MqttUrl
    topic: str = Field(default="windstream", pattern=r"^[^+#\x00]+$")
    username: str | None = None
    password: SecretStr | None = None
    ca_file: Path | None = None
    observations: bool = False

    @field_validator("url")
    @classmethod
    def _no_login(cls, url: str) -> str:
        if "@" in url:
            raise ValueError("the login goes in username and password")
        return url


class AppriseSettings(_Channel):
    type: Literal["apprise"] = "apprise"
    url: SecretStr


ChannelSettings = Annotated[
    WebhookSettings | AlertmanagerSettings | MqttSettings | AppriseSettings,
    Field(discriminator="type"),
    BeforeValidator(_webhook_unless_stated),
]
