"""What a keeper tells its Celery worker. It goes by the environment, where other users cannot read passwords."""

import json
import os
from typing import NamedTuple

_VARIABLE = "FAIRORIENT_WORKER_ORDERS"

#: What a keeper may later write to its Celery's standard input: start one more process, and connect to the broker anew.
GROW = b"+"
RECONNECT = b"r"


class Orders(NamedTuple):
    worker: str
    processes: int
    database_url: str
    broker_url: str
    store_id: int
    queue: str
    #: Holds the slots.
    folder: str = ""

    def environment(self) -> dict[str, str]:
        # Celery's own variables would override the broker, and NumPy's threads only compete with the pool.
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("CELERY_")}
        return {"OPENBLAS_NUM_THREADS": "1", **inherited, "C_FORCE_ROOT": "1", _VARIABLE: json.dumps(self)}

    @classmethod
    def from_environment(cls) -> "Orders":
        return cls(*json.loads(os.environ[_VARIABLE]))


def process_name(worker: str, pid: int) -> str:
    """Unique among all processes of all machines."""
    return f"{worker}/{pid}"
