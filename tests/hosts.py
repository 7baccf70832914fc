"""Separate hosts on one machine: network namespaces around a router that can drop packets without a word.

They have no link to the machine's own network, and go away with the last process in them.
"""

import contextlib
import ctypes
import os
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

# A network and a host name of its own, by their names under /proc and their flags for unshare.
_KINDS = {"net": 0x40000000, "uts": 0x04000000}
_libc = ctypes.CDLL(None, use_errno=True)

#: All hosts are in it. It is set aside for testing networks.
SUBNET = "198.18.0.0/16"


def _checked(status):
    if status:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _own_namespaces():
    return {kind: os.open(f"/proc/thread-self/ns/{kind}", os.O_RDONLY) for kind in _KINDS}


def _new_namespaces(name):
    """For a thread that ends afterwards."""
    _checked(_libc.unshare(sum(_KINDS.values())))
    socket.sethostname(name)
    return _own_namespaces()


def _enter(namespaces):
    for kind, descriptor in namespaces.items():
        _checked(_libc.setns(descriptor, _KINDS[kind]))


def _ip_command():
    return shutil.which("ip", path=f"{os.environ['PATH']}:/usr/sbin:/sbin")


class Host:
    def __init__(self, name, address=None):
        self.name = name
        self.address = address
        with ThreadPoolExecutor(1) as thread:
            self._namespaces = thread.submit(_new_namespaces, name).result()
        self.path = f"/proc/{os.getpid()}/fd/{self._namespaces['net']}"

    @contextlib.contextmanager
    def entered(self):
        """The sockets, threads and processes that this thread makes meanwhile are the host's for good."""
        before = _own_namespaces()
        try:
            _enter(self._namespaces)
            yield
        finally:
            _enter(before)
            for descriptor in before.values():
                os.close(descriptor)

    def ip(self, *commands):
        with self.entered():
            subprocess.run([_ip_command(), "-batch", "-"], input="\n".join(commands), text=True, check=True)

    def close(self):
        for descriptor in self._namespaces.values():
            os.close(descriptor)


class Network:
    """A context manager. `hosts` has a host for each name."""

    def __init__(self, names):
        self._router = Host("router")
        self._rules = []
        self.hosts = {}
        with self._router.entered(), open("/proc/sys/net/ipv4/ip_forward", "w") as setting:
            setting.write("1")
        for number, name in enumerate(names, 1):
            host = self.hosts[name] = Host(name, f"198.18.{number}.2")
            gateway = f"198.18.{number}.1"
            self._router.ip(
                f"link add name port{number} type veth peer name wire netns {host.path}",
                f"address add {gateway}/24 dev port{number}",
                f"link set dev port{number} up",
            )
            host.ip(
                "link set dev lo up",
                f"address add {host.address}/24 dev wire",
                "link set dev wire up",
                f"route add {SUBNET} via {gateway}",
            )

    def drop(self, ways):
        """From now on, all packets from the first host of each pair to the second. Nobody is told."""
        rules = [f"from {self.hosts[source].address} to {self.hosts[target].address}" for source, target in ways]
        self._router.ip(*(f"rule add {rule} blackhole" for rule in rules))
        self._rules += rules

    def heal(self):
        self._router.ip(*(f"rule del {rule} blackhole" for rule in self._rules))
        self._rules = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for host in (self._router, *self.hosts.values()):
            host.close()


def both_ways(one, other):
    return [(one, other), (other, one)]


def why_no_hosts():
    """None where they can be made."""
    if sys.platform != "linux" or _ip_command() is None:
        return "separate hosts need Linux and iproute2"
    try:
        with Network(["one", "other"]) as network:
            network.drop([("one", "other")])
    except (OSError, subprocess.CalledProcessError) as error:
        return f"network namespaces cannot be made here, which takes root: {error}"
    return None
