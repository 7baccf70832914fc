import bz2
import gzip
import io
import itertools
import lzma
import random
import tarfile
import zipfile

import networkx as nx
import pytest

from fairorient import InputError
from fairorient.formats import ReadOptions, read_stream
from tests.files import reading, reading_paths

GRAPH = b"p tw 2 1\n1 2\n"
LINE = b'{"edges": [[1, 2]]}\n'


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        for name, member in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(member)
            archive.addfile(entry, io.BytesIO(member))
    return content.getvalue()


COMPRESSORS = [gzip.compress, bz2.compress, lambda content: lzma.compress(content, preset=0)]
ARCHIVERS = [zipped, tarred, lambda members: gzip.compress(tarred(members))]
PACKERS = COMPRESSORS + [lambda content, pack=pack: pack({"a.txt": content}) for pack in ARCHIVERS]
MEMBERS = {
    "a.gr": GRAPH,
    "a.csv": b"1,2\n",
    "in/b.gr.gz": gzip.compress(GRAPH),
    "in/broken.gr": b"p tw 2 2\n",
    "z": GRAPH,
}
CLUTTER = {
    "README.txt": b"two words\n",
    "a.td": b"s td 0 0 0\n",
    "__MACOSX/._a.gr": b"\0\5",
    "logo.png": b"\x89PNG\0\0",
}


class Trickle(io.RawIOBase):
    """A pipe: it cannot seek, and gives what it has."""

    def __init__(self, pieces):
        self.pieces = iter(pieces)

    def read(self, size):
        return next(self.pieces, b"")


@pytest.mark.parametrize("pack", PACKERS)
def test_container_is_known_by_content_even_in_a_pipe(pack):
    *_, instance = read_stream(Trickle(bytes([byte]) for byte in pack(GRAPH)), "stdin")
    assert instance.edges == ((1, 2, 1, 1),)


def test_lines_are_read_as_they_come():
    items = read_stream(Trickle(itertools.repeat(LINE)), "stdin")
    assert [instance.name for instance in itertools.islice(items, 2)] == ["stdin:1", "stdin:2"]


@pytest.mark.parametrize("pack", ARCHIVERS)
def test_archive_members_have_distinct_names_and_fail_alone(pack):
    read = reading(pack(MEMBERS | CLUTTER), "all")
    assert read.names == ["a", "a.csv", "in/b", "z"]
    assert [error.source for error in read.errors] == ["all/in/broken.gr"]
    assert "all/README.txt: skipped" in read.notes


def test_folder_is_read_in_order_without_its_clutter(tmp_path):
    for name, content in (MEMBERS | CLUTTER | {".fairorient/log.txt": b"a b\n"}).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    (tmp_path / "in" / "circle").symlink_to(tmp_path)
    read = reading_paths(tmp_path, tmp_path / "absent", tmp_path / "z", tmp_path / "z")
    assert read.names[:4] == ["a", "a.gr", "z", "in/b"]
    assert len(set(read.names)) == 6
    assert [error.source for error in read.errors] == [str(tmp_path / "in" / "broken.gr"), str(tmp_path / "absent")]


@pytest.mark.parametrize("pack", PACKERS)
def test_unpacked_size_is_limited(pack):
    content = gzip.compress(pack(GRAPH + b"\n" * 500_000))
    assert "--max-unpacked" in reading(content, max_unpacked_bytes=100_000).error


def test_limit_counts_all_members_together():
    members = {f"{i}.gr.gz": gzip.compress(GRAPH + b"\n" * 40_000) for i in range(9)}
    read = reading(tarred(members), max_unpacked_bytes=100_000)
    assert (len(read.instances), len(read.errors)) == (2, 1)


def test_layers_are_limited():
    content = GRAPH
    for _ in range(6):
        content = gzip.compress(content)
    assert "layers" in reading(content).error


