"""Beyond its first lines, a long file is read by a faster path, which must give the same."""

import io

import pytest

from fairorient import Instance
from fairorient.formats import read_stream

FILLER = '{"edges": [[0, 1, 2, 3]]}\n'


def last_item(text):
    item = list(read_stream(io.BytesIO(text.encode()), "lines.jsonl"))[-1]
    if isinstance(item, Instance):
        return item.content(), item.name.partition(":")[0], item.metadata, item.packed.goods.tolist()
    return item.cause


@pytest.mark.parametrize(
    "edges",
    [
        "[[0, 1, 2, 3], [1,2 ,0,0]]",
        "[[5, 1], [1, 2, 7]]",
        "[[0, 1, -0, 1]]",
        "[[0, 1, -2]]",
        "[[0,\t1, 1.50, 1e2]]",
        '[["a b", "[", 1]]',
        "[[0, 1], 3]",
        "[[0, 1], [[2, 3]]]",
        "[[0, 1 2]]",
        "[[0, 01]]",
        f"[[0, 1, {10**30}]]",
        "[]",
        "[[]]",
    ],
)
@pytest.mark.parametrize("more", ["", ', "name": "x \\u00e9"', ', "name": 7', ', "isolated": [9], "k": 1'])
def test_line_means_the_same_anywhere_in_a_file(edges, more):
    line = f'{{"edges": {edges}{more}}}\n'
    assert last_item(FILLER * 210 + line) == last_item(FILLER * 2 + line)
