"""Paths and streams in, instances out: folders are walked, containers opened, and each file goes to its reader."""

import contextlib
import dataclasses
import importlib
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from fairorient.errors import InputError
from fairorient.formats import containers
from fairorient.formats.blocks import Block
from fairorient.formats.detection import BY_ENDING, SHARED_ENDINGS, format_of
from fairorient.formats.options import READERS, ReadOptions
from fairorient.formats.source import Item, Note, Source
from fairorient.formats.streams import BLOCK, Allowance, Peeked, TooLarge
from fairorient.formats.text import needs_code_page
from fairorient.model.decomposition import Decomposition
from fairorient.runtime.garbage import uncollected

PathLike = str | os.PathLike[str]

_DEFAULTS = ReadOptions()
_MOST_LAYERS = 5
_LITTER = re.compile(r"(^|/)(\.[^./]|__MACOSX|__pycache__|~\$)")
_NOT_GRAPHS = re.compile(
    r"(^|/)(readme|licen[cs]e|copying|requirements)(\.\w+)?$|\.(md|rst|py|ipynb|html|svg|tex|td|cnf|dot|gv|docx|pptx)$",
    re.IGNORECASE,
)


class _Place(NamedTuple):
    """Where a stream is from. `path` is inside the folder or archive, if it was `found` in one."""

    name: str
    path: str
    allowance: Allowance
    found: bool = False
    layers: int = 0


def read(paths: PathLike | Iterable[PathLike], options: ReadOptions = _DEFAULTS) -> Iterator[Item]:
    """Stream the instances in files, folders, archives, or `-` for standard input.

    Every instance has a name. An InputError is yielded, not raised: it stands for a rejected line or file, and
    reading goes on. A Note says how the instances after it were interpreted.

    Args:
        paths: One path, or several.
        options: What is known about the files.

    Example:
        >>> from fairorient import Instance
        >>> instances = [item for item in read("graphs/") if isinstance(item, Instance)]  # doctest: +SKIP
    """
    return _read_paths(_Reader(options), paths)


def read_in_blocks(paths: Iterable[PathLike], options: ReadOptions) -> Iterator[Item | Block]:
    """As `read`, but most of a long file with an instance a line is left in `Block`s. It is not public."""
    return _read_paths(_Reader(options, defers=True), paths)


def _read_paths(reader: "_Reader", paths: PathLike | Iterable[PathLike]) -> Iterator[Item]:
    for path in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        if os.fspath(path) == "-":
            yield from reader.stream(sys.stdin.buffer, reader.place("stdin", "stdin"))
        elif os.path.isdir(path):
            yield from reader.folder(Path(path))
        else:
            yield from reader.file(path, os.path.basename(path))


def read_stream(stream: IO[bytes], name: str, options: ReadOptions = _DEFAULTS) -> Iterator[Item]:
    """As `read`, for an open binary stream, which need not be seekable and is left open. `name` is a file name.

    Args:
        stream: The bytes.
        name: Its ending tells the format, and errors cite it.
        options: What is known about the file.

    Example:
        >>> import io
        >>> list(read_stream(io.BytesIO(b'{"name": "one", "edges": [[0, 1, 2, 3]]}'), "one.json"))
        [<Instance 'one': 2 agents, 1 goods>]
    """
    reader = _Reader(options)
    return reader.stream(stream, reader.place(name, os.path.basename(name)))


def read_decomposition(path: PathLike) -> Decomposition:
    """A PACE `.td` file, checked in itself. `Decomposition.elimination_order` checks it against a graph.

    Args:
        path: The file.

    Example:
        >>> decomposition = read_decomposition("graph.td")  # doctest: +SKIP
    """
    from fairorient.formats.treedecomposition import parse

    with opened_text(path) as source:
        return parse(source)


@contextlib.contextmanager
def opened_text(path: PathLike, options: ReadOptions = _DEFAULTS) -> Iterator[Source]:
    """One text file that holds something other than instances. It may be compressed, or `-` for standard input.

    `options` are those of the instances. Results are UTF-8 whatever these are, so the encoding holds only if need be.
    """
    name = "stdin" if os.fspath(path) == "-" else _legible(path)
    allowance = Allowance(options)
    try:
        with contextlib.nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open(path, "rb") as stream:
            peeked = Peeked(stream)
            if (kind := containers.container_of(peeked.head)) in ("gzip", "bz2", "lzma"):
                peeked = Peeked(containers.decompressed(str(kind), io.BufferedReader(peeked), allowance), allowance)
            if not needs_code_page(peeked.head):
                options = dataclasses.replace(options, encoding=None)
            source = Source(io.BufferedReader(peeked, BLOCK), peeked.head, name, "", options, allowance)
            source.stem = PurePosixPath(_split(name)[0]).stem
            yield source
    except BrokenPipeError:
        raise
    except containers.reading_errors() as error:
        raise _rejection(error, name) from None


