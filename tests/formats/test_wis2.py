import base64
import gzip
import hashlib
import json

import pytest

from windstream.formats.wmo.wis2 import read_notification
from windstream.model.errors import UnreadableReportError

DATA = b"BUFR and so on 7777"
SHA512 = {"method": "sha512", "value": base64.b64encode(hashlib.sha512(DATA).digest()).decode()}


def notification(data=DATA, encoding="base64", integrity=SHA512, links=()):
    content = {"encoding": encoding, "value": base64.b64encode(data).decode()}
    properties = {"data_id": "x", "content": content, "integrity": integrity}
    return read_notification(json.dumps({"properties": properties, "links": links}).encode())


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"integrity": None},
        {"integrity": {"method": "sha3-256", "value": hashlib.sha3_256(DATA).hexdigest()}},
        {"data": gzip.compress(DATA), "encoding": "gzip"},
    ],
)
def test_inline_content(changes):
    assert notification(**changes).content == DATA


@pytest.mark.parametrize(
    "changes",
    [
        {"data": DATA + b"!"},
        {"encoding": "gzip"},
        {"data": gzip.compress(bytes(2_000_000)), "encoding": "gzip", "integrity": None},
    ],
)
def test_unsound_content_is_left_out(changes):
    assert notification(**changes).content is None


def test_only_links_to_data_are_kept():
    links = [{"rel": "via", "href": "a"}, {"rel": "update", "href": "b"}, {"rel": "canonical", "href": "c"}]
    assert notification(links=links).links == ("b", "c")


@pytest.mark.parametrize("payload", [b"\xff", b"[]", b"{}", b'{"properties": 1}', b"[" * 10**5], ids=len)
def test_anything_else_is_unreadable(payload):
    with pytest.raises(UnreadableReportError):
        read_notification(payload)
