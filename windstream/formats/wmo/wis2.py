"""A WIS2 notification: the GeoJSON Feature that announces, and usually carries, a BUFR message."""

import base64
import hashlib
import json
import zlib
from typing import Any, NamedTuple

from windstream.model.errors import UnreadableReportError

DATA_RELATIONS = ("canonical", "update")
HASHES = ("sha256", "sha384", "sha512", "sha3_256", "sha3_384", "sha3_512")
MAX_CONTENT_BYTES = 1_000_000  # the standard allows 4,096 inline


class Notification(NamedTuple):
    data_id: str  # the same in every cache's copy, unlike the message's own id
    method: str  # of the digest; empty if there is none that we know
    digest: str
    content: bytes | None  # None unless it is inline and matches the digest
    links: tuple[str, ...]
    is_deletion: bool

    def matches(self, data: bytes) -> bool:
        """Whether `data` is what was announced. The standard says base64, and some publishers write hex."""
        if not self.method:
            return True
        digest = hashlib.new(self.method, data).digest()
        return self.digest == base64.b64encode(digest).decode() or self.digest.lower() == digest.hex()


def read_notification(payload: bytes) -> Notification:
    try:
        feature = json.loads(payload)
        properties, links = feature["properties"], feature.get("links") or ()
        integrity = properties.get("integrity") or {}
        method = str(integrity.get("method")).lower().replace("-", "_")
        notification = Notification(
            data_id=str(properties["data_id"]),
            method=method if method in HASHES else "",
            digest=str(integrity.get("value", "")),
            content=None,
            links=tuple(str(link.get("href")) for link in links if link.get("rel") in DATA_RELATIONS),
            is_deletion=any(link.get("rel") == "deletion" for link in links),
        )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UnreadableReportError("not a WIS2 notification") from None
    content = _inline(properties.get("content"))
    return (
        notification._replace(content=content) if content and notification.matches(content) else notification
    )


def _inline(content: Any) -> bytes | None:
    try:
        if content["encoding"] == "base64":
            return base64.b64decode(content["value"])
        if content["encoding"] == "gzip":
            unpacker = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
            data = unpacker.decompress(base64.b64decode(content["value"]), MAX_CONTENT_BYTES)
            return data if unpacker.eof else None
    except (ValueError, KeyError, TypeError, zlib.error):
        pass
    return None
