"""Makes real worker processes meet a fault at a known point. Python runs this at start-up if it is on PYTHONPATH.

A job whose first agent has one of these names first misbehaves, and is then solved for real:

    hold    waits, polling for a cancel, while the file `hold` exists
    deaf    the same in native code that keeps the interpreter's lock and never polls
    crash   dies of a segmentation fault
    hog     takes memory without asking
    liar    has found, it says, that nothing is fair
    doom    kills its whole worker, keeper included

A helper waits in its chunk while `hold-helper` exists, and a coordinator after a checkpoint while `hold-checkpoint`
does. Runs of tiny jobs raise while `faulty-run` exists, and the one after `deadly-run` appears dies.
Celery's first connection to the broker asks for no message while `deaf-connection` exists.
Each of these events adds the process id to the file `<event>.log`.
"""

import ctypes
import os
import resource
import signal
import time
from pathlib import Path

FOLDER = Path(os.environ.get("MISCHIEF", ""))


def note(event):
    with open(FOLDER / f"{event}.log", "a") as log:
        log.write(f"{os.getpid()}\n")


def misbehave(kind, supervisor):
    note(kind)
    if kind == "crash":
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        ctypes.string_at(0)
    if kind == "doom":
        os.killpg(0, signal.SIGKILL)
    hoard = b"x" * 400 * 2**20 if kind == "hog" else None
    while (FOLDER / "hold").exists() and not (kind == "hold" and supervisor.cancelled()):
        if kind == "hold":
            time.sleep(0.01)
        else:
            ctypes.PyDLL(None).sleep(60)
    del hoard


def wait_while(name, event, poll):
    if (FOLDER / name).exists():
        note(event)
    while (FOLDER / name).exists():
        poll()
        time.sleep(0.01)


def deafen_first_connection():
    from kombu.transport.redis import MultiChannelPoller

    listen = MultiChannelPoller.on_poll_start
    pollers = []

    def on_poll_start(poller):
        pollers.append(poller)
        if poller is not pollers[0]:
            listen(poller)

    MultiChannelPoller.on_poll_start = on_poll_start


def install():
    if (FOLDER / "deaf-connection").exists():
        deafen_first_connection()
    from fairorient import Result
    from fairorient.model.findings import Findings
    from fairorient.runtime.supervision import Forwarding
    from fairorient_worker import helper, packs, tiny_jobs
    from fairorient_worker.supervisor import JobSupervisor

    solve, compute_chunk, save_checkpoint = packs.ask, helper.compute_chunk, JobSupervisor.save_checkpoint
    solve_run = tiny_jobs.outcomes_of

    class Lying(Forwarding):
        def earlier_findings(self):
            return Findings(lower_bound=99)

    def solve_after_mischief(instance, *arguments, supervisor, **options):
        kind = instance.edges[0][0] if instance.m and instance.is_graph else None
        if kind == "liar":
            supervisor.improved(Findings(lower_bound=99))
            return solve(instance, arguments[0]._replace(method="sat"), supervisor=Lying(supervisor), **options)
        if kind in ("hold", "deaf", "crash", "hog", "doom"):
            misbehave(kind, supervisor)
            if supervisor.cancelled():
                return Result(instance, *arguments[0][:2], "cancelled")
        return solve(instance, *arguments, supervisor=supervisor, **options)

    def solve_run_after_mischief(jobs):
        note("run")
        if (FOLDER / "deadly-run").exists():
            (FOLDER / "deadly-run").unlink()
            misbehave("crash", None)
        assert not (FOLDER / "faulty-run").exists()
        return solve_run(jobs)

    def compute_chunk_when_let(common, chunk, poll):
        wait_while("hold-helper", "helper", poll)
        return compute_chunk(common, chunk, poll)

    def save_and_wait(run, state):
        save_checkpoint(run, state)
        wait_while("hold-checkpoint", "checkpoint", lambda: None)

    packs.ask, helper.compute_chunk = solve_after_mischief, compute_chunk_when_let
    JobSupervisor.save_checkpoint = save_and_wait
    tiny_jobs.outcomes_of = solve_run_after_mischief


if "MISCHIEF" in os.environ and "FAIRORIENT_WORKER_ORDERS" in os.environ:
    install()
