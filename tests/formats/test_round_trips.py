"""Random graphs, written by other tools in each of their usual ways, come back as the same graph or are refused."""

import io
import json
import random
from collections import Counter
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from tests.files import reading

LABELS = {
    "numbers": range(9),
    "from one": range(1, 10),
    "letters": "abcdefghi",
    "names": ["ann", "bo", "cy", "dee", "ed", "fay", "gus", "hal", "ida"],
}
WEIGHTS = {"none": None, "whole": [1, 2, 3, 4, 5], "halves": [0.5, 1.5, 2.0, 3.0]}


def random_graph(rng):
    n = rng.choice([2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 8])
    labels = list(rng.choice(list(LABELS.values())))[:n]
    weights = rng.choice(list(WEIGHTS.values()))
    pairs = [(u, v) for i, u in enumerate(labels) for v in labels[i + 1 :]]
    graph = nx.Graph()
    graph.add_nodes_from(labels)
    for u, v in rng.sample(pairs, rng.randint(1, len(pairs))):
        graph.add_edge(u, v, **({"weight": rng.choice(weights)} if weights else {}))
    return graph


def written(write):
    write(content := io.BytesIO())
    return content.getvalue()


def by_networkx(write, **options):
    return lambda graph: written(lambda file: write(graph, file, **options))


def rows(graph):
    return [(u, v, *data.values()) for u, v, data in graph.edges(data=True)]


def valuations(graph):
    columns = {f"g{i}": dict.fromkeys((u, v), w) for i, (u, v, w) in enumerate(graph.edges(data="weight", default=1))}
    return pd.DataFrame(columns, index=list(graph)).fillna(0)


def long_valuations(graph):
    edges = enumerate(graph.edges(data="weight", default=1))
    entries = [(agent, f"g{i}", w) for i, (u, v, w) in edges for agent in (u, v)]
    return pd.DataFrame(entries, columns=["agent", "item", "value"])


def savetxt(array, **options):
    return lambda graph: written(lambda file: np.savetxt(file, array(graph), **options))


def edge_array(graph):
    return np.array(rows(nx.convert_node_labels_to_integers(graph)))


def mmwrite(array, **options):
    return lambda graph: written(lambda file: scipy.io.mmwrite(file, array(graph), **options))


def as_json(convert):
    return lambda graph: json.dumps(convert(graph))


