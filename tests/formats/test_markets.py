"""Files in which a good may have more than two ends."""

import json
import random

import pandas as pd
import pytest

from fairorient import Instance
from tests.commands import fairorient
from tests.files import reading
from tests.formats.test_tables import workbook

VALUES = {"ann": {"pen": 3, "hat": 0, "rug": 1}, "bo": {"pen": 1, "hat": 2, "rug": 0}, "cy": {"pen": 2, "hat": 0}}
GOODS = (
    (("ann", 3), ("bo", 1), ("cy", 2)),
    (("ann", 0), ("bo", 2), ("cy", 0)),
    (("ann", 1), ("bo", 0)),
)
FRAME = pd.DataFrame(VALUES).T.rename_axis("agent")
LONG = [(agent, good, value) for agent in VALUES for good, value in VALUES[agent].items()]
WRITTEN = {
    "wide": FRAME.to_csv(),
    "turned": FRAME.T.rename_axis("item").to_csv(),
    "long": pd.DataFrame(LONG, columns=["agent", "item", "value"]).to_csv(index=False),
    "reviewers": FRAME.rename_axis("Reviewer").to_csv(),
    "reviewers' bids": pd.DataFrame(LONG, columns=["Reviewer", "Paper", "Bid"]).to_csv(index=False),
    "Parquet": FRAME.to_parquet(),
    "workbook": workbook(Notes=[["made", "today"]], Bids=[["agent", "item", "value"], *LONG]),
    "JSON": json.dumps(VALUES),
    "hyperedges": json.dumps({"hyperedges": GOODS}, indent=1),
    "hyperedges below a title": "# bids\n" + json.dumps({"hyperedges": GOODS}),
}


@pytest.mark.parametrize("form", WRITTEN)
def test_every_good_has_all_who_list_it_once_one_is_wanted_by_three(form):
    assert reading(WRITTEN[form]).instance.hyperedges == GOODS


@pytest.mark.parametrize("valuations", [VALUES, FRAME])
def test_valuations_of_any_density_make_an_instance(valuations):
    instance = Instance.from_valuations(valuations)
    assert (instance.hyperedges, instance.metadata) == (GOODS, {"goods": ["pen", "hat", "rug"]})


def test_table_is_a_graph_unless_three_want_a_good():
    rng = random.Random(0)
    for _ in range(200):
        rows = [[rng.choice([0, 0, 1, 2]) for _ in range(3)] for _ in range(rng.randint(3, 4))]
        text = "agent,g1,g2,g3\n" + "".join(f"{agent},{a},{b},{c}\n" for agent, (a, b, c) in enumerate(rows))
        wanted = [[(agent, row[good]) for agent, row in enumerate(rows) if row[good]] for good in range(3)]
        expected = Instance.from_matrix(rows).hyperedges
        if max(map(len, wanted)) <= 2:
            expected = tuple(tuple(ends) for ends in wanted if ends)
        assert reading(text).instance.hyperedges == expected, text


def test_goods_keep_the_order_of_their_columns_and_idle_agents_stay():
    instance = reading("agent,pen,hat\nann,,1\nbo,2,1\ncy,,1\ndee,,\n").instance
    assert (instance.metadata["goods"], instance.n) == (["pen", "hat"], 4)


def test_rows_are_the_agents_of_a_full_table_unless_people_are_on_top():
    body = "x,1,2,3\ny,4,5,6\nz,7,8,9\n"
    assert reading(",pen,hat,rug\n" + body).instance.agents == ["x", "y", "z"]
    assert "--agents-in columns" in reading(",ann,bo,cy\n" + body).error


@pytest.mark.parametrize("form", ["wide", "hyperedges"])
def test_unweighted_makes_every_value_one(form):
    expected = tuple(tuple((agent, 1) for agent, _ in ends) for ends in GOODS)
    assert reading(WRITTEN[form], unweighted=True).instance.hyperedges == expected


