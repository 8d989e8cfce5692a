"""Unpack a request's body, once its sender is known, and never beyond the size limit.

aiohttp would unpack it on the event loop as it arrives, even for a request that has been refused.
"""

import asyncio
import zlib
from gzip import GzipFile
from io import BytesIO

from aiohttp import web

from windstream.web.guard import RefusedError
from windstream.web.replies import MAX_BODY_BYTES

HANDLER_ARGS = {"auto_decompress": False}


async def read_unpacked(request: web.Request) -> bytes:
    encoding = request.headers.get("Content-Encoding", "").strip().lower()
    if encoding in ("br", "zstd"):
        raise RefusedError(400, f"the Content-Encoding {encoding} is not supported: use gzip or deflate")
    body = await request.read()
    if encoding not in ("gzip", "deflate") or not body:
        return body
    try:
        body = await asyncio.to_thread(_gunzip if encoding == "gzip" else _inflate, body)
    except (OSError, EOFError, zlib.error) as error:
        raise web.RequestPayloadError from error
    if len(body) > MAX_BODY_BYTES:
        raise web.HTTPRequestEntityTooLarge(MAX_BODY_BYTES, len(body))
    return body


def _gunzip(body: bytes) -> bytes:
    with GzipFile(fileobj=BytesIO(body)) as file:
        return file.read(MAX_BODY_BYTES + 1)


def _inflate(body: bytes) -> bytes:
    has_header = body[0] & 0x0F == zlib.DEFLATED  # some clients leave out the one that HTTP asks for
    stream = zlib.decompressobj(zlib.MAX_WBITS if has_header else -zlib.MAX_WBITS)
    unpacked = stream.decompress(body, MAX_BODY_BYTES + 1)
    if len(unpacked) <= MAX_BODY_BYTES and (stream.unused_data or not stream.eof):
        raise EOFError
    return unpacked
