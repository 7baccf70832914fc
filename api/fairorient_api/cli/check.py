"""`fairorient check`: trust nothing but the instance and the claim."""

import contextlib
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, BinaryIO

import typer

import fairorient
from fairorient import Check
from fairorient.proofs import checker
from fairorient.proofs.export import check_and_export
from fairorient_api.cli.terminal import print_json, printable, say

Files = Annotated[list[str], typer.Argument(metavar="FILE", help="Certificates as JSON Lines; - is standard input.")]
Export = Annotated[
    Path | None, typer.Option(metavar="FOLDER", help="Write each refutation as X.cnf and X.drat, for other checkers.")
]


def _print_source(asked: bool) -> None:
    if asked:
        sys.stdout.buffer.write(Path(checker.__file__).read_bytes())
        raise typer.Exit


Source = Annotated[
    bool,
    typer.Option("--source", callback=_print_source, is_eager=True, help="Print the checker, which runs alone; exit."),
]


def check(
    files: Files,
    export: Export = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print verdicts as JSON Lines, and nothing else.")] = False,
    source: Source = False,
) -> None:
    """Check certificates. The exit status is 0 only if every one holds."""
    if export is not None:
        export.mkdir(parents=True, exist_ok=True)
    refused = 0
    for count, (path, number, line) in enumerate(_lines(files), 1):
        if not line:
            outcome = Check(None, refusal="there is no certificate in it")
        elif export is None:
            outcome = fairorient.check(line)
        else:
            outcome = check_and_export(line, export, count, say)
        refused += not outcome
        if as_json:
            print_json(_record(path, number, outcome))
        elif outcome:
            print(printable(outcome))
        else:
            say(f"{path}, line {number}: {outcome}")
    raise typer.Exit(1 if refused else 0)


def _record(path: str, number: int, outcome: Check) -> dict[str, Any]:
    return {
        "file": _encodable(path),
        "line": number,
        "holds": bool(outcome),
        "name": outcome.name and _encodable(outcome.name),
        "claim": outcome.claim,
        "refusal": outcome.refusal,
    }


def _encodable(text: str) -> str:
    """With lone surrogates as escapes. A path can have them, and so can a name in somebody's JSON."""
    return text.encode(errors="backslashreplace").decode()


def _lines(files: list[str]) -> Iterator[tuple[str, int, bytes]]:
    """With their files and numbers. A file with none gives an empty one."""
    for path in files:
        found = False
        with contextlib.nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            for number, line in enumerate(_bounded_lines(file), 1):
                if line.strip() or len(line) > checker.MOST_BYTES:
                    found = True
                    yield path, number, line
        if not found:
            yield path, 1, b""


def _bounded_lines(file: BinaryIO) -> Iterator[bytes]:
    """Of an oversized line only enough to refuse it. Nothing after that is read, since it may never end."""
    while line := file.readline(checker.MOST_BYTES + 1):
        yield line
        if len(line) > checker.MOST_BYTES:
            return
