"""Paths and streams in, instances out."""

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

import msgspec

from fairorient import jsontext
from fairorient.errors import InputError
from fairorient.formats.source import Item, ReadOptions
from fairorient.instance import Instance

_DEFAULTS = ReadOptions()


def read(paths: Iterable[str | os.PathLike[str]], options: ReadOptions = _DEFAULTS) -> Iterator[Item]:
    for path in map(Path, paths):
        if str(path) == "-":
            yield from read_stream(sys.stdin.buffer, "stdin", options)
            continue
        for file in sorted(path.rglob("*.json*")) if path.is_dir() else [path]:
            try:
                with file.open("rb") as stream:
                    yield from read_stream(stream, str(file), options)
            except OSError as error:
                yield InputError(error.strerror or str(error), str(file))


def read_stream(stream: BinaryIO, name: str, options: ReadOptions = _DEFAULTS) -> Iterator[Item]:
    whole, stem = name.endswith(".json"), Path(name).stem
    for number, line in enumerate([stream.read()] if whole else stream, 1):
        if line.strip():
            try:
                instance = Instance.from_dict(jsontext.loads(line))
            except (InputError, msgspec.DecodeError) as error:
                yield InputError(str(error), name, number)
                continue
            if instance.name is None:
                instance.name = stem if whole else f"{stem}:{number}"
            yield instance