@pytest.mark.parametrize("pack", PACKERS)
def test_container_cut_short_gives_no_instance(pack):
    content = pack(b"".join(b"%d %d\n" % (i, i * i) for i in range(20_000)))
    read = reading(content[: len(content) // 2])
    assert not read.instances
    assert "cut short" in str(read.errors[0])


def test_tar_cut_between_members_is_reported():
    read = reading(tarred({"a.gr": GRAPH, "b.gr": GRAPH})[:1100])
    assert (read.names, len(read.errors)) == (["a"], 1)


@pytest.mark.parametrize("length", [1024, 1300, 1536, 1540, 2048, 2300])
def test_tar_cut_anywhere_before_its_end_is_reported(length):
    read = reading(tarred({"a.gr": GRAPH, "b.gr": GRAPH})[:length])
    assert "cut short" in str(read.errors[-1])


def test_tar_with_a_corrupt_header_or_a_second_archive_is_reported():
    whole = tarred({"a.gr": GRAPH, "b.gr": GRAPH})
    assert "damaged" in str(reading(whole[:1030] + b"x" + whole[1031:]).errors[0])
    assert "follows the archive" in str(reading(whole + whole).errors[0])
    assert not reading(whole[:2560]).errors


def test_size_limit_is_noticed_before_any_line_is_read():
    read = reading(gzip.compress(LINE + b"#\n" * 500_000), max_unpacked_bytes=900_000)
    assert "--max-unpacked" in read.error


def test_endless_line_is_refused():
    (error,) = read_stream(Trickle(itertools.repeat(b"1" * 4096)), "body.jsonl", ReadOptions(max_line_length=100_000))
    assert "line 1: the line is longer than the limit" in str(error)


def _samples():
    graph = nx.Graph([(1, 2, {"weight": 3}), (2, 3, {"weight": 0.5}), (3, 1, {"weight": 1})])
    yield "\n".join(nx.generate_graphml(graph)).encode()
    yield "\n".join(nx.generate_gml(graph)).encode()
    yield "\n".join(nx.generate_edgelist(graph)).encode()
    yield str(nx.node_link_data(graph)).replace("'", '"').lower().encode()
    yield b'Title\nu;v;value\n"a";b;1,5\nb;c;2\nc;a;3\n'
    yield b"1 2 3\n2 3 4\n3 1 5\n"
    yield b'{"edges": [[1, 2], [2, 3], [3, 1]]}\n'
    yield b'{"a": {"x": 1, "z": 1}, "b": {"x": 2, "y": 1}, "c": {"y": 0, "z": 1}}'
    yield b"p sp 3 3\na 1 2 1\na 2 3 1\na 3 1 1\n"
    yield b"SECTION Graph\nNodes 3\nEdges 3\nE 1 2 1\nE 2 3 1\nE 3 1 1\nEND\n"
    yield b"%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 1\n2 3 1\n3 1 1\n"
    yield from (b"Bw\n", b":BcN\n")


@pytest.mark.parametrize("content", list(_samples()), ids=lambda content: repr(content[:12]))
def test_edges_are_limited_in_every_format(content):
    assert reading(content, max_edges=3).instance.m == 3
    assert "--max-edges" in reading(content, max_edges=2).error


def test_mangled_files_give_errors_not_exceptions():
    rng = random.Random(0)
    samples = [*_samples(), *(pack(GRAPH) for pack in PACKERS)]
    for _ in range(3000):
        content = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(content) + 1), rng.choice(samples)
            start = rng.randrange(len(other))
            content[at : at + rng.randrange(6)] = rng.choice(
                [other[start : start + rng.randrange(9)], rng.randbytes(1)]
            )
        read = reading(bytes(content))
        assert all(instance.name and instance.content() for instance in read.instances)
        assert all(error.source for error in read.errors)


@pytest.mark.parametrize(
    "options", [{"format": "pdf"}, {"encoding": "zip"}, {"delimiter": "ab"}, {"source_column": "u"}]
)
def test_wrong_option_is_refused_at_once(options):
    with pytest.raises(InputError):
        ReadOptions(**options)
