"""`run` and the commands that control a batch, as a user calls them."""

import json
import signal
from pathlib import Path

import pytest

from fairorient import Instance
from fairorient_api.cli.batch_names import default_name
from fairorient_api.cli.main import main
from fairorient_db.queue.outcomes import Outcome
from tests import referee
from tests.service import PASSWORD, naughty, sqlite_only
from tests.stores import count, drain, take_pack, tiny

TRAPS = Path(__file__).parents[1] / "cases" / "traps.jsonl"
STEINER = Path(__file__).parents[3] / "shared" / "data" / "steiner" / "instance013.gr"
BOTH = "--fairness", "ef", "--fairness", "efx"


@pytest.fixture
def call(store, monkeypatch, capsys):
    """A command in this process. Returns its exit status and all that it printed."""
    monkeypatch.setenv("FAIRORIENT_DATABASE_URL", store.database.url)

    def called(*arguments):
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, arguments)))
        return ended.value.code, "".join(capsys.readouterr())

    return called


def test_run_answers_rightly_leaves_no_process_and_adds_nothing_again(service):
    if service.store.database.path:
        del service.environment["FAIRORIENT_DATABASE_URL"]
    first = service.call("run", TRAPS, *BOTH, "--workers", 2)
    assert not first.family()
    assert "18 solved" in first.out and "fairorient results --batch traps-" in first.out
    again = service.call("run", TRAPS, *BOTH, "--json")
    cases = {case["name"]: case for case in referee.read_lines(TRAPS)}
    results = [json.loads(line) for line in again.out.splitlines()]
    assert [referee.fault(cases[each["name"]], each, each["fairness"], "charity") for each in results] == [None] * 18
    assert (count(service.store, "batches"), count(service.store, "jobs")) == (1, 18)


def test_seed_threads_and_decomposition_reach_the_jobs(call, store, tmp_path):
    (tmp_path / "path.gr").write_text("p tw 3 2\n1 2\n2 3\n")
    (tmp_path / "path.td").write_text("s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n")
    submit = "submit", tmp_path / "path.gr", "--batch", "b", "--td", tmp_path / "path.td", "--threads", 2
    assert call(*submit, "--seed", 7)[0] == 0
    assert "keep their own" in call(*submit, "--seed", 8)[1]
    options = take_pack(store).jobs[0].options
    assert (options.seed, options.threads, len(options.decomposition.bags)) == (7, 2, 2)


@sqlite_only
@pytest.mark.skipif(not STEINER.exists(), reason="needs ../shared")
def test_steiner_instance_has_its_known_charity(service):
    service.call("run", STEINER, *BOTH, "--workers", 2)
    assert [(row.status, row.charity) for row, _ in service.results()] == [("solved", 1873), ("solved", 1)]


@sqlite_only
def test_ctrl_c_keeps_what_is_solved_and_the_batch_is_finished_by_name(service):
    service.hold()
    run = service.start("run", service.file([*tiny(3), naughty("hold")]), "--batch", "b", "--workers", 1)
    service.wait_event("hold")
    run.signal_all(signal.SIGINT)
    assert "the same command finishes the rest" in run.finish(130).err
    assert service.counts() == {"solved": 3, "queued": 1}
    assert not run.family() and not service.store.workers()
    service.release()
    service.call("run", "--batch", "b", "--workers", 1)
    service.assert_right(4)


@sqlite_only
def test_bad_line_and_refused_method_are_named_while_the_rest_goes_on(service):
    path = service.folder / "mixed.jsonl"
    path.write_text(
        '{"edges": [[1, 2]]}\n{"edges": [[1, 2, -3]]}\n{"name": "\\u001b[2J", "edges": [[1, 2, 5, 3], [2, 3]]}\n'
    )
    with path.open("rb") as lines:
        run = service.start("run", "-", "--method", "binary", "--workers", 1, stdin=lines).finish(1)
    assert "line 2" in run.err and "negative" in run.err
    assert "1 solved, 1 failed" in run.out and "\x1b" not in run.out
    assert "binary" in service.store.job(2)["error"]


@sqlite_only
def test_submission_is_kept_when_the_broker_never_answers(service):
    service.broker().kill_all()
    run = service.call("run", service.file(tiny(3)), "--batch", "b", "--workers", 1, status=2)
    assert "does not answer" in run.err and PASSWORD not in run.err + (service.home / "logs/workers.log").read_text()
    assert service.counts() == {"queued": 3}


@sqlite_only
@pytest.mark.parametrize("arguments", [["missing.jsonl"], [], ["--batch", "unknown"], [TRAPS, "--batch", "a\nb"]])
def test_wrong_call_starts_nothing(service, arguments):
    service.call("run", *arguments, status=2)
    assert not (service.home / "broker").exists()


def test_default_name_follows_content_and_questions(tmp_path):
    path = tmp_path / "my roads.v2.csv"
    path.write_text("a")
    name = default_name([str(path)], "ef")
    assert name.startswith("my-roads-")
    path.write_text("a")
    assert default_name([str(path)], "ef") == name != default_name([str(path)], "efx")
    folder = default_name([str(tmp_path)], "ef")
    path.write_text("b")
    assert default_name([str(path)], "ef") != name and default_name([str(tmp_path)], "ef") != folder


def test_status_cancel_retry_and_delete(store, call):
    store.submit("it's", [Instance.from_edges([(0, 1)], name="\x1b[31m"), *tiny(2)])
    assert "3 queued" in call("status", "--batch", "it's")[1]
    assert call("cancel", 1) == (0, "cancelled 1 job\n")
    drain(store, lambda job: Outcome("timeout"))
    counts = json.loads(call("status", "--batch", "it's", "--json")[1])["counts"]
    assert (counts["cancelled"], counts["timeout"]) == (1, 2)
    assert "retried 3 jobs" in call("retry", "--batch", "it's", "--time-limit", 7, "--memory-limit", "2G")[1]
    assert json.loads(call("status", "--job", 2, "--json")[1])["memory_limit"] == 2048
    assert "\\x1b[31m" in call("status", 1)[1]
    assert "0 of 1 process busy" in call("status")[1]
    assert call("delete")[0] == call("delete", 1, "--batch", "it's")[0] == call("cancel", 99)[0] == 2
    assert call("delete", "--batch", "it's", "--json") == (0, '{"deleted":3}\n')
    assert "is up to date" in call("migrate")[1]
