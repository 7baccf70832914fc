#!/usr/bin/env python3
"""Export and import a large batch, and see that its results are equal afterwards and that memory stays bounded.

`run` solves tiny instances into a SQLite store. The batch then travels to Postgres and from there to a second SQLite
store. That is done at a tenth of the size and at the whole, and the largest process of each command is compared.
"""

import argparse
import hashlib
import os
import re
import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from bench_service import write

from fairorient_db.urls import sqlite_url
from tests.service import FAIRORIENT, Service, fresh_service

# Only a result's id differs between stores.
_ID = re.compile(rb'^\{"id":\d+,')


def measured(service: Service, url: str, *arguments: object) -> tuple[float, float]:
    """The CPU seconds and the most megabytes of one command."""
    service.set(database_url=url)
    command = service.start(*arguments)
    _, status, usage = os.wait4(command.pid, 0)
    assert status == 0, command.err
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 2**10


def digest_of_results(service: Service, url: str) -> tuple[int, str]:
    """Of all that `results` prints, with the orientations and the instances."""
    service.set(database_url=url)
    digest = hashlib.sha256()
    count = 0
    command = [*FAIRORIENT, "results", "--batch", "b", "--edges", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=service.environment) as process:
        for line in process.stdout:
            digest.update(_ID.sub(b"", line))
            count += 1
    assert process.returncode == 0
    return count, digest.hexdigest()


def travel(count: int, workers: int) -> dict[str, float]:
    """Returns the megabytes of each step."""
    with fresh_service(postgres=True) as service:
        first, second = (sqlite_url(service.folder / f"{name}.sqlite") for name in ("first", "second"))
        postgres = service.store.url
        archive = service.folder / "b.zip"
        instances = write(service.folder / "tiny.jsonl", count, seed=1)
        measured(service, first, "run", instances, "--batch", "b", "--workers", workers)
        steps = {
            "export from SQLite": (first, "export", "--batch", "b", "-o", archive),
            "import into Postgres": (postgres, "import", archive),
            "export from Postgres": (postgres, "export", "--batch", "b", "-o", archive),
            "import into SQLite": (second, "import", archive),
        }
        megabytes = {}
        for step, arguments in steps.items():
            began = time.monotonic()
            cpu, megabytes[step] = measured(service, *arguments)
            seconds = time.monotonic() - began
            print(
                f"{count:,} results, {step}: {seconds:.0f} s, {cpu:.0f} s of CPU, {megabytes[step]:.0f} MB", flush=True
            )
        found = {digest_of_results(service, url) for url in (first, postgres, second)}
        assert len(found) == 1 and found.pop()[0] == count, "the results differ"
        print(
            f"{count:,} results are equal in all three stores; the archive has {archive.stat().st_size / 2**20:.0f} MB"
        )
    return megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--results", type=int, default=1_000_000)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    small = travel(options.results // 10, options.workers)
    large = travel(options.results, options.workers)
    for step in small:
        print(f"{step}: ten times the results take {large[step] / small[step]:.2f} times the memory")


if __name__ == "__main__":
    main()
