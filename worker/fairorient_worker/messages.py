"""The Celery app, and the messages that wake workers. A message is JSON, and only its lease id is acted on."""

import contextlib
import ssl
import threading
from typing import Any

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError
from redis.exceptions import ClusterCrossSlotError, ClusterError, MovedError, NoPermissionError

from fairorient_db import urls
from fairorient_db.queue import leases, offers
from fairorient_db.queue.offers import Offer, Periods
from fairorient_db.storage.database import Database
from fairorient_worker.broker_urls import CERTIFICATE_ADVICE, broker_settings
from fairorient_worker.errors import ServiceError, UnfitBroker

TASKS = {"pack": "fairorient.solve_pack", "chunks": "fairorient.compute_chunks"}
_BROKER_ERRORS = (OperationalError, RedisError, OSError)
_RIGHTS_ADVICE = (
    "it must have keys, commands and channels, and since Redis 7 a new user has no channels. "
    "Grant them with: ACL SETUSER NAME ~* &* +@all -@dangerous"
)
_CLUSTER_ADVICE = "name a server with `cluster-enabled no`, or use sentinels for failover"
_DATABASE_ADVICE = "name database 0, of a server with `cluster-enabled no`"


def make_app(url: str) -> Celery:
    broker = broker_settings(url)
    app = Celery("fairorient", broker=broker.url, set_as_current=False)
    app.conf.update(
        # These outrank a CELERY_BROKER_URL that is set for another program.
        broker_read_url=broker.url,
        broker_write_url=broker.url,
        broker_use_ssl=broker.tls,
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_publish_retry=False,
        task_default_queue="fairorient",
        # A message is acknowledged on receipt, so no visibility timeout repeats it. The store notices lost work.
        task_acks_late=False,
        worker_disable_prefetch=True,
        worker_prefetch_multiplier=1,
        worker_send_task_events=True,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options=broker.transport,
    )
    return app


def queue_name(store_id: int, worker: str) -> str:
    """Each worker has its own. One whose jobs are suspended has processes to spare, and would take others' work."""
    return f"fairorient.{store_id}.{worker.partition('@')[0]}"


def check_broker(url: str) -> None:
    """Try what Celery will ask of the broker, changing nothing. Raises ServiceError, which may be an UnfitBroker."""
    try:
        with make_app(url) as app, app.connection_for_write() as connection:
            channel = connection.ensure_connection(max_retries=0).default_channel
            # Celery waits on several keys at once, which a cluster refuses unless they happen to share a slot.
            channel.client.exists("fairorient.queue", channel.keyprefix_queue % "fairorient.queue")
            with channel.client.pubsub() as listener:
                listener.psubscribe(f"{channel.keyprefix_fanout}celery.pidbox")
                listener.get_message(timeout=channel.socket_timeout)
    except (*_BROKER_ERRORS, ValueError) as error:
        raise _explained(url, error) from None


def broker_trouble(url: str) -> str | None:
    """Why the broker cannot be used, or None if it can."""
    try:
        check_broker(url)
    except ServiceError as error:
        return str(error)
    return None


def _explained(url: str, error: Exception) -> ServiceError:
    broker = f"the broker {urls.shown(url)}"
    words = urls.without_passwords(str(error), url)
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, NoPermissionError):
            return UnfitBroker(f"the user of {broker} lacks a right that Celery needs ({words}); {_RIGHTS_ADVICE}")
        if isinstance(cause, (ClusterError, ClusterCrossSlotError, MovedError)) or "cluster mode" in str(cause):
            return UnfitBroker(f"{broker} runs in cluster mode, which Celery cannot use; {_CLUSTER_ADVICE}")
        if "DB index is out of range" in str(cause):
            return UnfitBroker(f"{broker} has no database of that number, as in cluster mode; {_DATABASE_ADVICE}")
        if isinstance(cause, ssl.SSLCertVerificationError):
            refusal = f"the certificate of {broker} is refused ({cause.verify_message})"
            return ServiceError(f"{refusal}; {CERTIFICATE_ADVICE}")
        cause = cause.__cause__ or cause.__context__
    return ServiceError(f"{broker} does not answer: {words}")


class Dispatcher:
    """Offers work for idle processes, and sends a message for each offer."""

    def __init__(self, database: Database, url: str, store_id: int, periods: Periods) -> None:
        self._database = database
        self._url = url
        self._periods = periods
        self._app = make_app(url)
        self._connection: Any = None
        self._store_id = store_id
        self._lock = threading.Lock()

    def dispatch(self, worker: str, *, chunks_first: bool = False) -> bool:
        """Whether there was work for an idle process of the worker. Raises ServiceError if the broker is down."""
        if not self._database.read(offers.is_wanted, worker, self._periods):
            return False
        offer = self._database.write(offers.offer, worker, self._periods, chunks_first=chunks_first)
        if offer is not None:
            self.send(worker, offer)
        return offer is not None

    def send(self, worker: str, offer: Offer) -> None:
        """A job that is resumed needs no message, since its keeper reads its lease."""
        if offer.kind not in TASKS:
            return
        try:
            with self._lock:
                self._send(worker, offer)
        except _BROKER_ERRORS as error:
            self.close()
            self._database.write(leases.drop, offer.lease)
            raise _explained(self._url, error) from None

    def ping(self) -> None:
        """Raises ServiceError if the broker is out of reach."""
        try:
            with self._lock:
                self._connected().default_channel.client.ping()
        except _BROKER_ERRORS as error:
            self.close()
            raise _explained(self._url, error) from None

    def remove_queue(self, worker: str) -> None:
        """Of a worker that is gone."""
        name = queue_name(self._store_id, worker)
        with contextlib.suppress(*_BROKER_ERRORS), self._app.connection_for_write() as connection:
            channel = connection.ensure_connection(max_retries=0).default_channel
            channel.client.delete(name, channel.keyprefix_queue % name)

    def _send(self, worker: str, offer: Offer) -> None:
        about: dict[str, Any] = {"batch": offer.batch}
        name = offer.first_name and offer.first_name[:200]
        if offer.size == 1:
            about |= {"job": offer.first_job, "name": name}
        else:
            about |= {"jobs": f"{offer.first_job}-{offer.last_job}", "count": offer.size, "first": name}
        queue = queue_name(self._store_id, worker)
        self._app.send_task(TASKS[offer.kind], (offer.lease,), about, queue=queue, connection=self._connected())

    def _connected(self) -> Any:
        self._connection = self._connection or self._app.connection_for_write()
        return self._connection

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.collect()
