"""Small tables that look like something else, as R and pandas write them."""

import random

import networkx as nx
import pytest

from tests.files import reading
from tests.formats.test_layouts import goods, graph


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("V1 V2 V3 V4\n1 0 1 1 1\n2 1 0 1 0\n3 1 1 0 1\n4 1 0 1 0\n", "1-2, 1-3, 1-4, 2-3, 3-4"),
        ("1 2 3\n1 0 0 0.5\n2 0 0 0\n3 0.5 0 0\n", "1-3 0.5"),
        (",V1,V2\nV1,3,1\nV2,1,0\n", "V1-V1 3, V1-V2"),
        ('"V1","V2","V3"\n"V1","V3",4\n', "V1-V3 4"),
        ('"","baker","shop"\n"1","A","B"\n"2","A","C"\n', "A-B, A-C"),
        ("baker shop\n1 ann bo\n2 bo dee\n", "ann-bo, bo-dee"),
        ("g1\nann 2\nbo 3\ncy 0\n", "ann-bo 2 3"),
        ("g1 g2\n0 5 0\n1 3 4\n2 0 1\n", "0-1 5 3, 1-2 4 1"),
        ("agent,lamp,,rug\nann,5,,0\nbo,3,,4\ncy,0,,1\n", "ann-bo 5 3, bo-cy 4 1"),
        ("source,target,ekey\n0,1,0\n0,1,1\n", "0-1, 0-1"),
        ('{"u": ["v", "w"], "v": ["u"], "w": ["u"]}', "u-v, u-w"),
    ],
)
def test_table_is_read_as_what_it_is(text, edges):
    assert goods(reading(text).edges) == graph(edges)


@pytest.mark.parametrize(
    ("text", "flag", "options", "edges"),
    [
        ("2\n0 5\n5 0\n", "--format matrix", {"format": "matrix"}, "0-1 5"),
        ('"0" "1"\n0 2\n2 0\n', "--format matrix", {"format": "matrix"}, "0-1 2"),
        ("1,2\n2.0,0.0\n0.0,0.0\n", "--format matrix", {"format": "matrix"}, "1-1 2"),
        ("10 20 35\n0 0 2\n0 0 0\n2 0 0\n", "--format matrix", {"format": "matrix"}, "10-35 2"),
        ("Alice,Bob\n0,2\n2,1\n", "--format matrix", {"format": "matrix"}, "Alice-Bob 2, Bob-Bob"),
        ('"baker" "shop"\n"ann" "cy"\n"ann" "bo"\n', "--header", {"header": True}, "ann-cy, ann-bo"),
        ("baker,shop\na,d\na,b\nc,d\n", "--header", {"header": True}, "a-d, a-b, c-d"),
        ("baker shop\nv1 v2\nv2 v5\n", "--header", {"header": True}, "v1-v2, v2-v5"),
        ("#a b\nb c\n", "--hash-names", {"hash_names": True}, "#a-b, b-c"),
        (",#a,b\n#a,0,1\nb,1,0\n", "--hash-names", {"hash_names": True}, "#a-b"),
    ],
)
def test_refusal_leads_to_the_right_graph(text, flag, options, edges):
    assert flag in reading(text).error
    assert goods(reading(text, **options).edges) == graph(edges)


def test_matrix_beside_row_numbers_is_never_taken_for_multig():
    rng = random.Random(0)
    for _ in range(20):
        drawn = nx.gnm_random_graph(4, rng.randint(3, 6), seed=rng)
        rows = [" ".join(map(str, [u + 1, *(int(drawn.has_edge(u, v)) for v in drawn)])) for u in drawn]
        read = reading("\n".join(["1 2 3 4", *rows]))
        assert goods(read.edges) == goods((u + 1, v + 1, 1, 1) for u, v in drawn.edges)


def test_matrices_of_two_vertices_are_a_graph_each():
    assert [instance.m for instance in reading("0 1\n1 0\n\n0 1\n1 0\n", "all.mat").instances] == [1, 1]


@pytest.mark.parametrize("body", ["001\n001\n110\n", "3 2\n0 2  1 2\n"])
def test_other_forms_of_showg_are_named(body):
    assert "showg" in reading("\nGraph 1, order 3.\n" + body).error
