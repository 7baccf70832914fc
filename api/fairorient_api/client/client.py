"""Submit to a service, wait, and ask for results."""

import contextlib
import os
import time
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self
from urllib.parse import quote

import msgspec

from fairorient import Certificate, Decomposition, InputError, Instance, jsontext
from fairorient.model.question import Question
from fairorient.model.question_lists import questions_for, words_of
from fairorient_api import exports
from fairorient_api.client.portions import Portion, items_of, portions_of
from fairorient_api.client.records import record_of, rows_of
from fairorient_api.client.transport import AllRejected, Transport
from fairorient_api.exports import tables
from fairorient_api.exports.files import save
from fairorient_api.protocol import COUNT_HEADER, Health, checked_secret, secret
from fairorient_api.text import printable
from fairorient_db.options import Options
from fairorient_db.records import BatchStatus, Bounds, Imported, JobEntry, JobStatus, Receipt, WorkerStatus
from fairorient_db.results.queries import Export, Filters, Grouping, Plotting, Query, Record
from fairorient_worker.errors import ServiceError

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

#: The name of a batch, several names, or None for all batches.
Batches = str | Sequence[str] | None


class LimitWarning(UserWarning):
    """A limit does not hold as it was given."""


class Client:
    """`url` and `token` default to FAIRORIENT_URL and FAIRORIENT_TOKEN, and the URL then to that of a plain `up`.

    `patience` is how many seconds a call waits for a service that is restarting. Threads may share a client.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, patience: float = 60) -> None:
        url = url or os.environ.get("FAIRORIENT_URL") or "http://127.0.0.1:8000"
        self._http = Transport(url, checked_secret("the token", token) or secret("FAIRORIENT_TOKEN"), patience)

    def close(self) -> None:
        """Let go of the connections."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Client of {self._http.shown}>"

    def submit(
        self,
        batch: str,
        instances: Any,
        *,
        fairness: str | Sequence[str] = "ef",
        goal: str | Sequence[str] = "charity",
        method: str = "auto",
        owners: str = "ends",
        fixed: Mapping[int, Hashable] | None = None,
        values: Iterable[Any] | None = None,
        symmetric: bool = False,
        signed: bool = False,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
        threads: int = 1,
        seed: int = 0,
        decomposition: Decomposition | None = None,
        fresh: bool = False,
        prove: bool = False,
        priority: int | None = None,
    ) -> Receipt:
        """Add instances to a batch. Submitting the same again adds nothing.

        Args:
            batch: Its name. It is made if it is new.
            instances: A path, or any number of Instances, networkx graphs or native dicts.
            fairness, goal: One or several; each instance gets a job for each pair of them.
            signed: Allow negative values, which are chores.
            fresh: Solve again, whatever answer is stored.
            prove: Certify each answer, and check the certificate.
            priority: Higher goes first.

        The other arguments are those of `fairorient.solve`.

        Returns:
            A receipt. What cannot be used is listed in its `rejected`; if that is all, it raises InputError.
            Its `notes` say how files were read.

        Example:
            >>> Client().submit("k4", networkx.complete_graph(4), goal="sweep", values=[0, 1])  # doctest: +SKIP
            <Receipt of batch 'k4': 1 new, 0 reused, 0 rejected>
        """
        if isinstance(values, Iterator):
            values = list(values)
        questions = questions_for(fairness, goal, method, values, symmetric, owners, fixed, signed=signed)
        options = Options.of(
            time_limit, memory_limit, threads=threads, seed=seed, decomposition=decomposition, fresh=fresh, prove=prove
        )
        whole = Receipt(batch)
        notes: list[str] = []
        for receipt in self.submit_portions(batch, items_of(instances, signed, notes), questions, options, priority):
            whole.extend(receipt)
        whole.notes[:0] = notes
        if not whole.new and not whole.reused:
            raise InputError("no instance could be submitted" + "".join(f": {e}" for _, e in whole.rejected[:1]))
        return whole

    def wait(self, batch: str, *, timeout: float | None = None, progress: bool = True) -> BatchStatus:
        """Until nothing is queued or running. Returns the batch's status.

        Args:
            batch: Its name.
            timeout: Seconds after which it raises TimeoutError, while the batch goes on.
            progress: Show a progress bar.

        Example:
            >>> Client().wait("k4")["counts"]["solved"]  # doctest: +SKIP
            1
        """
        from fairorient_api.progress import BatchProgress

        began = time.monotonic()
        with BatchProgress() if progress else contextlib.nullcontext() as bar:
            while not (status := self.status(batch))["done"]:
                if bar:
                    bar.update(status)
                waited = time.monotonic() - began
                if timeout is not None and waited >= timeout:
                    raise TimeoutError(f"batch {batch!r} is not done after {timeout:g} s")
                time.sleep(min(0.5, 0.02 + waited / 10))
        return status

    def results(self, batch: Batches = None, **query: Any) -> Iterator[Record]:
        """The results so far, streamed, each as a dict. If they break off, it raises.

        Args:
            batch: A name, several, or None for all batches.
            query: Filters, order and pages, as docs/queries.md lists them.

        Example:
            >>> smallest = list(Client().results("sweep", exists=False, sort="m", limit=3))  # doctest: +SKIP
        """
        return (record_of(line) for line in self._lines("/v1/results", _parameters(batch, Query.of(**query))))

    def summary(self, batch: Batches = None, **grouping: Any) -> list[dict[str, Any]]:
        """A row for each group and question: its counts, the share that exists with its interval, and its times.

        Args:
            batch: A name, several, or None for all batches.
            grouping: The fields to group `by`, and the filters of `results`.

        Example:
            >>> Client().summary("sweep", by=["fairness", "n"])  # doctest: +SKIP
        """
        return rows_of(self._http.call("GET", "/v1/summary", _parameters(batch, Grouping.of(**grouping))), "groups")

    def plot(self, batch: Batches = None, *, measure: str = "share", **grouping: Any) -> "Figure":
        """A summary as a matplotlib figure, with a line for each question. A notebook shows it.

        Args:
            batch: A name, several, or None for all batches.
            measure: `share` for the share that exists, or `charity` or `value` for their means.
            grouping: The fields to group `by`, of which the first runs along the axis, and the filters of `results`.

        Example:
            >>> Client().plot("sweep", by="m").savefig("sweep.pdf")  # doctest: +SKIP
        """
        from fairorient_api.exports.plots import plot

        asked = Plotting.of(measure=measure, **grouping)
        return plot(self.summary(batch, **grouping), asked.by, asked.measure)

    def dataframe(self, batch: Batches = None, *, per_edge: bool = False, **query: Any) -> "pandas.DataFrame":
        """A row for each result, with a column `meta.KEY` for each key of the metadata.

        Args:
            batch: A name, several, or None for all batches.
            per_edge: A row for each edge instead.
            query: Filters, order and pages, as docs/queries.md lists them.

        Example:
            >>> Client().dataframe("sweep").groupby("n")["charity"].max()  # doctest: +SKIP
        """
        from fairorient_api.client.frames import edge_frame, result_frame

        export = Export.of(**query, per_edge=per_edge)
        records = self.results(batch, **query | ({"edges": True, "orientation": True} if per_edge else {}))
        return (
            edge_frame(tables.edge_rows(records, unoriented=export.edges))
            if per_edge
            else result_frame(records, export)
        )

    def export(self, batch: Batches, path: str | os.PathLike[str], *, format: str | None = None, **query: Any) -> None:
        """Write results to a file, which appears only when it is complete.

        Args:
            batch: A name, several, or None for all batches.
            path: The file.
            format: `jsonl`, `csv` or `parquet`. By default, as the file's ending says.
            query: As for `results`, and `per_edge`.

        Example:
            >>> Client().export("sweep", "failing.csv", exists=False)  # doctest: +SKIP
        """
        save(self.blocks(batch, Export.of(**query, format=format or exports.format_of(os.fspath(path)))), path)

    def export_batch(self, batch: str, path: str | os.PathLike[str]) -> None:
        """Write a batch to one file, with its instances, questions, limits, results and certificates.

        Args:
            batch: Its name.
            path: The ZIP archive, which appears only when it is complete.

        Example:
            >>> Client().export_batch("sweep", "sweep.zip")  # doctest: +SKIP
        """
        save(self.archive_blocks(batch), path)

    def import_batch(self, path: str | os.PathLike[str], batch: str | None = None) -> Imported:
        """Take in an exported batch, once its orientations and certificates are checked. Doing it again adds nothing.

        Args:
            path: The archive.
            batch: By default, the name that it had.

        Returns:
            Its `name`, and how many `jobs` the archive has and how many were `added`. Of those, how many are
            `queued`, have `certificates`, and are `unproved`.

        Example:
            >>> Client().import_batch("sweep.zip", "from-ann")["added"]  # doctest: +SKIP
        """
        filename = printable(os.path.basename(path))[:255]
        with open(path, "rb") as file:
            parameters = {"name": None if batch is None else _named(batch), "filename": filename}
            return self._json("POST", "/v1/import", parameters, file)

    def batches(self) -> list[BatchStatus]:
        """The status of every batch."""
        return list(self._paged("/v1/batches", "batches"))

    def status(self, batch: str) -> BatchStatus:
        """A batch's counts, and the progress of its long jobs."""
        return self._json("GET", _path(batch))

    def jobs(self, batch: str) -> Iterator[JobEntry]:
        """The id, name, question and status of each job, queued ones included."""
        return self._paged(f"{_path(batch)}/jobs", "jobs")

    def job(self, job: int) -> JobStatus:
        """One job by its id, with its result if it has one."""
        return record_of(self._http.call("GET", _path(job=job)))

    def instance(self, job: int) -> Instance:
        """The instance of a job, by the job's id."""
        return Instance.from_dict(jsontext.loads(self._http.call("GET", f"{_path(job=job)}/instance")), signed=True)

    def bounds(self, job: int) -> list[Bounds]:
        """What was known of the job after so many seconds of solving, ending with what is known now."""
        return rows_of(self._http.call("GET", f"{_path(job=job)}/bounds"), "bounds")

    def figure(self, job: int, format: str = "svg", *, show: str | None = None) -> str:
        """A picture of a job, as text.

        Args:
            job: Its id.
            format: `svg` or `tikz`.
            show: `result` or `obstruction`. By default the result, unless it is too large.

        Example:
            >>> pathlib.Path("why.tex").write_text(Client().figure(7, "tikz", show="obstruction"))  # doctest: +SKIP
        """
        return self._http.call("GET", f"{_path(job=job)}/figure", {"format": format, "show": show}).decode()

    def workers(self) -> list[WorkerStatus]:
        """The workers that are up."""
        return self._json("GET", "/v1/workers")["workers"]

    def health(self) -> Health:
        """Whether the database, the broker and the workers are there."""
        return self._json("GET", "/healthz")

    def cancel(self, batch: str | None = None, job: int | None = None) -> int:
        """Stop what is queued or running, and keep its bounds. Returns how many jobs.

        Args:
            batch: All jobs of this batch, or
            job: the job with this id.

        Example:
            >>> Client().cancel("sweep")  # doctest: +SKIP
        """
        return self._json("POST", f"{_path(batch, job)}/cancel")["cancelled"]

    def retry(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Queue again what failed, was cancelled or ran out of budget. Returns how many jobs.

        Args:
            batch: All jobs of this batch, or
            job: the job with this id.
            time_limit, memory_limit: As for `fairorient.solve`. One that is not given stays as it was.

        Example:
            >>> Client().retry("sweep", time_limit=600)  # doctest: +SKIP
        """
        return self._with_limits(f"{_path(batch, job)}/retry", time_limit, memory_limit)["retried"]

    def set_limits(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Change the limits of queued and running jobs, which go on where they are. Returns how many jobs.

        Args:
            batch: All jobs of this batch, or
            job: the job with this id.
            time_limit, memory_limit: As for `fairorient.solve`. `math.inf` lifts one, and None leaves it.

        Example:
            >>> Client().set_limits(job=7, time_limit=math.inf)  # doctest: +SKIP
        """
        return self._with_limits(f"{_path(batch, job)}/limits", time_limit, memory_limit)["changed"]

    def certify(
        self,
        batch: str | None = None,
        job: int | None = None,
        *,
        time_limit: float | None = None,
        memory_limit: float | str | None = None,
    ) -> int:
        """Have the workers certify what is not certified yet. Returns how many jobs `wait` now waits for.

        Args:
            batch: All jobs of this batch, or
            job: the job with this id.
            time_limit, memory_limit: As for `fairorient.solve`. One that is not given stays as it was.

        Example:
            >>> Client().certify("sweep")  # doctest: +SKIP
        """
        return self._with_limits(f"{_path(batch, job)}/certify", time_limit, memory_limit)["queued"]

    def certificate(self, job: int) -> Certificate:
        """The certificate of the job with this id. Raises NotFound, with the cause, if it has none.

        Example:
            >>> fairorient.check(Client().certificate(7))  # doctest: +SKIP
        """
        return Certificate(jsontext.loads(self.certificate_text(job)))

    def certificates(self, batch: Batches = None, **filters: Any) -> Iterator[Certificate]:
        """The certificates of the results that match, streamed.

        Args:
            batch: A name, several, or None for all batches.
            filters: Those of `results`.

        Example:
            >>> all(map(fairorient.check, Client().certificates("sweep", exists=False)))  # doctest: +SKIP
        """
        return (Certificate(jsontext.loads(line)) for line in self.certificate_texts(batch, Filters.of(**filters)))

    def delete(self, batch: str | None = None, job: int | None = None) -> int:
        """Remove jobs with their results. Returns how many.

        Args:
            batch: All jobs of this batch, or
            job: the job with this id.

        Example:
            >>> Client().delete("sweep")  # doctest: +SKIP
        """
        return self._json("DELETE", _path(batch, job))["deleted"]

    # What follows serves the command line, as the same calls on a store do, and is not public.

    def submit_portions(
        self,
        batch: str,
        items: Iterable[Instance | InputError],
        questions: Sequence[Question],
        options: Options,
        priority: int | None,
    ) -> Iterator[Receipt]:
        parameters = {"name": _named(batch), "priority": priority, **_asking(questions, options)}
        head = []
        if (decomposition := options.decomposition) is not None:
            head.append(jsontext.dumps({"bags": list(map(list, decomposition.bags)), "tree": decomposition.tree}))
        for each in portions_of(items):
            yield self._send(head, each, parameters) if each.lines else Receipt(batch, rejected=each.rejected)

    def blocks(self, batch: Batches, export: Export) -> Iterator[bytes]:
        with self._http.download("/v1/results", _parameters(batch, export)) as response:
            yield from response.iter_bytes()

    def archive_blocks(self, batch: str) -> Iterator[bytes]:
        with self._http.download(f"{_path(batch)}/export", {}) as response:
            yield from response.iter_bytes()

    def certificate_text(self, job: int) -> bytes:
        return self._http.call("GET", f"{_path(job=job)}/certificate")

    def certificate_texts(self, batch: Batches, filters: Filters) -> Iterator[bytes]:
        return self._lines("/v1/certificates", _parameters(batch, filters))

    def _send(self, head: list[bytes], sent: Portion, parameters: dict[str, Any]) -> Receipt:
        if sent.signed:
            parameters = parameters | {"signed": True}
        try:
            answer = self._json("POST", "/v1/batches", parameters, b"\n".join(head + sent.lines))
            causes = _causes(answer["errors"])
        except AllRejected as refusal:
            answer = {"new": [], "reused": [], "added": 0}
            causes = dict.fromkeys(range(len(sent.lines)), refusal.cause) | _causes(refusal.errors)
        rejected = dict(sent.rejected)
        for line, cause in causes.items():
            position, name = sent.places[line]
            rejected[position] = InputError(cause, name)
        return Receipt(
            name=parameters["name"],
            new=[sent.places[line][0] for line in answer["new"]],
            reused=[sent.places[line][0] for line in answer["reused"]],
            rejected=sorted(rejected.items()),
            added=answer["added"],
            notes=answer.get("notes", []),
        )

    def _with_limits(self, path: str, time_limit: float | None, memory_limit: float | str | None) -> Any:
        answer = self._json("POST", path, {"time_limit": time_limit, "memory_limit": _size(memory_limit)})
        for note in answer.get("notes", ()):
            warnings.warn(note, LimitWarning, stacklevel=3)
        return answer

    def _json(self, *request: Any) -> Any:
        try:
            return msgspec.json.decode(self._http.call(*request))
        except msgspec.DecodeError:
            raise ServiceError(f"{self._http.shown} does not answer as a fairorient service does") from None

    def _paged(self, path: str, key: str) -> Iterator[Any]:
        after = 0
        while after is not None:
            page = self._json("GET", path, {"after": after, "limit": 1000})
            yield from page[key]
            after = page["next"]

    def _lines(self, path: str, parameters: dict[str, Any]) -> Iterator[bytes]:
        with self._http.download(path, parameters) as response:
            # Only a line feed ends a line; httpx would also split at characters that names may hold.
            missing = int(response.headers.get(COUNT_HEADER, -1))
            unfinished: list[bytes] = []
            for block in response.iter_bytes():
                *lines, rest = block.split(b"\n")
                for line in lines:
                    yield b"".join([*unfinished, line, b"\n"])
                    missing, unfinished = missing - 1, []
                unfinished.append(rest)
        if missing:
            raise ServiceError(f"the results from {self._http.shown} are not complete; ask again")


def _asking(questions: Sequence[Question], options: Options) -> dict[str, Any]:
    """As parameters. Those at their default are left out, since an older service may not know them."""
    return {
        **words_of(questions),
        "read_with": options.reading,
        "time_limit": options.time_limit,
        "memory_limit": _size(options.memory_limit),
        "threads": options.threads if options.threads > 1 else None,
        "seed": options.seed or None,
        "prove": options.prove or None,
        "fresh": options.fresh or None,
        "decomposition": options.decomposition is not None or None,
    }


def _causes(rejections: list[dict[str, Any]]) -> dict[int, str]:
    """By position. A service of the first release sends only the whole message."""
    return {each["position"]: each.get("cause", each["message"]) for each in rejections}


def _named(batch: str) -> str:
    """An empty name would count as none, which stands for all batches, and dots would change the path."""
    if not isinstance(batch, str) or not batch.strip() or not batch.isprintable() or batch in (".", ".."):
        raise InputError(f"{batch!r} cannot name a batch")
    return batch


def _path(batch: str | None = None, job: int | None = None) -> str:
    if (batch is None) == (job is None):
        raise InputError("name either a batch or a job")
    return f"/v1/jobs/{job:d}" if batch is None else f"/v1/batches/{quote(_named(batch), safe='')}"


def _parameters(batch: Batches, query: Filters) -> dict[str, Any]:
    names = [batch] if isinstance(batch, str) else batch or []
    return {"batch": list(map(_named, names))} | query.model_dump(exclude_defaults=True)


def _size(limit: float | str | None) -> str | None:
    return limit if limit is None or isinstance(limit, str) else f"{limit:f}"
