"""The commands that need no service, called in this process."""

import contextlib
import io
import json
import sys
from typing import NamedTuple
from unittest import mock

from fairorient_api.cli.main import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


def fairorient(*arguments, stdin=""):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    given = mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
    status = 0
    with given, contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as ending:
            status = ending.code
    return Outcome(status, out.buffer.getvalue().decode(errors="replace"), err.buffer.getvalue().decode())
