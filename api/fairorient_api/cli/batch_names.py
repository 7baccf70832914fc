"""A name for a batch that was given none: the same input and the same questions give the same name."""

import hashlib
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path

from fairorient.formats import ReadOptions
from fairorient.model.question import Question

# The reader's options that have been part of a name from the start. Later ones count only when they are set.
_FIRST_OPTIONS = (
    *("format", "encoding", "delimiter", "decimal", "header", "sheet", "source_column", "target_column"),
    *("value_columns", "unweighted", "split_by", "repeats", "max_unpacked_bytes", "max_line_length", "max_edges"),
    "max_depth",
)


def batch_name_for(paths: list[str], questions: Sequence[Question], reading: ReadOptions) -> str:
    """The same in every release, so that a command resumes its batch after an upgrade."""
    later = [field.name for field in fields(reading) if getattr(reading, field.name) != field.default]
    settings = ", ".join(f"{name}={getattr(reading, name)!r}" for name in dict.fromkeys([*_FIRST_OPTIONS, *later]))
    notions = tuple(question.fairness for question in questions)
    rests = dict.fromkeys(question.key.partition(" ")[2] for question in questions)
    words = [notions, *" ".join(rests).split()]
    return default_name(paths, f"({', '.join(map(repr, words))}, ReadOptions({settings}))")


def default_name(paths: list[str], asked: str) -> str:
    """After the first path, as in `roads-3f9a1c2e`. Standard input is copied to a temporary file, to be read twice."""
    digest = hashlib.sha256(asked.encode())
    for path in paths:
        if path == "-":
            digest.update(_spool_standard_input())
        elif os.path.isdir(path):
            for folder, folders, files in os.walk(path):
                folders[:] = sorted(name for name in folders if not name.startswith("."))
                for file in (Path(folder, name) for name in sorted(files) if not name.startswith(".")):
                    digest.update(os.fsencode(file.relative_to(path)) + _digest(file))
        else:
            digest.update(os.fsencode(Path(path).name) + _digest(Path(path)))
    stem = "stdin" if paths[0] == "-" else Path(os.path.abspath(paths[0])).name.partition(".")[0]
    plain = re.sub(r"[^\w-]+", "-", stem).strip("-")[:60] or "batch"
    return f"{plain}-{digest.hexdigest()[:8]}"


def _digest(file: Path) -> bytes:
    """A pipe cannot be read twice, so it is always new. What cannot be read at all is for the readers to report."""
    if not file.is_file():
        return secrets.token_bytes() if file.exists() else b""
    try:
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").digest()
    except OSError:
        return b""


def _spool_standard_input() -> bytes:
    with tempfile.TemporaryFile() as spool, open(sys.stdin.fileno(), "rb", closefd=False) as source:
        shutil.copyfileobj(source, spool)
        spool.seek(0)
        digest = hashlib.file_digest(spool, "sha256").digest()
        os.lseek(spool.fileno(), 0, os.SEEK_SET)
        os.dup2(spool.fileno(), sys.stdin.fileno())
    return digest
