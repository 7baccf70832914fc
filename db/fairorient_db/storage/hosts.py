"""One host at a time for a SQLite file.

SQLite's log works through memory that its users share, so two hosts that reach one file over a network corrupt it.
Locks cannot be trusted there either, and the host that serves the file takes it for a local one. So on any file
system, whoever has the store open keeps a *mark* beside it fresh, and nobody opens it past the mark of another host.
Each makes its own mark before it looks for others, so two never both go on.
"""

import contextlib
import functools
import glob
import os
import secrets
import socket
import threading
import time
import weakref
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote

from fairorient_db.errors import StoreError

_RENEWAL_SECONDS = 5
_STALE_SECONDS = 60
_NETWORK_KINDS = ("nfs", "cifs", "smb", "afs", "lustre", "gpfs", "beegfs", "ceph", "gluster", "panfs", "9p", "fuse.")


class Host(NamedTuple):
    name: str
    #: Names the running kernel, which the containers of a machine share. Empty where the system does not tell.
    boot: str


def this_host() -> Host:
    boot = ""
    with contextlib.suppress(OSError):
        boot = Path("/proc/sys/kernel/random/boot_id").read_text()[:8]
    return Host(name=socket.gethostname()[:64], boot=boot)


@functools.cache
def machine() -> str:
    """Equal for processes that see each other's ids. Containers may share a host name, but not that namespace."""
    parts = [socket.gethostname()]
    with contextlib.suppress(OSError):
        parts += [Path("/proc/sys/kernel/random/boot_id").read_text().strip(), os.readlink("/proc/self/ns/pid")]
    return " ".join(parts)


def is_known_dead(its_machine: str, pid: int) -> bool:
    """Known at once for a process of this machine, so that a killed `run` resumes without waiting for its leases."""
    import psutil

    try:
        return its_machine == machine() and psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return isinstance(error, psutil.NoSuchProcess)


class Mark:
    """Raises StoreError if another host has the store open."""

    def __init__(self, store: Path) -> None:
        self._store = store.resolve()
        self._host = this_host()
        self._prefix = f"{self._store.name}-host@"
        name = f"{self._prefix}{quote(self._host.name, safe='')}@{self._host.boot}@{secrets.token_hex(4)}"
        own = self._store.with_name(name)
        ended = threading.Event()
        # Keeps a renewal from bringing the mark back. It is reentrant, since the collector may run in that thread.
        lock = threading.RLock()
        self._finalizer = weakref.finalize(self, _remove, own, ended, lock, os.getpid())
        _touch(own)
        # Marks are dated by the file server, whose clock may differ from ours.
        if rival := self._rival(now=_date(own) or time.time()):
            self.remove()
            raise StoreError(
                f"the store {store} is in use on the host {rival.name}, and SQLite is corrupted when two hosts share "
                "it over a network file system. Work on that host, give this one its own FAIRORIENT_HOME, or share a "
                f"Postgres through FAIRORIENT_DATABASE_URL. If its process was killed, wait {_STALE_SECONDS} s"
            )
        threading.Thread(target=_keep_fresh, args=(own, ended, lock), name="host mark", daemon=True).start()

    def remove(self) -> None:
        """That also happens when it is collected, and at exit."""
        self._finalizer()

    def _rival(self, now: float) -> Host | None:
        for mark in self._store.parent.glob(f"{glob.escape(self._prefix)}*@*@*"):
            name, boot, _ = mark.name.removeprefix(self._prefix).rsplit("@", 2)
            host = Host(name=unquote(name), boot=boot)
            if now - (_date(mark) or 0) > _STALE_SECONDS:
                with contextlib.suppress(OSError):
                    mark.unlink()
            elif not self._shares_memory_with(host):
                return host
        return None

    def _shares_memory_with(self, other: Host) -> bool:
        """Containers of one machine do, unless each may have mounted the file system for itself."""
        if other == self._host:
            return True
        return other.boot == self._host.boot != "" and not _is_on_a_network(self._store)


def _is_on_a_network(path: Path) -> bool:
    import psutil

    kinds = {Path(mount.mountpoint): mount.fstype for mount in psutil.disk_partitions(all=True)}
    return next((kinds[folder] for folder in path.parents if folder in kinds), "").startswith(_NETWORK_KINDS)


def _date(mark: Path) -> float | None:
    """NFS answers a `stat` from its cache, which an `open` renews."""
    with contextlib.suppress(OSError):
        mark.open("rb").close()
    try:
        return mark.stat().st_mtime
    except OSError:
        return None


def _touch(mark: Path) -> None:
    """In a folder that is full or not ours, SQLite has the better error."""
    with contextlib.suppress(OSError):
        mark.touch()


def _keep_fresh(mark: Path, ended: threading.Event, lock: threading.RLock) -> None:
    while not ended.wait(_RENEWAL_SECONDS):
        with lock:
            if not ended.is_set():
                _touch(mark)


def _remove(mark: Path, ended: threading.Event, lock: threading.RLock, owner: int) -> None:
    """A forked child leaves its parent's mark alone."""
    if os.getpid() == owner:
        ended.set()
        with lock, contextlib.suppress(OSError):
            mark.unlink()
