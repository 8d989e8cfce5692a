"""The [landcover] table of windstream.toml."""

from pathlib import Path
from urllib.parse import urlsplit

from pydantic import field_validator

from windstream.settings.section import Section


class LandCoverSettings(Section):
    worldcover_url: str = (
        "https://esa-worldcover.s3.eu-central-1.amazonaws.com"
        "/v200/2021/map/ESA_WorldCover_10m_2021_v200_{tile}_Map.tif"
    )

    @field_validator("worldcover_url")
    @classmethod
    def _names_each_tile(cls, address: str) -> str:
        address = address.strip()
        parts = urlsplit(address)
        is_url = parts.scheme in ("http", "https") and parts.hostname and not (parts.username or parts.query)
        if "{tile}" not in address or not (is_url or Path(address).is_absolute()):
            raise ValueError("write https://HOST/PATH or an absolute path, with {tile} for the tile's name")
        return address
