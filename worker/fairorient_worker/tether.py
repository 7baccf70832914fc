"""Run another program so that it cannot outlive this process, even if this one gets SIGKILL."""

import subprocess
from collections.abc import Mapping, Sequence
from typing import IO, Any

# The shell ignores the signals that a whole process group gets, and waits for the end of a pipe that only we hold.
_SCRIPT = '"$@" </dev/null & child=$!; trap "" INT TERM HUP; read -r line; kill -9 $child 2>/dev/null; wait $child 2>&-'


class Tethered:
    """For programs with nothing to save, since they end by SIGKILL. Ask the program itself whether it is up."""

    def __init__(
        self, command: Sequence[str], log: IO[Any] | int | None = None, environment: Mapping[str, str] | None = None
    ) -> None:
        shell = ["/bin/sh", "-c", _SCRIPT, "fairorient-tether", *command]
        self._shell = subprocess.Popen(shell, stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment)

    def stop(self) -> None:
        assert self._shell.stdin
        self._shell.stdin.close()
        self._shell.wait()
