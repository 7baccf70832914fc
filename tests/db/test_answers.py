"""What a stored answer holds, and when it is reused."""

import random
from decimal import Decimal
from fractions import Fraction

import pytest
from sqlalchemy import select, update
from sqlalchemy.exc import IntegrityError

from fairorient import Instance
from fairorient.model.decomposition import Decomposition
from fairorient.model.editions import EDITION
from fairorient.model.findings import Findings
from fairorient.model.goals import GOALS
from fairorient.model.question import Question
from fairorient_db.errors import Overtaken
from fairorient_db.options import Options, questions_for
from fairorient_db.queue import findings, leases, reuse
from fairorient_db.queue.jobs import findings_columns
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.storage import exact
from fairorient_db.storage.schema import queue, results
from tests.stores import assert_consistent, count, drain, rows, take_pack, tiny

EDGE = Instance.from_edges([(0, 1)])
HUGE = 7**6000


def numbers():
    rng = random.Random(1)
    found = [0, 1, -1, 15, 16, 2**64, HUGE, HUGE + 1, -HUGE, -HUGE - 1, Fraction(HUGE, 3), Fraction(1, HUGE)]
    found += [Decimal("0.1"), Decimal("-0.10000000000000000000000000000000001"), Decimal("1E-30")]
    found += [Fraction(rng.randint(-300, 300), rng.randint(1, 40)) for _ in range(200)]
    return list(dict.fromkeys(found))


def test_sort_keys_order_numbers_and_give_them_back():
    assert sorted(numbers(), key=exact.sort_key) == sorted(numbers())
    assert all(exact.from_sort_key("".join(exact.sort_key(value))) == value for value in numbers())
    assert exact.sort_key(Decimal("2.50")) == exact.sort_key(Fraction(5, 2))


def test_values_are_stored_exactly_and_sort_in_the_database(store):
    values = numbers()

    def details(job):
        return {"value": values[job - 1], "payments": [["1/3", values[job - 1]]]}

    store.submit("b", tiny(len(values)), questions_for("ef", "subsidy"))
    drain(store, lambda job: Outcome("solved", Findings(details=details(job.id))))
    found = rows(store, select(results).order_by(results.c.value_head, results.c.value_tail))
    assert [exact.number_of(row.value) for row in found] == sorted(values)
    assert all(exact.load_details(row.details) == details(row.job_id) for row in found)
    store.submit("copy", tiny(len(values)), questions_for("ef", "subsidy"))
    assert store.job(len(values) + 7)["value"] == HUGE


@pytest.mark.parametrize("goal", GOALS)
def test_question_and_options_reach_the_worker(store, goal):
    values = [-1, Decimal("0.5"), "1/3"] if GOALS[goal].takes_values else None
    question = Question.of("ef", goal, "auto", values, symmetric=values is not None, signed=True)
    options = Options.of(5, "1G", threads=2, seed=7, decomposition=Decomposition([[0, 1]], []), prove=True)
    chores = Instance.from_edges([(0, 1, 2 if GOALS[goal].is_for_goods else -2, 3)], signed=True)
    assert store.submit("b", [chores, *tiny(1)], [question], options).rejected[0][0] == 1
    [job] = take_pack(store).jobs
    assert (job.question, job.options) == (question, options)
    assert Instance.from_content(job.content.encode()).edges == chores.edges


def test_fresh_solves_again_in_any_batch(store):
    store.submit("first", [EDGE])
    drain(store)
    store.submit("copy", [EDGE])
    for batch in ("second", "copy"):
        store.submit(batch, [EDGE], options=Options(fresh=True))
        assert store.status(batch)["counts"]["queued"] == 1
    drain(store)
    assert [(batch["counts"]["solved"], batch["reused"]) for batch in store.batches()] == [(1, 0)] * 3
    assert_consistent(store)


def test_fresh_job_forgets_what_its_running_attempt_has_found(store):
    store.submit("b", [EDGE])
    running = take_pack(store)
    store.database.write(findings.save, running.lease, 1, Findings(1), [])
    assert store.job(1)["lower_bound"] == 1
    store.submit("b", [EDGE], options=Options(fresh=True))
    assert store.database.write(leases.locked, running.lease) is None
    assert take_pack(store).jobs[0].findings == Findings()


def test_bound_of_another_edition_is_not_built_on(store):
    store.submit("b", [EDGE])
    store.database.write(lambda c: c.execute(update(queue).values(lower_bound=1, sides="-", edition=EDITION - 1)))
    assert take_pack(store).jobs[0].findings == Findings(sides="-")


def test_withdrawn_answer_fails_with_its_copies_and_is_not_reused(store):
    store.submit("first", [EDGE], questions_for(["ef", "efx"]))
    drain(store)
    store.submit("copy", [EDGE])
    answer = store.database.read(reuse.stored_outcomes, [3])[3]
    assert store.database.write(reuse.withdraw, 3, "a proof refutes it", answer) == 2
    assert [store.job(job)["status"] for job in (1, 2, 3)] == ["failed", "solved", "failed"]
    assert (store.job(1)["exists"], store.status("copy")["reused"]) == (None, 0)
    assert store.submit("third", [EDGE]).new == [0]
    assert count(store, "results") == 3
    assert_consistent(store)


def test_foreign_keys_hold_again_after_a_write_in_bulk(store):
    store.submit("b", [EDGE])
    store.database.write_in_bulk(lambda connection: connection.execute(update(queue).values(crashes=1)))
    with pytest.raises((IntegrityError, Overtaken)):
        store.database.write(lambda connection: connection.execute(update(queue).values(lease_id=7)))


def test_withdrawn_answer_is_not_concluded_from_what_its_job_had_saved(store):
    store.submit("b", [EDGE], [Question("efx", "exists")])
    take_pack(store)
    wrong = Findings(lower_bound=1)
    store.database.write(lambda connection: connection.execute(update(queue).values(findings_columns(wrong))))
    store.database.write(reuse.withdraw, 1, "a proof refutes it", Outcome("solved", wrong))
    store.cancel("b")
    assert (store.job(1)["status"], store.job(1)["exists"]) == ("cancelled", None)