class _Reader:
    """One call's reading, which remembers the default names that it has given out."""

    def __init__(self, options: ReadOptions, *, defers: bool = False) -> None:
        self._options = options
        self._defers = defers
        self._stems: set[str] = set()

    def place(self, name: PathLike, path: str, found: bool = False) -> _Place:
        return _Place(_legible(name), _legible(path), Allowance(self._options), found)

    def folder(self, folder: Path) -> Iterator[Item]:
        failures: list[OSError] = []
        visited = set()
        for parent, folders, files in os.walk(folder, onerror=failures.append, followlinks=True):
            if (real := os.path.realpath(parent)) in visited:
                folders.clear()
                continue
            visited.add(real)
            folders[:] = sorted(name for name in folders if not _LITTER.search(name))
            for path in (Path(parent, name) for name in sorted(files) if not _LITTER.search(name)):
                if path.is_file() or not path.exists():
                    yield from self.file(path, path.relative_to(folder).as_posix(), found=True)
        yield from (_rejection(error, _legible(error.filename)) for error in failures)

    def file(self, path: PathLike, short: str, found: bool = False) -> Iterator[Item]:
        place = self.place(path, short, found)
        try:
            with open(path, "rb") as stream:
                yield from self.stream(stream, place)
        except OSError as error:
            yield _rejection(error, place.name)

    def stream(self, stream: IO[bytes], place: _Place) -> Iterator[Item]:
        """Whatever goes wrong in one file or member ends here."""
        try:
            if place.found and _NOT_GRAPHS.search("".join(_split(place.path))):
                yield _skipped(place)
            else:
                yield from self._opened(Peeked(stream), place)
        except TooLarge as error:
            if place.layers:
                raise
            yield _rejection(error, place.name)
        except containers.reading_errors() as error:
            yield _rejection(error, place.name)

    def _opened(self, peeked: Peeked, place: _Place) -> Iterator[Item]:
        kind, stream = containers.container_of(peeked.head), io.BufferedReader(peeked, BLOCK)
        inner = place._replace(layers=place.layers + 1)
        if kind is None:
            yield from self._read(stream, peeked.head, place)
        elif place.layers >= _MOST_LAYERS:
            raise TooLarge(f"it is packed in more than the limit of {_MOST_LAYERS} layers")
        elif kind == "tar":
            yield from self._members(containers.tar_members(stream), inner)
        elif kind == "zip":
            with containers.opened_zip(stream, place.allowance) as (archive, seekable):
                if "xl/workbook.xml" in archive.namelist():
                    yield from self._read(seekable, b"", place, "xlsx")
                elif "mimetype" in archive.namelist():
                    raise InputError("an OpenDocument file is not read; save it as .xlsx or CSV")
                else:
                    yield from self._members(containers.zip_members(archive), inner)
        else:
            yield from self._opened(
                Peeked(containers.decompressed(kind, stream, place.allowance), place.allowance), inner
            )

    def _members(self, members: Iterator[containers.Member], archive: _Place) -> Iterator[Item]:
        for path, content in members:
            path = path.removeprefix("./")
            if not _LITTER.search(path):
                place = archive._replace(name=f"{archive.name}/{path}", path=path, found=True)
                if isinstance(content, InputError):
                    yield _rejection(content, place.name)
                else:
                    yield from self.stream(content, place)

    def _read(self, stream: IO[bytes], head: bytes, place: _Place, format: str | None = None) -> Iterator[Item]:
        stem, ending = _split(place.path)
        source = Source(stream, head, place.name, ending.lower(), self._options, place.allowance)
        source.defers = self._defers
        format = format or format_of(source)
        if format is None and place.found:
            yield _skipped(place)
            return
        if format != "parquet" and head and "".join(source.head).count("\0") > len(head) / 20:
            raise InputError("it is not text, nor a workbook or an archive that can be read")
        source.stem = self._distinct(stem if source.ending in (*BY_ENDING, *SHARED_ENDINGS) else stem + ending, place)
        module, function = READERS[format or "edgelist"].reader.rsplit(".", 1)
        item = None
        try:
            items = getattr(importlib.import_module(f"{__package__}.{module}"), function)(source)
            for item in items if format == "jsonl" else _uncollected(items):
                while source.notes:
                    yield source.notes.pop(0)
                if isinstance(item, InputError) and item.source is None:
                    item = _rejection(item, source.name)
                yield item
        except InputError:
            yield from source.notes
            raise
        yield from source.notes
        if item is None:
            raise InputError("it holds no instance" if source.head else "it is empty")

    def _distinct(self, stem: str, place: _Place) -> str:
        names = (stem, place.path, place.name, f"{place.name}~{len(self._stems) + 1}")
        name = next((name for name in names if name not in self._stems), names[-1])
        self._stems.add(name)
        return name


def _uncollected(items: Iterator[Item]) -> Iterator[Item]:
    """Pause the search for garbage while a graph is built. It makes no cycles, and is searched anew as it grows."""
    while True:
        with uncollected():
            item = next(items, None)
        if item is None:
            return
        yield item


def _split(path: str) -> tuple[str, str]:
    """A path without the endings of compression, as its stem and its own ending."""
    stem, ending = os.path.splitext(path)
    while ending.lower() in containers.ENDINGS:
        stem, ending = os.path.splitext(stem)
    return stem, ending


def _legible(path: PathLike) -> str:
    try:
        return os.fsencode(path).decode("utf-8", "backslashreplace")
    except UnicodeError:
        return os.fspath(path).encode("utf-8", "backslashreplace").decode()


def _skipped(place: _Place) -> Note:
    return Note("skipped, since it does not look like a graph; give its own path to read it anyway", place.name)


def _rejection(error: Exception, name: str) -> InputError:
    if isinstance(error, InputError):
        return InputError(error.cause, error.source or name, error.line)
    if isinstance(error, OSError) and error.strerror:
        return InputError(error.strerror, name)
    return InputError(f"it is damaged or cut short{f' ({error})' if str(error) else ''}", name)
