"""Road networks, and social networks with several relations."""

import pytest

from tests.files import reading

ROADS = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 3\t\t
<NUMBER OF LINKS> 2
<ORIGINAL HEADER>~ \tInit node \tTerm node \t;
<END OF METADATA>

~ \tInit node \tTerm node \tCapacity \tLength \tFree Flow Time \t;
\t1\t2\t25900.2\t6\t4\t;
\t2\t3\t4958.1\t5\t3;
"""


def test_tntp_network_has_the_values_of_the_column_that_is_named():
    assert 'TNTP file, the values could be in "Capacity", "Length"' in reading(ROADS).error
    read = reading(ROADS, value_columns="free_flow_time")
    assert read.edges == [(1, 2, 4, 4), (2, 3, 3, 3)]
    assert "directed" in read.notes


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (ROADS.replace("LINKS> 2", "LINKS> 3"), "input", "cut short"),
        (ROADS.replace("\t2\t3", "\tx\t3"), "input", "line 9"),
        ("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", "input", "trips"),
        ("Node\tX\tY\t;\n1\t5\t7\t;\n", "town_node.tntp", "nodes"),
    ],
)
def test_other_tntp_files_are_refused_by_name(text, name, cause):
    error = reading(text, name, unweighted=True).error
    assert "TNTP" in error and cause in error


VILLAGE = """*Vertices 3
1 a
2 b
3 c
*Matrix :1 "lends"
0 2 0
0 0 0
0 0 0
*Matrix :2 "visits"
0 0 0
7 0 0
0 0 0
*Edges :3 "knows"
2 3 4
1: 1 3 5
"""


def test_relations_of_pajek_make_one_instance_and_are_not_paired_with_each_other():
    read = reading(VILLAGE)
    assert read.edges == [("a", "b", 2, 0), ("b", "a", 7, 0), ("b", "c", 4, 4), ("a", "c", 5, 5)]
    assert '"lends", "visits", "knows"' in read.notes


def test_relations_of_pajek_can_be_split():
    found = reading(VILLAGE, "v.net", split_by="relation").instances
    assert [(each.name, each.metadata["relation"], each.n, each.m) for each in found] == [
        ("v:lends", "lends", 3, 2),
        ("v:visits", "visits", 3, 1),
        ("v:knows", "knows", 3, 1),
    ]


def test_matrix_of_pajek_that_is_cut_short_before_the_next_is_refused():
    assert "too few rows" in reading(VILLAGE.replace("0 0 0\n*Matrix", "*Matrix")).error
