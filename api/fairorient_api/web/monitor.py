"""Flower, behind the API's rule of admission. Its own leaves `/metrics` open and knows nothing of DNS rebinding.

It only shows: the store decides what runs, so Flower's controls would be undone or do harm.
"""

import asyncio
import logging
import os
import socket
from typing import Any

from flower import urls as flower_urls
from flower.app import Flower
from flower.options import options
from tornado import httpserver, ioloop, web

from fairorient_api.web import admission
from fairorient_api.web.flower_process import guarding_variable
from fairorient_db import urls
from fairorient_worker.messages import make_app

_MOST_TASKS = 10_000


class _Refused(web.RequestHandler):
    def initialize(self, refusal: admission.Refusal) -> None:
        self._refusal = refusal

    def check_xsrf_cookie(self) -> None:
        pass

    def prepare(self) -> None:
        self.set_status(self._refusal.status)
        self.set_header("Content-Type", "text/plain")
        if self._refusal.status == 401:
            self.set_header("WWW-Authenticate", admission.CHALLENGES[0])
        self.finish(self._refusal.message)


class _Guarded(Flower):
    password: str | None

    @property
    def workers(self) -> Any:
        """For a broker on a socket, Celery reports the whole URL as its host name, password included."""
        for worker in super().workers.values():
            broker = worker.get("stats", {}).get("broker")
            if isinstance(broker, dict):
                broker["hostname"] = urls.shown(str(broker.get("hostname")))
        return super().workers

    def meet_newcomers(self) -> None:
        """By itself Flower asks only at its start what the workers are and which queues they serve."""
        workers = self.events.state.workers.items()
        if any(worker.alive and "active_queues" not in self.workers.get(name, ()) for name, worker in workers):
            self.update_workers()

    def find_handler(self, request: Any, **more: Any) -> Any:
        refusal = admission.refusal(request.method, request.headers, self.password, guarding_variable())
        if refusal is None and request.method != "GET" and request.path != "/tasks/datatable":
            refusal = admission.Refusal(403, "Flower only shows here; use `fairorient cancel` and `retry`")
        if refusal is None or (refusal.status == 401 and request.path == "/healthcheck"):
            return super().find_handler(request, **more)
        return self.get_handler_delegate(request, _Refused, {"refusal": refusal})


def serve_flower(listener: socket.socket, broker_url: str, password: str | None) -> None:
    """Until interrupted."""
    # Flower sees no authentication of its own, and would close its JSON routes.
    os.environ["FLOWER_UNAUTHENTICATED_API"] = "true"
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    options.max_tasks, options.purge_offline_workers, options.read_only = _MOST_TASKS, 600, True
    options.tasks_columns = "name,kwargs,state,result,received,runtime,worker"
    asyncio.set_event_loop(asyncio.new_event_loop())
    flower = _Guarded(capp=make_app(broker_url), options=options, **flower_urls.settings)
    flower.password = password
    listener.setblocking(False)
    listener.listen()
    httpserver.HTTPServer(flower, max_body_size=2**20).add_sockets([listener])
    ioloop.PeriodicCallback(flower.meet_newcomers, 1000).start()
    # It warns whenever no worker is up yet.
    logging.getLogger("flower.inspector").setLevel(logging.ERROR)
    try:
        flower.start()
    finally:
        flower.stop()
