"""The store as its users see it. It needs no broker and no worker, and may be shared by threads."""

from collections.abc import Iterable, Iterator
from typing import Self

from fairorient import InputError, Instance
from fairorient_db import control, ledger, reporting, submitting, urls
from fairorient_db.database import Database
from fairorient_db.errors import NotFound, StoreError
from fairorient_db.migrating import migrate
from fairorient_db.records import BatchStatus, JobStatus, Questions, Receipt, WorkerStatus, checked_limits


class Store:
    """Opens the store at `url`, by default the one that the environment names, and migrates it if it is older.

    `patience` is how many seconds a call waits for a database that is locked or restarting.
    """

    def __init__(self, url: str | None = None, *, create: bool = True, patience: float = 60) -> None:
        self.database = Database(url or urls.database_url(), patience)
        path = self.database.path
        try:
            if path and not path.exists():
                if not create:
                    raise NotFound(f"there is no store at {path}; `fairorient run` makes one, or set FAIRORIENT_HOME")
                path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StoreError(f"cannot make the store {path}: {error.strerror}") from None
        #: The schema revision that the store had when it was opened; None if it was new.
        self.found_revision = migrate(self.database)

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(
        self,
        batch: str,
        items: Iterable[Instance | InputError],
        questions: Questions | None = None,
        priority: int | None = None,
    ) -> Receipt:
        """Add jobs to a batch, which comes to be with its first instance. An `InputError` is a rejected position."""
        whole = Receipt(batch)
        for part in self.submit_slices(batch, items, questions, priority):
            whole.extend(part)
        return whole

    def submit_slices(
        self,
        batch: str,
        items: Iterable[Instance | InputError],
        questions: Questions | None = None,
        priority: int | None = None,
        *,
        resume: bool = False,
    ) -> Iterator[Receipt]:
        """As `submit` in constant memory, with a receipt for each slice once it is stored.

        With `resume`, the jobs that the batch already has for these items go through `control.resume`.
        """
        return submitting.submit(self.database, batch, items, questions or Questions(), priority, resume)

    def batches(self) -> list[BatchStatus]:
        return self.database.read(reporting.all_batches)

    def status(self, batch: str) -> BatchStatus:
        return self.database.read(reporting.named_batch, batch)

    def job(self, job: int) -> JobStatus:
        return self.database.read(reporting.job_status, job)

    def instance(self, job: int) -> Instance:
        return self.database.read(reporting.instance_of, job)

    def workers(self) -> list[WorkerStatus]:
        return self.database.read(reporting.live_workers)

    def cancel(self, batch: str | None = None, job: int | None = None) -> int:
        batch_id = self.batch_id(batch, job)
        if job is None:
            return control.cancel_batch(self.database, batch_id)
        return self.database.write(control.cancel_job, job)

    def retry(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Queue again what failed, was cancelled or ran out of budget. A limit that is not given stays as it was."""
        return control.retry(self.database, self.batch_id(batch, job), job, *checked_limits(time_limit, memory_limit))

    def delete(self, batch: str | None = None, job: int | None = None) -> int:
        batch_id = self.batch_id(batch, job)
        if job is None:
            return control.delete_batch(self.database, batch_id)
        return self.database.write(control.delete_job, job)

    def batch_id(self, batch: str | None = None, job: int | None = None) -> int:
        if batch is not None and job is None:
            return int(self.database.read(ledger.find_batch, batch).id)
        if job is not None and batch is None:
            return int(self.database.read(ledger.find_job, job).batch_id)
        raise InputError("name either a batch or a job")
