#!/usr/bin/env python3
"""How the first page of a query and a batch's status grow with the store, and the memory of a full export.

    python scripts/bench_queries.py [--results 1000000] [--postgres]

Two stores are filled, one ten times the other, with seeded results that are invented rather than solved. Each is
served by `fairorient up`. The two are asked in turn, and each time is the median of the turns.
"""

import argparse
import contextlib
import os
import statistics
import sys
import time
from pathlib import Path

import httpx
import psutil

from fairorient_db.options import questions_for

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from fairorient.model.findings import Findings
from fairorient_db.results.queries import Query
from fairorient_db.results.selection import Selection
from tests.service import fresh_service
from tests.serving import start_up
from tests.stores import drain, tiny
from tests.varied import invented

PAGE, TURNS = 100, 21
QUERIES = {
    "no filter": {},
    "EFX, none exists": {"fairness": "efx", "exists": "no"},
    "the same, smallest first, with edges": {"fairness": "efx", "exists": "no", "sort": "m", "edges": True},
    "status failed": {"status": "failed"},
    "no match": {"status": "memout"},
    "charity 2 to 3": {"min_charity": 2, "max_charity": 3},
    "charity 10 or more": {"min_charity": 10},
    "method, n and width": {"method": "treewidth", "max_n": 5, "min_width": 3},
    "slowest first": {"fairness": "ef", "sort": "-seconds"},
    "the slowest thousandth": {"min_seconds": 0.996},
    "metadata, common": {"meta": "family=tree"},
    "metadata, one in 500": {"meta": "k=7"},
    "metadata range": {"meta": "k>=450", "exists": "yes"},
    "metadata, one instance": {"meta": "number=4321"},
    "instance name, which has no index": {"name": "tiny4321"},
}


def outcome(job):
    """As in real batches, EFX fails seldom, and not on the smallest instances."""
    made = invented(job)
    if job.question.fairness == "efx" and (job.m < 12 or job.id % 3000 > 1):
        return made._replace(status="solved", findings=Findings(0, "u" * job.m), error=None)
    return made


def fill(store, results):
    """A small batch comes first, as in a store that has been in use."""

    def labelled(count):
        for number, instance in enumerate(tiny(count, seed=1)):
            instance.metadata = {"family": ("tree", "grid", "ring")[number % 3], "k": number % 500, "number": number}
            yield instance

    store.submit("earlier", tiny(results // 50, seed=2))
    store.submit("b", labelled(results // 2), questions_for(("ef", "efx")))
    drain(store, outcome)
    assert store.status("b")["done"]


def medians(calls):
    times = [[] for _ in calls]
    for _ in range(TURNS):
        for call, taken in zip(calls, times, strict=True):
            began = time.perf_counter()
            call()
            taken.append(time.perf_counter() - began)
    return [1000 * statistics.median(taken) for taken in times]


def compare(label, services, path, parameters, direct):
    over_http = medians([lambda s=s: s.http.get(path, params=parameters).raise_for_status() for s in services])
    in_process = medians([lambda s=s: direct(s.store) for s in services])
    cells = (f"{small:8.1f}{large:8.1f}{large / small:7.2f}" for small, large in (over_http, in_process))
    print(f"{label:<38}{'   '.join(cells)}", flush=True)


def export(service, total, *flags):
    """The peak memory of the command on the store, and then that of the server for the same export."""
    began = time.perf_counter()
    command = service.start("results", "--batch", "b", *flags, "-o", os.devnull)
    peak = peak_of(psutil.Process(command.pid), lambda: command.poll() is None and not time.sleep(0.02))
    command.finish()
    seconds = time.perf_counter() - began
    service.set(url=service.http.base_url)
    command = service.start("results", "--batch", "b", *flags, "-o", os.devnull)
    served = peak_of(psutil.Process(service.up.pid), lambda: command.poll() is None and not time.sleep(0.02))
    command.finish()
    service.set(url="")
    print(f"{' '.join(flags):<38}{total / seconds:10,.0f}{peak:12.0f}{served:11.0f}", flush=True)


def peak_of(process, going):
    peak = 0
    while going():
        with contextlib.suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
    return peak / 2**20


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--results", type=int, default=1_000_000, help="in the larger store")
    parser.add_argument("--postgres", action="store_true", help="instead of SQLite")
    parser.add_argument("--no-exports", action="store_true")
    options = parser.parse_args()
    sizes = options.results // 10, options.results
    with contextlib.ExitStack() as stack:
        services = [stack.enter_context(fresh_service(options.postgres)) for _ in sizes]
        for service, size in zip(services, sizes, strict=True):
            fill(service.store, size)
            service.up = start_up(service, "--workers", 0, "--no-flower")
            service.http = stack.enter_context(httpx.Client(base_url=service.up.url, trust_env=False, timeout=600))
        print(f"{'Postgres' if options.postgres else 'SQLite'}: ms with {sizes[0]:,} and {sizes[1]:,} results")
        print(f"{f'first page of {PAGE}':<38}{'over HTTP':>16}{'ratio':>7}   {'in process':>16}{'ratio':>7}")
        for label, filters in QUERIES.items():
            asked = filters | {"limit": PAGE}
            query = Query.of(**asked)
            path = "/v1/batches/b/results"
            compare(label, services, path, asked, lambda store, q=query: list(Selection(store.database, ["b"], q)))
        compare("status of the batch", services, "/v1/batches/b", {}, lambda store: store.status("b"))
        if not options.no_exports:
            print(f"\n{'full export':<38}{'results/s':>10}{'command MB':>12}{'server MB':>11}")
            for flags in (["jsonl", "--edges"], ["csv"], ["parquet"]):
                export(services[1], sizes[1], "--format", *flags)


if __name__ == "__main__":
    main()
