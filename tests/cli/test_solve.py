import signal
import subprocess
import sys

import pytest

from fairorient import __version__
from tests.commands import fairorient
from tests.files import DATA, needs_data

TRIANGLE = '{"name": "triangle", "edges": [["ann", "bo", 3, 1], ["bo", "cy", 2, 2], ["cy", "ann", 1, 4]]}\n'
COMMAND = [sys.executable, "-m", "fairorient_api"]


def test_json_is_all_that_is_printed_and_any_answer_is_success():
    outcome = fairorient("solve", "-", "--json", "--fairness", "ef", "--fairness", "EFX", stdin="u,v\na,b\n")
    assert outcome.status == 0
    assert [(each["fairness"], each["charity"]) for each in outcome.records] == [("ef", 1), ("efx", 0)]
    assert "worth 1" in outcome.err


def test_rejected_line_makes_it_1_while_the_others_are_solved():
    outcome = fairorient("solve", "-", "--json", stdin=TRIANGLE + '{"edges": [[1, 2, -1]]}\n' + TRIANGLE)
    assert (outcome.status, len(outcome.records)) == (1, 2)
    assert "stdin, line 2: edge 1: value -1 is negative" in outcome.err


def test_method_that_does_not_apply_is_a_failed_result():
    outcome = fairorient("solve", "-", "--json", "--method", "binary", stdin=TRIANGLE.replace("2, 2", "2, 5"))
    (result,) = outcome.records
    assert (outcome.status, result["status"], result["stats"]["m"]) == (1, "failed", 3)
    assert result["error"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["absent.csv"],
        [],
        ["-", "--fairness", "ef9"],
        ["-", "--time-limit", "nan"],
        ["-", "--memory-limit", "lots"],
        ["-", "--format", "pdf"],
        ["-", "--td", "absent.td"],
    ],
)
def test_wrong_call_or_nothing_readable_is_2(arguments):
    outcome = fairorient("solve", *arguments, stdin=TRIANGLE)
    assert (outcome.status, outcome.out) == (2, "")
    assert "error" in outcome.err.lower()


def test_reader_flags_reach_the_reader():
    table = "g;p;q;x;y\n1;a;b;1;0\n2;a;b;1,5;2\n"
    flags = "--split-by g --source-column p --target-column q --value-column x --value-column y --decimal comma"
    outcome = fairorient("solve", "-", "--json", *flags.split(), stdin=table)
    assert [(each["name"], each["orientation"]) for each in outcome.records] == [
        ("stdin:1", ["a"]),
        ("stdin:2", [None]),
    ]


def test_decomposition_is_checked_against_the_graph(tmp_path):
    (td := tmp_path / "path.td").write_text("s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n")
    assert fairorient("solve", "-", "--td", td, stdin="p tw 3 2\n1 2\n2 3\n").status == 0
    refused = fairorient("solve", "-", "--td", td, stdin="p tw 3 2\n1 2\n1 3\n")
    assert (refused.status, refused.out) == (2, "")
    assert "no bag holds both ends" in refused.err


def test_names_cannot_steer_the_terminal():
    outcome = fairorient("solve", "-", stdin='{"name": "\\u001b[2J", "edges": [["[red]\\n", 1]]}\n')
    assert "\x1b" not in outcome.out
    assert "[red]\\n-1" in outcome.out


def test_alike_notes_are_counted_not_repeated(tmp_path):
    for number in range(9):
        (tmp_path / f"{number}.gr").write_text("p tw 2 1\n1 2\n")
    assert fairorient("solve", tmp_path).err.splitlines()[5:] == ["note: 4 more notes say the same of other files"]


def test_version():
    assert fairorient("--version").out == f"fairorient {__version__}\n"


def test_solve_imports_nothing_of_the_service():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", "-"]
    ran = subprocess.run(command, input=TRIANGLE, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in ran.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"sqlalchemy", "celery", "fastapi", "networkx", "openpyxl", "matplotlib", "rich"}


@pytest.mark.parametrize("status", [130, 141])
def test_ctrl_c_and_a_closed_pipe_end_it_without_a_traceback(status):
    command = [*COMMAND, "generate", "tree", "--count", "100000000"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=_interruptible
    ) as process:
        process.stdout.readline()
        if status == 130:
            process.send_signal(signal.SIGINT)
            process.stdout.read()
        process.stdout.close()
        assert process.stderr.read().strip() in (b"", b"interrupted")
        assert process.wait() == status


def _interruptible():
    """A shell starts background jobs with SIGINT ignored, and children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@needs_data
@pytest.mark.parametrize(("name", "m"), [("scigrid_de_lines.csv", 852), ("borders.json", 316)])
def test_public_file_solves_in_one_command(name, m):
    outcome = fairorient("solve", DATA / name, "--json")
    (result,) = outcome.records
    assert (outcome.status, result["status"], len(result["orientation"])) == (0, "solved", m)


def test_json_keeps_metadata():
    (result,) = fairorient("solve", "-", "--json", stdin='{"edges": [[0, 1]], "p": 0.1, "deep": {"k": 3}}').records
    assert result["metadata"] == {"p": 0.1, "deep": {"k": 3}}
