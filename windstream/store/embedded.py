"""The embedded PostgreSQL server: started by the first process that needs it, stopped by the last."""

import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from psycopg.conninfo import make_conninfo

from windstream.model.errors import WindstreamError
from windstream.store.postgres_programs import POSTGRES_VERSION, WORKING_FOLDER, Programs, postmaster

_TIMEOUT_S = 600  # crash recovery can be long
_POLL_S = 0.1
_LONGEST_SOCKET_FOLDER = 88  # bytes: with the socket's own name, the 103 that every system allows
_TUNING = """
unix_socket_permissions = 0700  # there are no passwords, so the socket is the lock on the door
shared_buffers = 256MB
max_wal_size = 2GB
random_page_cost = 1.1
log_checkpoints = off
"""


class EmbeddedServer:
    """One process's use of the PostgreSQL server in a data folder.

    Each user holds a shared file lock, which the system drops even after kill -9. The server outlives a killed process,
    and the next one attaches to it.
    """

    def __init__(self, data_dir: Path) -> None:
        self._data_dir = data_dir
        self._folder = Path(os.path.realpath(data_dir / "postgres"))
        try:
            data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._hold = (data_dir / "postgres.holders").open("a")
        except OSError as error:
            raise WindstreamError(
                f"cannot use the data folder {data_dir}: {error.strerror}; set WINDSTREAM_DATA_DIR to another"
            ) from None

    def start(self) -> str:
        """Make sure that the server runs, and return its connection string."""
        with self._exclusive():
            fcntl.flock(self._hold, fcntl.LOCK_SH)
            try:
                if not self._folder.exists():
                    self._create()
                self._check_version()
                return self._attach() or self._launch()
            except (subprocess.SubprocessError, OSError) as error:
                raise WindstreamError(f"the embedded database did not start: {self._cause(error)}") from None

    def release(self) -> None:
        with self._exclusive(), self._hold:
            try:
                fcntl.flock(self._hold, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            with suppress(subprocess.CalledProcessError, FileNotFoundError):  # it has gone already
                if (last := postmaster(self._folder)) and last.is_running():
                    _control(Programs(self._folder), "stop")
            with suppress(OSError):
                self._spare_socket_folder.rmdir()

    @contextmanager
    def _exclusive(self) -> Iterator[None]:
        with (self._data_dir / "postgres.turn").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _create(self) -> None:
        # Built aside and renamed, so that an interrupted first start leaves no half-made database.
        unfinished = self._folder.with_suffix(".new")
        shutil.rmtree(unfinished, ignore_errors=True)
        unfinished.mkdir(mode=0o700)
        Programs(unfinished).run("initdb", "--auth=trust", "--encoding=utf8", "--username=postgres")
        with (unfinished / "postgresql.conf").open("a") as settings:
            settings.write(_TUNING)
        unfinished.rename(self._folder)

    def _attach(self) -> str | None:
        """The connection string of the running server, if any. One that is recovering or stopping is waited for."""
        deadline = time.monotonic() + _TIMEOUT_S
        while (server := postmaster(self._folder)) and server.is_running():
            if server.status == "ready":
                sockets = self._folder if server.socket_dir == WORKING_FOLDER else server.socket_dir
                return make_conninfo(host=str(sockets), port=server.port, user="postgres", dbname="postgres")
            if time.monotonic() > deadline:
                raise TimeoutError(f"it is still {server.status or 'starting'} after {_TIMEOUT_S} s")
            time.sleep(_POLL_S)
        return None

    def _launch(self) -> str:
        programs, sockets = Programs(self._folder), self._socket_folder()
        self._remove_stale_locks(sockets)
        if sockets == self._folder and not programs.can_reach(sockets):
            sockets = programs.folder_name
        # PostgreSQL uses the last -D. The first shows `ps`, and `postmaster`, whose server this is.
        options = ["-D", self._folder, "-D", programs.folder_name, "-h", "", "-k", sockets]
        _control(programs, "start", "--log=log", "-o", shlex.join(map(str, options)))
        if url := self._attach():
            return url
        raise subprocess.SubprocessError("it stopped at once")

    def _socket_folder(self) -> Path:
        """The data folder if a connection string can name it. It never changes, so that clients can reconnect."""
        name = str(self._folder)
        if name.isprintable() and "," not in name and len(os.fsencode(name)) <= _LONGEST_SOCKET_FOLDER:
            return self._folder
        spare, owner = self._spare_socket_folder, self._folder.stat().st_uid
        with suppress(FileExistsError):
            spare.mkdir(mode=0o700)
        if spare.is_symlink() or spare.stat().st_uid not in (owner, os.geteuid()):
            raise PermissionError(f"{spare}, the folder for its socket, belongs to another user")
        os.chown(spare, owner, -1, follow_symlinks=False)
        return spare

    @property
    def _spare_socket_folder(self) -> Path:
        return Path("/tmp", f"windstream-socket-{hashlib.sha256(bytes(self._folder)).hexdigest()[:16]}")

    def _remove_stale_locks(self, sockets: Path) -> None:
        """After a power cut, PostgreSQL refuses a lock file that is empty, or whose process id is in use again."""
        last = postmaster(self._folder)
        # Any other postmaster.pid stays: PostgreSQL uses it to check that no backend of the old server lives.
        if last is not None and (not last.pid or last.pid_held_by_other):
            (self._folder / "postmaster.pid").unlink()
        for lock in sockets.glob(".s.PGSQL.*.lock"):
            lock.unlink()

    def _check_version(self) -> None:
        file = self._folder / "PG_VERSION"
        if not file.exists() or file.read_bytes().strip() != b"%d" % POSTGRES_VERSION:
            raise WindstreamError(f"{self._folder} is not a PostgreSQL {POSTGRES_VERSION} data folder")

    def _cause(self, error: Exception) -> str:
        if isinstance(error, OSError):
            return str(error)
        log = self._folder / "log"
        text = (
            log.read_text(errors="replace") if log.exists() else str(getattr(error, "stderr", None) or error)
        )
        lines = text.strip().splitlines()[-20:]
        faults = [line for line in lines if any(word in line for word in ("FATAL", "PANIC", "error"))]
        return (faults or lines or ["no reason given"])[-1].replace(str(WORKING_FOLDER), str(self._folder))


def _control(programs: Programs, *arguments: str) -> None:
    programs.run("pg_ctl", "--wait", f"--timeout={_TIMEOUT_S}", *arguments)