FRAMES = {
    "edges": nx.to_pandas_edgelist,
    "unnamed edges": lambda graph: pd.DataFrame(rows(graph)),
    "adjacency": nx.to_pandas_adjacency,
    "whole adjacency": lambda graph: nx.to_pandas_adjacency(graph).convert_dtypes(),
    "valuations": valuations,
    "turned valuations": lambda graph: valuations(graph).T,
    "long valuations": long_valuations,
}
SAVES = {
    "csv": lambda frame: frame.to_csv(),
    "csv without index": lambda frame: frame.to_csv(index=False),
    "tsv": lambda frame: frame.to_csv(sep="\t"),
    "csv read back": lambda frame: pd.read_csv(io.StringIO(frame.to_csv())).to_csv(),
    "json": lambda frame: frame.to_json(),
    "json split": lambda frame: frame.to_json(orient="split"),
    "parquet": lambda frame: frame.rename(columns=str).to_parquet(),
    "xlsx": lambda frame: written(frame.to_excel),
}
# Those that have the names, the edges and the weights.
WRITERS = {
    f"pandas {kind} as {way}": lambda graph, frame=frame, save=save: save(frame(graph))
    for kind, frame in FRAMES.items()
    for way, save in SAVES.items()
    if not (kind in ("valuations", "turned valuations") and way == "csv without index")
} | {
    "pandas edges without header": lambda graph: nx.to_pandas_edgelist(graph).to_csv(header=False, index=False),
    "pandas records": lambda graph: nx.to_pandas_edgelist(graph).to_json(orient="records"),
    "pandas lines": lambda graph: nx.to_pandas_edgelist(graph).to_json(orient="records", lines=True),
    "pandas by index": lambda graph: nx.to_pandas_edgelist(graph).to_json(orient="index"),
    "pandas values": lambda graph: nx.to_pandas_edgelist(graph).to_json(orient="values"),
    "pandas table": lambda graph: nx.to_pandas_edgelist(graph).to_json(orient="table"),
    "edgelist": by_networkx(nx.write_edgelist),
    "edgelist with commas": by_networkx(nx.write_edgelist, delimiter=","),
    "weighted edgelist": by_networkx(nx.write_weighted_edgelist),
    "weighted edgelist with tabs": by_networkx(nx.write_weighted_edgelist, delimiter="\t"),
    "multiline adjlist": by_networkx(nx.write_multiline_adjlist),
    "gexf": by_networkx(nx.write_gexf),
    "gml": by_networkx(nx.write_gml),
    "graphml": by_networkx(nx.write_graphml),
    "pajek": by_networkx(nx.write_pajek),
    "node_link_data": as_json(nx.node_link_data),
    "adjacency_data": as_json(nx.adjacency_data),
    "cytoscape_data": as_json(nx.cytoscape_data),
    "dict_of_dicts": as_json(nx.to_dict_of_dicts),
    "edges with data": as_json(lambda graph: list(graph.edges(data=True))),
    "printed edges": lambda graph: "\n".join(map(str, rows(graph))),
}
WITHOUT_WEIGHTS = {
    "bare edgelist": by_networkx(nx.write_edgelist, data=False),
    "adjlist": by_networkx(nx.write_adjlist),
    "adjlist with commas": by_networkx(nx.write_adjlist, delimiter=","),
    "adjlist without header": lambda graph: "\n".join(nx.generate_adjlist(graph)),
    "dict_of_lists": as_json(nx.to_dict_of_lists),
}
FROM_ZERO = {
    "savetxt edges": savetxt(edge_array),
    "savetxt edges with commas": savetxt(edge_array, delimiter=",", fmt="%g"),
    "savetxt matrix": savetxt(nx.to_numpy_array),
    "savetxt short matrix": savetxt(nx.to_numpy_array, fmt="%g"),
    "savetxt matrix with commas": savetxt(nx.to_numpy_array, fmt="%g", delimiter=","),
    "json matrix": as_json(lambda graph: nx.to_numpy_array(graph).tolist()),
    "unnamed matrix": lambda graph: pd.DataFrame(nx.to_numpy_array(graph)).to_csv(),
}
FROM_ONE = {
    "mmwrite sparse": mmwrite(nx.to_scipy_sparse_array),
    "mmwrite general": mmwrite(nx.to_scipy_sparse_array, symmetry="general"),
    "mmwrite dense": mmwrite(nx.to_numpy_array),
    "mmwrite dense general": mmwrite(nx.to_numpy_array, symmetry="general"),
}
ALL = WRITERS | WITHOUT_WEIGHTS | FROM_ZERO | FROM_ONE
ALWAYS_IN_DOUBT = ("pandas unnamed edges as json", "pandas valuations as json")


def goods(edges):
    return Counter(frozenset([(str(u), Decimal(str(a))), (str(v), Decimal(str(b)))]) for u, v, a, b in edges)


def expected(way, graph):
    if way in FROM_ZERO or way in FROM_ONE:
        graph = nx.convert_node_labels_to_integers(graph, first_label=int(way in FROM_ONE))
    edges = graph.edges(data="absent" if way in WITHOUT_WEIGHTS else "weight", default=1)
    return goods((u, v, w, w) for u, v, w in edges)


def refusals(way, count):
    rng = random.Random(way)
    refused = 0
    for _ in range(count):
        graph = random_graph(rng)
        content = ALL[way](graph)
        read = reading(content)
        if read.instances:
            assert goods(read.edges) == expected(way, graph), content
        else:
            refused += bool(read.error)
    return refused


@pytest.mark.parametrize("way", ALL)
def test_graph_comes_back_or_is_refused(way):
    count = 3 if way.endswith(("xlsx", "parquet")) else 8
    assert refusals(way, count) < count or way in ALWAYS_IN_DOUBT


@pytest.mark.thorough
@pytest.mark.parametrize("way", ALL)
def test_many_graphs_come_back_or_are_refused(way):
    assert refusals(way, 300) < 300 or way in ALWAYS_IN_DOUBT
