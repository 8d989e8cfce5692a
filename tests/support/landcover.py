"""Made-up maps of land cover, and a server of tiles on loopback."""

import multiprocessing
import re
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import rasterio
from rasterio.transform import Affine
from rasterio.warp import transform

from windstream.exposure.landcover.legends import LEGENDS
from windstream.exposure.landcover.survey import survey

TREES, GRASS, WATER = 10, 30, 80  # in WorldCover's legend


def write_raster(path, latitude, longitude, classes, crs="EPSG:4326", radius_m=16_000, cells=320, **profile):
    """A square around a place. `classes` gives the cells' values from their degrees north and east of it."""
    [x], [y] = transform("EPSG:4326", crs, [longitude], [latitude])
    half = radius_m / 111_000 / np.cos(np.radians(latitude)) if crs == "EPSG:4326" else radius_m
    grid = north_up(x - half, y + half, 2 * half / cells)
    offsets = (np.arange(cells) + 0.5) * grid.a - half
    xs, ys = np.meshgrid(x + offsets, y - offsets)
    if crs != "EPSG:4326":
        xs, ys = np.reshape(transform(crs, "EPSG:4326", xs.ravel(), ys.ravel()), (2, cells, cells))
    values = np.broadcast_to(classes(ys - latitude, xs - longitude), xs.shape)
    return write_cells(path, values, grid, crs, **profile)


def north_up(west, north, cell):
    return Affine(cell, 0, west, 0, -cell, north)


def write_cells(path, values, grid, crs="EPSG:4326", **profile):
    height, width = values.shape
    profile = {"dtype": "uint8", "count": 1} | profile
    with rasterio.open(path, "w", "GTiff", width, height, crs=crs, transform=grid, **profile) as raster:
        raster.write(values.astype(profile["dtype"]), 1)
    return path


def forest_to_the_east(north, east):
    return np.where(east > 0, TREES, GRASS)


def cover_of(classes, latitude=-23.0, longitude=-47.0, legend=LEGENDS["worldcover"], model="gryning"):
    """Land cover with no raster behind it."""

    def read(latitudes, longitudes):
        return np.broadcast_to(classes(latitudes - latitude, longitudes - longitude), latitudes.shape)

    return survey(read, "made-up.tif", legend, latitude, longitude, model)


@contextmanager
def tile_server(folder):
    """Serve a folder's files, and log each reply's path and size in its `requests.log`.

    A file NAME.status makes NAME fail with that status. The server has its own process, as GDAL may hold the GIL.
    """
    context = multiprocessing.get_context("spawn")
    ports = context.SimpleQueue()
    process = context.Process(target=_serve, args=(folder, ports), daemon=True)
    process.start()
    try:
        yield f"http://127.0.0.1:{ports.get()}"
    finally:
        process.terminate()
        process.join()


def _serve(folder, ports):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            path = folder / self.path.lstrip("/")
            failure = path.with_name(f"{path.name}.status")
            if failure.exists() or not path.is_file():
                return self.reply(int(failure.read_text()) if failure.exists() else 404, b"")
            content = path.read_bytes()
            if not (asked := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))):
                return self.reply(200, content)
            first = int(asked[1])
            part = content[first : int(asked[2]) + 1]
            return self.reply(206, part, f"bytes {first}-{first + len(part) - 1}/{len(content)}")

        do_HEAD = do_GET  # noqa: N815

        def reply(self, status, body, content_range=None):
            self.send_response(status)
            self.send_header("Accept-Ranges", "bytes")
            self.send_header("Content-Length", str(len(body)))
            if content_range:
                self.send_header("Content-Range", content_range)
            self.end_headers()
            sent = body if self.command == "GET" else b""
            with (folder / "requests.log").open("a") as log:
                print(self.path, len(sent), file=log)
            self.wfile.write(sent)

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    ports.put(server.server_port)
    server.serve_forever()
