#!/usr/bin/env python3
"""Put jobs, shared joins and time slicing through kills and partitions, and check that none is lost, doubled or wrong.

Two workers, a broker and the database run as real processes. The jobs arrive in waves, and each wave has one fault.

For a kill, long jobs fill every process, and then come small ones of every goal, for which some of the long ones are
suspended. One victim gets SIGKILL while work is under way.

With --partitions, everything runs on separate hosts, which are network namespaces and need root. A partition silently
drops the packets between some hosts, one way or both, during a submission, packs or shared work. Meanwhile another
client keeps using the service. It must never wait more than 45 s, and work must go on within 10 s of the heal.

The seed fixes the jobs, the faults and the delays; the scheduler does the rest. Every orientation is then checked by
the tests' referee, and every answer against a solve in this process.
"""

import argparse
import itertools
import json
import random
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from faults.kills import VICTIMS, Chaos
from faults.partitions import Outcome, Partitions

from fairorient.model.goals import GOALS
from tests.cluster import fresh_cluster
from tests.hosts import why_no_hosts
from tests.service import fresh_service
from tests.stores import tiny
from tests.waiting import wait_for

LARGE_WAVE = 50
MOST_WAIT = 45
MOST_AFTER_HEAL = 10


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--jobs", type=int, default=250_000)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--partitions", type=int, default=0, help="it implies --postgres")
    parser.add_argument("--postgres", action="store_true", help="in place of SQLite, and among the victims")
    parser.add_argument("--goals", nargs="*", choices=GOALS, default=list(GOALS), help="those in the mix")
    parser.add_argument("--length", type=int, default=30, help="of the grids that are the long jobs")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.partitions and (cause := why_no_hosts()):
        parser.error(cause)
    return options


def is_slow(outcome: Outcome) -> bool:
    return outcome.others_waited > MOST_WAIT or outcome.resumed_after > MOST_AFTER_HEAL


def inflict(chaos: Chaos, options: argparse.Namespace) -> list[Outcome]:
    faults = ["kill"] * options.kills + ["partition"] * options.partitions
    chaos.rng.shuffle(faults)
    # Some waves are large enough for full packs.
    weights = [LARGE_WAVE if wave % 8 == 0 else 1 for wave in range(len(faults))]
    small = tiny(options.jobs, options.seed)
    victims = VICTIMS + ["Postgres"] * (chaos.service.server is not None)
    partitions = Partitions(chaos) if options.partitions else None
    outcomes = []
    wave = 0
    # A wave that is solved before its kill does not count, and one more follows.
    while wave < len(faults) or chaos.kills.total() < options.kills:
        share = [chaos.few_goods(f"extra{wave}")]
        if wave < len(faults):
            share = list(itertools.islice(small, max(1, options.jobs * weights[wave] // sum(weights))))
        if wave < len(faults) and faults[wave] == "partition":
            outcomes.append(partitions.wave(share))
            fault = str(outcomes[-1])
            if is_slow(outcomes[-1]):
                print(*(worker.err[-4000:] for worker in chaos.workers), sep="\n", file=sys.stderr)
        else:
            fault = chaos.rng.choice(victims)
            chaos.wave(wave, share, fault)
        wave += 1
        counts = chaos.service.counts
        print(f"wave {wave}: {fault}; {counts('small')}, joins {counts('joins')}", file=sys.stderr)
    return outcomes


def report(outcomes: list[Outcome]) -> list[Outcome]:
    """Returns those in which somebody waited too long."""
    for field in ("activity", "direction"):
        print(f"by {field}: {dict(Counter(getattr(each.partition, field) for each in outcomes).most_common())}")
    lengths = [each.partition.seconds for each in outcomes]
    caught = sum(each.in_transaction for each in outcomes)
    print(f"{len(outcomes)} partitions of {min(lengths):.0f} to {max(lengths):.0f} s, {caught} in an open transaction")
    times = {
        "another client waited": [each.others_waited for each in outcomes],
        "work went on after the heal in": [each.resumed_after for each in outcomes],
        "/healthz answered in": [each.health_seconds for each in outcomes],
    }
    for what, seconds in times.items():
        print(f"{what} at most {max(seconds):.1f} s, and {statistics.median(seconds):.1f} s at the median")
    return [each for each in outcomes if is_slow(each)]


def main() -> None:
    options = parse_options()
    began = time.monotonic()
    with fresh_cluster() if options.partitions else fresh_service(options.postgres) as service:
        # A lease keeps its usual length where it decides how long others wait.
        if not options.partitions:
            service.set(lease_seconds=6)
        chaos = Chaos(service, random.Random(options.seed), options.goals, options.length)
        outcomes = inflict(chaos, options)
        wait_for(chaos.done, 900)
        found = [row for row, _ in service.results()]
        assert sorted((row.name, row.question) for row in found) == sorted(chaos.expected), "a job is lost or doubled"
        service.assert_right(len(found))
        shared = sum(json.loads(row.stats).get("processes", 1) > 1 for row in found)
    print(f"{chaos.kills.total()} kills in {time.monotonic() - began:.0f} s: {dict(chaos.kills.most_common())}")
    print(f"{chaos.while_suspended} of them while a job was suspended; {shared} jobs were shared among processes")
    print(f"{len(found):,} jobs: none lost, doubled or wrong")
    if outcomes and (slow := report(outcomes)):
        sys.exit("\n".join(f"too slow: {each}" for each in slow))
    if not shared or (options.kills and not chaos.while_suspended):
        sys.exit("sharing or time slicing was not put to the test; raise --kills or --length")


if __name__ == "__main__":
    main()
