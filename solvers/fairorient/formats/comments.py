"""Lines that start with `#` or `%`: comments, or edges whose first name starts so. No edge may vanish unseen."""

import re
from collections.abc import Callable, Collection

from fairorient.formats.numerals import is_number, quoted
from fairorient.formats.source import COMMENT_MARKS, Line, Source, either

_TIGHT = re.compile(r"[#%]+[^\s#%,;|]")
_HASH_NAME_SECOND = re.compile(r"(#?[^\s#%,;|][^\s,;|]*\s+|#?[^\s#%][^,;|\t]*[,;|\t]\s*)#\w")
_MOST_KEPT = 10_000


class Comments:
    """Tells comments from data as the lines pass, and afterwards holds the comments against the agents."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._has_hash_names = source.options.hash_names
        if self._has_hash_names is None and any("#" in line and _HASH_NAME_SECOND.match(line) for line in source.head):
            self._has_hash_names = True
        self.kept: list[Line] = []

    def skips(self, number: int, line: str) -> bool:
        """`line` is stripped."""
        if not line.startswith(COMMENT_MARKS):
            return False
        if self._has_hash_names and _TIGHT.match(line):
            self._source.note("line {} starts with a name, not a comment; --no-hash-names skips it", number)
            return False
        if len(self.kept) < _MOST_KEPT:
            self.kept.append((number, line))
        return True

    def check(self, first_cell: Callable[[str], str | None], agents: Collection[str]) -> None:
        """Refuse a comment that may be an edge. `first_cell` gives None for a line that has not an edge's shape."""
        if self._source.options.hash_names is False or not self.kept:
            return
        are_numbered = bool(agents) and all(map(is_number, agents))
        for number, line in self.kept:
            if (name := first_cell(line)) is None:
                continue
            is_struck_out = are_numbered or name.lstrip("#% ") in agents
            if not _TIGHT.match(line):
                flags = "put the name in quotes"
                is_name = name in agents
            else:
                flags = "--hash-names"
                is_name = name in agents or not is_struck_out
            if is_name:
                readings = {f"the line of {quoted(name)}": flags, "a comment": "--no-hash-names"}
                raise self._source.error(either(readings, f"the line starts with {line[0]}"), number)
            if _TIGHT.match(line):
                self._source.note("line {} was skipped as a comment; --hash-names reads it as data", number)
