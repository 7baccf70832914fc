"""The HTTP service for tests and scripts: as the real command, or as its server in a thread of this process."""

import contextlib
import os
import re
import sys
from pathlib import Path

import httpx

from fairorient import jsontext
from fairorient_api.local import Local
from fairorient_api.web.app import make_app
from fairorient_api.web.server import bound, reachable, serving, url_of
from fairorient_api.web.settings import WebSettings
from tests.waiting import wait_for


def start_up(service, *flags):
    """`fairorient up` on free ports. The command has `url` and `flower`, as it printed them."""
    command = service.start("up", "--port", 0, "--flower-port", 0, *flags)
    wait_for(lambda: "Ctrl-C" in command.out or command.poll() is not None)
    assert command.poll() is None, command.err
    command.url, command.flower = [*re.findall(r"http://\S+", command.out), None][:2]
    return command


def on_path(service):
    """Its commands find the `fairorient` and the `python` of this environment."""
    service.environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


@contextlib.contextmanager
def served(database_url, folder, port=0, **settings):
    """An httpx client, with `url` and `store`, of a service that has no broker and no worker."""
    with Local(database_url) as store, bound("127.0.0.1", port, None, "") as listener:
        app = make_app(store, f"redis+socket://{folder}/no-broker", WebSettings(**settings))
        url = url_of(*reachable(listener))
        with serving(app, listener), httpx.Client(base_url=url, trust_env=False, timeout=120) as http:
            http.url, http.store = url, store
            yield http


def body(instances):
    return b"".join(jsontext.dumps(instance.record()) + b"\n" for instance in instances)


def lines(response):
    return [jsontext.loads(line) for line in response.raise_for_status().content.splitlines()]
