"""The store as its users see it. It needs no broker and no worker, and may be shared by threads."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self

from fairorient import InputError, Instance, Result
from fairorient.model.question import Question
from fairorient_db import urls
from fairorient_db.errors import NotFound, StoreError
from fairorient_db.options import Options, changed_limits
from fairorient_db.queue import certification, control, retries, submission
from fairorient_db.queue.portions import Submission
from fairorient_db.readers import Readers
from fairorient_db.records import BatchStatus, Bounds, Imported, JobEntry, JobStatus, Receipt, WorkerStatus, overruled
from fairorient_db.results.certificates import Certificates, certificate_of
from fairorient_db.results.status import (
    all_batches,
    answers,
    bounds_of,
    instance_of,
    job_and_result,
    live_workers,
    named_batch,
)
from fairorient_db.storage import space
from fairorient_db.storage.batches import find_batch, find_job
from fairorient_db.storage.database import Database
from fairorient_db.storage.hosts import Mark
from fairorient_db.storage.requirements import check_sqlite
from fairorient_db.storage.upgrade import migrate

# Queries are pydantic models, which a worker has no need to import.
if TYPE_CHECKING:
    from fairorient.formats import ReadOptions
    from fairorient_db.results.overviews import CertificateCounts, Vocabulary
    from fairorient_db.results.queries import Filters, Grouping, Query
    from fairorient_db.results.selection import Selection
    from fairorient_db.results.summaries import Cell

_EF = (Question(),)
_DEFAULTS = Options()


class Store:
    """Opens the store at `url`, by default the one that the environment names, and migrates it if it is older.

    `patience` is how many seconds a call waits for a database that is locked or restarting.
    """

    def __init__(self, url: str | None = None, *, create: bool = True, patience: float = 60) -> None:
        self.database = Database(url or urls.database_url(), patience)
        with contextlib.ExitStack() as cleanup:
            if path := self.database.path:
                cleanup.callback(_open_file(path, create).remove)
            cleanup.callback(self.database.close)
            #: The schema revision that the store had when it was opened; None if it was new.
            self.found_revision = migrate(self.database)
            self._cleanup = cleanup.pop_all()

    @property
    def url(self) -> str:
        return self.database.url

    @property
    def shown(self) -> str:
        """Where it is, with no password."""
        return self.database.shown

    def close(self) -> None:
        self.database.close()
        self._cleanup.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(
        self,
        batch: str,
        items: Iterable[Instance | InputError],
        questions: Sequence[Question] = _EF,
        options: Options = _DEFAULTS,
        priority: int | None = None,
    ) -> Receipt:
        """Add jobs to a batch, which comes to be with its first instance. An `InputError` is a rejected position."""
        whole = Receipt(batch)
        for receipt in self.submit_portions(batch, items, questions, options, priority):
            whole.extend(receipt)
        return whole

    def submit_portions(
        self,
        batch: str,
        items: Iterable[submission.Item],
        questions: Sequence[Question] = _EF,
        options: Options = _DEFAULTS,
        priority: int | None = None,
        *,
        resume: bool = False,
        readers: Readers | None = None,
    ) -> Iterator[Receipt]:
        """As `submit` in constant memory, with a receipt for each portion once it is stored.

        With `resume`, the jobs that the batch already has for these items go through `retries.resume`. Items may
        be `Block`s, which go to the `readers`.
        """
        asked = Submission(batch, tuple(dict.fromkeys(questions)), options, priority=priority, resume=resume)
        yield from submission.submit(self.database, asked, items, readers or Readers())
        limits = {"time_limit": options.time_limit, "memory_limit": options.memory_limit}
        if notes := overruled(self.workers(), limits):
            yield Receipt(batch, notes=notes)

    def batches(self) -> list[BatchStatus]:
        return self.database.read(all_batches)

    def status(self, batch: str) -> BatchStatus:
        return self.database.read(named_batch, batch)

    def job(self, job: int) -> JobStatus:
        return self.job_and_result(job)[0]

    def job_and_result(self, job: int) -> tuple[JobStatus, Result]:
        """As of one moment. The result has its instance and its whole question."""
        return self.database.read(job_and_result, job)

    def bounds(self, job: int) -> list[Bounds]:
        """The job's bounds over its solving time since it was submitted, retries included."""
        return self.database.read(bounds_of, job)

    def instance(self, job: int) -> Instance:
        return self.database.read(instance_of, job)

    def workers(self, *, patient: bool = True) -> list[WorkerStatus]:
        """Unless `patient`, it raises StoreError at once where other calls wait for a database that is restarting."""
        if patient:
            return self.database.read(live_workers)
        with self.database.reading() as connection:
            return live_workers(connection)

    def batch_page(self, after: int, limit: int, *, newest_first: bool = False) -> tuple[list[BatchStatus], int | None]:
        """A page of batches, and the `after` of the next page if there is one."""
        from fairorient_db.results import pages

        return self.database.read(pages.batch_page, after, limit, newest_first=newest_first)

    def job_page(
        self, batch: str, after: int, limit: int, *, unfinished: bool = False
    ) -> tuple[list[JobEntry], int | None]:
        """A page of a batch's jobs, and the `after` of the next page if there is one."""
        from fairorient_db.results import pages

        return self.database.read(pages.job_page, batch, after, limit, unfinished=unfinished)

    def select(self, batches: Sequence[str], query: "Query") -> "Selection":
        """The results that match. Here and in `summarise`, no names stand for all batches."""
        from fairorient_db.results.selection import Selection

        return Selection(self.database, batches, query)

    def summarise(self, batches: Sequence[str], grouping: "Grouping") -> list[dict[str, Any]]:
        from fairorient_db.results.summaries import summarise

        return self.database.read(summarise, batches, grouping)

    def census(self, batch: str, filters: "Filters") -> list["Cell"]:
        """The counts behind a batch's charts."""
        from fairorient_db.results.summaries import census

        return self.database.read(census, batch, filters)

    def vocabulary(self, batch: str) -> "Vocabulary":
        """What its results can be filtered and grouped by."""
        from fairorient_db.results.overviews import vocabulary

        return self.database.read(vocabulary, batch)

    def questions(self, ids: Sequence[int]) -> dict[int, str]:
        """The key of the question of each of these jobs."""
        from fairorient_db.results.overviews import questions_of

        return self.database.read(questions_of, ids)

    def certificate_counts(self, batch: str) -> "CertificateCounts":
        from fairorient_db.results.overviews import certificate_counts

        return self.database.read(certificate_counts, batch)

    def answers(self, batch: str, statuses: tuple[str, ...], most: int) -> list[tuple[int, Result]]:
        """The first jobs that ended in one of these ways, with enough of their results to put them in words."""
        return self.database.read(answers, batch, statuses, most)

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
        return retries.retry(self.database, self.batch_id(batch, job), job, changed_limits(time_limit, memory_limit))

    def set_limits(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Of queued and running jobs, which go on where they are. An infinite limit is lifted, and None stays."""
        limits = changed_limits(time_limit, memory_limit)
        if not limits:
            raise InputError("give a time limit, a memory limit or both")
        return retries.set_limits(self.database, self.batch_id(batch, job), job, limits)

    def certify(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Have the workers certify what is not certified yet. A limit that is not given stays as it was."""
        limits = changed_limits(time_limit, memory_limit)
        return certification.certify(self.database, self.batch_id(batch, job), job, limits)

    def certificate_text(self, job: int) -> bytes:
        """As a line of JSON. Raises NotFound, with the cause, if the job has none."""
        return self.database.read(certificate_of, job)

    def select_certificates(self, batches: Sequence[str], filters: "Filters") -> Certificates:
        """Those of the results that match."""
        from fairorient_db.results.queries import Filters, Query

        query = Query.of(**filters.model_dump(include=set(Filters.model_fields)), orientation=False)
        return Certificates(self.database, self.select(batches, query).ids)

    def delete(self, batch: str | None = None, job: int | None = None) -> int:
        batch_id = self.batch_id(batch, job)
        if job is None:
            deleted = control.delete_batch(self.database, batch_id)
        else:
            deleted = control.delete_job(self.database, job)
        space.give_back(self.database, deleted)
        return deleted

    def archive_blocks(self, batch: str) -> Iterator[bytes]:
        """The batch as a ZIP archive, in constant memory."""
        from fairorient_db.archives.exporting import Export

        return iter(Export(self.database, batch))

    def import_archive(self, file: IO[bytes], filename: str, batch: str | None, limits: "ReadOptions") -> Imported:
        """Raises InputError, with nothing changed, unless the archive is whole and all that it holds is verified."""
        from fairorient_db.archives import importing
        from fairorient_db.archives.reading import Archive

        archive = Archive(file, filename, limits)
        return importing.store(self.database, archive, importing.verified_name(archive, batch))

    def batch_id(self, batch: str | None = None, job: int | None = None) -> int:
        if batch is not None and job is None:
            return int(self.database.read(find_batch, batch).id)
        if job is not None and batch is None:
            return int(self.database.read(find_job, job).batch_id)
        raise InputError("name either a batch or a job")


def _open_file(path: Path, create: bool) -> Mark:
    check_sqlite()
    try:
        if not path.exists():
            if not create:
                raise NotFound(f"there is no store at {path}; `fairorient run` makes one, or set FAIRORIENT_HOME")
            path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreError(f"cannot make the store {path}: {error.strerror}") from None
    return Mark(path)
