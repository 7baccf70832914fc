"""Reading from bytes, and the public data that a checkout may have beside it."""

import io
from pathlib import Path
from typing import NamedTuple

import pytest

from fairorient import InputError, Instance
from fairorient.formats import Note, ReadOptions, read, read_stream

DATA = Path(__file__).parents[2] / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is absent")


class Reading(NamedTuple):
    instances: list
    errors: list
    notes: str

    @property
    def instance(self):
        assert not self.errors
        (instance,) = self.instances
        return instance

    @property
    def edges(self):
        return list(self.instance.edges)

    @property
    def error(self):
        assert not self.instances
        (error,) = self.errors
        return str(error)

    @property
    def names(self):
        return [instance.name for instance in self.instances]


def _sorted_out(items):
    items = list(items)
    instances, errors, notes = (
        [each for each in items if isinstance(each, kind)] for kind in (Instance, InputError, Note)
    )
    return Reading(instances, errors, "\n".join(map(str, notes)))


def reading(content, name="input", **options):
    content = content.encode() if isinstance(content, str) else content
    return _sorted_out(read_stream(io.BytesIO(content), name, ReadOptions(**options)))


def reading_paths(*paths, **options):
    return _sorted_out(read(paths, ReadOptions(**options)))
