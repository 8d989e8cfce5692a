"""The dashboard's files. They hold no data, so they need no token."""

import hashlib
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

STATIC = Path(__file__).with_name("static")

# Not `mimetypes`: on some machines it gives .js as text/plain, which browsers refuse to run.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


def attach(app: web.Application) -> None:
    """Give each file a route of its own, so that no request ever names a path on the disk."""
    for path in sorted(STATIC.rglob("*")):
        if path.suffix in _MEDIA_TYPES:
            name = path.relative_to(STATIC).as_posix()
            app.router.add_get("/" if name == "index.html" else f"/static/{name}", _file_handler(path))


def _file_handler(path: Path) -> Handler:
    content = path.read_bytes()
    version = hashlib.sha256(content).hexdigest()[:20]
    headers = {"ETag": f'"{version}"', "Cache-Control": "no-cache"}

    async def send(request: web.Request) -> web.Response:
        if any(tag.value == version for tag in request.if_none_match or ()):
            return web.Response(status=304, headers=headers)
        return web.Response(
            body=content, headers=headers, content_type=_MEDIA_TYPES[path.suffix], charset="utf-8"
        )

    return send
