import pytest

from fairorient.model.fairness import ENVY_NOTIONS, NOTIONS
from tests import definitions
from tests.commands import fairorient
from tests.files import reading

CHORE = {
    "jsonl": '{"edges": [[1, 2, -3]]}\n',
    "node-link": '{"links": [{"source": 1, "target": 2, "weight": -3}]}',
    "valuations": '{"valuations": {"1": {"dishes": -3}, "2": {"dishes": -3}}}',
    "csv": "u,v,value\n1,2,-3\n",
    "minus sign": "u;v;value\n1;2;\u22123,0\n",
    "ratio": "u,v,value\n1,2,-6/2\n",
    "networkx": "1 2 {'weight': -3}\n",
    "graphml": '<graphml><graph><edge source="1" target="2" weight="-3"/></graph></graphml>',
    "gml": "graph [ edge [ source 1 target 2 weight -3 ] ]",
    "dimacs": "p edge 2 1\ne 1 2 -3\n",
    "steinlib": "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 -3\nEND\n",
    "coordinate": "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -3\n",
    "array": "%%MatrixMarket matrix array real symmetric\n2 2\n0\n-3\n0\n",
}


@pytest.mark.parametrize("format", CHORE)
def test_negative_value_needs_the_flag_that_its_error_names(format):
    assert "--signed" in reading(CHORE[format]).error
    assert [edge[2:] for edge in reading(CHORE[format], signed=True).edges] == [(-3, -3)]
    assert [edge[2:] for edge in reading(CHORE[format], unweighted=True).edges] == [(1, 1)]


@pytest.mark.parametrize("fairness", ENVY_NOTIONS)
def test_verify_judges_chores_by_each_notion(fairness):
    line = '{"edges": [[0, 1, -2, -1], [0, 1, 0, 0], [1, 2, 0, 0]], "orientation": [0, 0, 1]}\n'
    (verdict,) = fairorient("verify", "-", "--signed", "--fairness", fairness, "--json", stdin=line).records
    edges = [[0, 1, -2, -1], [0, 1, 0, 0], [1, 2, 0, 0]]
    assert verdict["fair"] == definitions.is_fair(edges, [0, 0, 1], fairness)
    assert NOTIONS[fairness].label in fairorient("verify", "-", "--signed", "--fairness", fairness, stdin=line).out


def test_chore_is_drawn_as_one():
    picture = fairorient(
        "draw", "-", '["a", "b"]', "--signed", stdin='{"edges": [["a", "b", -2, 1], ["a", "b", -2, 1]]}\n'
    )
    assert (picture.out.count("good chore"), picture.out.count("good valued")) == (1, 1)


def test_generators_make_chores_and_claim_nothing_of_them():
    assert "--signed" in fairorient("generate", "tree", "--low", "-3").err
    (tree,) = fairorient("generate", "tree", "--low", "-3", "--high", "-1", "--signed").records
    assert all(-3 <= value <= -1 for edge in tree["edges"] for value in edge[2:])
    assert "efx_exists" not in tree
    swept = fairorient("generate", "sweep", "-", "--values", "-1,1", "--symmetric", "--signed", stdin="a b\n")
    assert [record["edges"] for record in swept.records] == [[["a", "b", -1, -1]], [["a", "b", 1, 1]]]
    assert "only for goods" in fairorient("generate", "ef-to-efx", "-", "--signed", stdin="a b -1\n").err
