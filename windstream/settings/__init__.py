"""Settings, from windstream.toml and WINDSTREAM_* variables. Variables win."""

import os
import tomllib
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, PydanticBaseSettingsSource, SettingsConfigDict, SettingsError

from windstream.model.errors import WindstreamError
from windstream.model.options import Options
from windstream.settings.alerts import AlertSettings
from windstream.settings.feeds import FeedSettings
from windstream.settings.fits import FitSettings
from windstream.settings.kafka import KafkaSettings
from windstream.settings.landcover import LandCoverSettings
from windstream.settings.reference import ReferenceSettings
from windstream.settings.watch import WatchSettings
from windstream.settings.web import WebSettings

DEFAULT_FILE = Path("windstream.toml")


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="WINDSTREAM_",
        env_nested_delimiter="__",
        env_ignore_empty=True,
        extra="forbid",
        frozen=True,
        hide_input_in_errors=True,
    )

    data_dir: Path = Field(default_factory=lambda: user_data_path("windstream"))
    database_url: SecretStr | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["text", "json"] = "text"
    simulated: bool = False  # marks a database as the demo's; real and simulated data never share one
    feeds: FeedSettings = Field(default_factory=FeedSettings)
    alerts: AlertSettings = Field(default_factory=AlertSettings)
    fits: FitSettings = Field(default_factory=FitSettings)
    watch: WatchSettings = Field(default_factory=WatchSettings)
    web: WebSettings = Field(default_factory=WebSettings)
    kafka: KafkaSettings = Field(default_factory=KafkaSettings)
    landcover: LandCoverSettings = Field(default_factory=LandCoverSettings)
    reference: ReferenceSettings = Field(default_factory=ReferenceSettings)

    def defaults(self, table: str) -> Options:
        """The options that a table of the settings holds."""
        options: Options = getattr(self, table).options()
        return options

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().absolute()

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return env_settings, init_settings


def load_settings() -> Settings:
    """Read the file that WINDSTREAM_CONFIG names, or ./windstream.toml if there is one, and the variables."""
    named = os.environ.get("WINDSTREAM_CONFIG")
    path = Path(named) if named else DEFAULT_FILE
    values = _read_toml(path) if named or path.exists() else {}
    try:
        return Settings(**values)
    except ValidationError as error:
        raise WindstreamError("; ".join(_describe(problem) for problem in error.errors())) from None
    except SettingsError as error:
        raise WindstreamError(f"a WINDSTREAM_ variable is not valid JSON: {error}") from None


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        content = path.read_bytes()
        is_utf16 = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return tomllib.loads(content.decode("utf-16" if is_utf16 else "utf-8-sig"))
    except OSError as error:
        raise WindstreamError(f"cannot read the settings file {path}: {error.strerror}") from None
    except UnicodeDecodeError:
        raise WindstreamError(f"{path} is not UTF-8 text: save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise WindstreamError(f"{path} is not valid TOML: {error}") from None


def _describe(problem: Any) -> str:
    name = ".".join(str(part) for part in problem["loc"])
    if problem["type"] == "extra_forbidden":
        return f"there is no setting {name}"
    return f"setting {name}: {problem['msg'].removeprefix('Value error, ')}"