@pytest.mark.parametrize(
    ("edges", "is_noted"),
    [
        ([[["ann", "bo", "cy"], [3, 1, 0]]], True),
        ([[["ann", "bo", "cy"], [3, 1.5, 0]]], True),
        ([[[0, 1, 2], [3, 1, 0]], [[0, 1], [2, 2]]], True),
        ([[["ann", 3], ["bo", 1], ["cy", 0]]], True),
        ([[[0, 0], [0, 1]], [[0, 1], [1, 1]]], False),
        ([[[0, 0], [0, 1], 3]], False),
    ],
)
def test_hyperedge_under_edges_is_pointed_to_its_key(edges, is_noted):
    assert ('"hyperedges"' in reading(json.dumps({"edges": edges})).notes) is is_noted


SPLIDDIT = "3 3\n\n 500\t 300\t 200\n 100\t   0\t 900\n 400\t 400\t 200\n\n{}"


def test_spliddit_file_has_a_good_for_each_copy():
    assert "--format valuations" in reading(SPLIDDIT.format("1 1 1"), "7.instance").error
    instance = reading(SPLIDDIT.format("1 2 1"), format="valuations").instance
    rows = [[500, 300, 300, 200], [100, 0, 0, 900], [400, 400, 400, 200]]
    assert instance.hyperedges == Instance.from_matrix(rows).hyperedges
    assert instance.metadata["goods"] == ["0", "1#1", "1#2", "2"]
    assert "limit" in reading(SPLIDDIT.format("1 99999999 1"), format="valuations").error


def test_counts_say_that_the_rows_are_goods():
    instance = reading("3 4\n7 9 1\n0 4 8\n5 0 6\n2 3 0\n", format="valuations").instance
    assert (instance.n, instance.m, instance.hyperedges[0]) == (3, 4, ((0, 7), (1, 9), (2, 1)))


BIDS = """# FILE NAME: bids.cat
# DATA TYPE: cat
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# NUMBER CATEGORIES: 3
# CATEGORY NAME 1: Yes
# CATEGORY NAME 2: Maybe
# CATEGORY NAME 3: No
# ALTERNATIVE NAME 1: Paper: one
# ALTERNATIVE NAME 2: two
# ALTERNATIVE NAME 3: three
2: {2, 3},{},1
1: {},2,{1}
"""


def test_preflib_bids_are_worth_what_the_flag_says():
    assert '("Yes", "Maybe", "No"), and need a value for each, as in --category-values 2,1,0' in reading(BIDS).error
    instance = reading(BIDS, category_values=(5, 2, 0)).instance
    assert instance.hyperedges == (((1, 0), (2, 0), (3, 0)), ((1, 5), (2, 5), (3, 2)), ((1, 5), (2, 5)))
    assert instance.metadata["goods"] == ["Paper: one", "two", "three"]
    assert reading(BIDS, category_values="5,2,none").instance.m == 2


def test_command_takes_the_categories_values():
    (result,) = fairorient("solve", "-", "--category-values", "1,0,none", "--json", stdin=BIDS).records
    assert (result["exists"], result["stats"]["m"]) == (True, 2)


@pytest.mark.parametrize(
    ("last", "values", "cause"),
    [
        ("", "2,1,0", "may be cut short"),
        ("1: {1},2", "2,1,0", "line 13: the line has 2 categories"),
        ("1: 1,1,2", "2,1,0", 'line 13: alternative "1" is there twice'),
        ("1: 1,2,4", "2,1,0", 'line 13: alternative "4" is beyond'),
        ("1: {1,2", "2,1,0", "line 13: PrefLib's bids are a count"),
        ("1: 1,2,3", "2,1", "a value for each"),
        ("1: 1,2,3", "2,1,-1", "--category-values: value"),
    ],
)
def test_faulty_bids_are_refused(last, values, cause):
    assert cause in reading(BIDS.replace("1: {},2,{1}", last), category_values=values).error


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n2: 1,{2,3}\n1: 3\n", "input"),
        ("3: 1,2\n2: 2,1\n", "poll.soc"),
        ("2\n1,soup\n2,pie\n5,5,2\n3,1,2\n2,2,1\n", "input"),
    ],
)
def test_preflib_rankings_are_refused_by_name(text, name):
    assert "PrefLib's rankings" in reading(text, name).error


def test_preflib_graph_is_an_edge_list():
    assert reading("# DATA TYPE: wmd\n# NUMBER ALTERNATIVES: 3\n1,2,1.0\n2,3,4\n").edges == [(1, 2, 1, 1), (2, 3, 4, 4)]
