import io
import json
from collections import Counter
from decimal import Decimal

import networkx as nx
import pytest

from tests.files import DATA, needs_data, reading, reading_paths


def goods(edges):
    return Counter((frozenset((u, v)), value) for u, v, value, *_ in edges)


def written(write, graph):
    write(graph, content := io.BytesIO())
    return content.getvalue()


def node_link(key):
    return lambda graph, file: file.write(json.dumps(nx.node_link_data(graph, edges=key), indent=1).encode())


WRITERS = {"graphml": nx.write_graphml, "gml": nx.write_gml, "links": node_link("links"), "edges": node_link("edges")}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("format", WRITERS)
def test_what_networkx_writes_is_known_by_content(format, encoding):
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from([("Zoë", 'b"&<', 0.1), ("Zoë", 'b"&<', 2.0), ("李", "李", 1e20), ("李", "Zoë", 0.0)])
    graph.add_node("alone")
    read = reading(written(WRITERS[format], graph).decode().encode(encoding), "misnamed.csv")
    assert goods(read.edges) == goods((u, v, Decimal(repr(w))) for u, v, w in graph.edges(data="weight"))
    assert read.instance.n == 4
    assert '"weight"' in read.notes
    assert "parallel goods" in read.notes


@pytest.mark.parametrize("format", WRITERS)
def test_directed_graph_is_noted_and_keeps_each_ends_value(format):
    read = reading(written(WRITERS[format], nx.DiGraph([(2, 1, {"value_u": 5, "value_v": 7})])))
    assert read.edges == [(2, 1, 5, 7)]
    assert "directed" in read.notes


@pytest.mark.parametrize("bad", [{}, {"weight": -3}])
@pytest.mark.parametrize("format", WRITERS)
def test_missing_or_negative_attribute_is_an_error_with_its_line(format, bad):
    content = written(WRITERS[format], nx.Graph([("a", "b", {"weight": 1}), ("b", "c", bad)]))
    (error,) = reading(content).errors
    assert error.cause.startswith("edge 2: ")
    below = b"".join(content.splitlines()[error.line - 1 :])
    assert below.lstrip().startswith((b"{", b"edge [", b"<edge"))
    assert below.count(b"source") == 1


def test_graphml_has_defaults_and_several_graphs():
    graph = '<graph><node id="1"/><node id="2"/><edge source="1" target="2">{}</edge></graph>'
    key = '<key id="k" for="edge" attr.name="value"><default>4</default></key>'
    graphs = graph.format("") + graph.format('<data key="k">6</data>')
    read = reading(f"<graphml>{key}{graphs}</graphml>", "g.xml")
    assert [each.edges for each in read.instances] == [((1, 2, 4, 4),), ((1, 2, 6, 6),)]
    assert len(set(read.names)) == 2


@pytest.mark.parametrize("declared", ['"aaaa"', 'SYSTEM "other.txt"'])
def test_xml_entities_are_never_expanded(declared):
    text = f'<!DOCTYPE graphml [<!ENTITY e {declared}>]><graphml><graph><node id="a">&e;</node></graph></graphml>'
    assert "entities" in reading(text).error


def test_d3_links_refer_to_positions():
    text = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0, "value": 2}]}'
    assert reading(text).edges == [("b", "a", 2, 2)]


@pytest.mark.parametrize(
    ("text", "edges", "n"),
    [
        ("c a path\np tw 4 2\n1 2\n\nc more\n3 2\n", [(1, 2, 1, 1), (3, 2, 1, 1)], 4),
        ("p edge 2 1\nn 1 5\ne 1 2\n", [(1, 2, 1, 1)], 2),
        ("p sp 2 2\na 1 2 7\na 2 1 8\n", [(1, 2, 7, 7), (2, 1, 8, 8)], 2),
        (
            "33D32945 STP\nSection Graph\nNodes 3\nEdges 1\nE 1 2 9\nEnd\nSection Terminals\nT 1\nEnd\n",
            [(1, 2, 9, 9)],
            3,
        ),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% x\n2 2 2\n2 1\n2 2\n", [(2, 1, 1, 1), (2, 2, 1, 1)], 2),
        (
            "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 3e0\n2 3 1\n2 1 4\n",
            [(1, 2, 3, 4), (2, 3, 1, 0)],
            3,
        ),
        ("%%MatrixMarket matrix array integer general\n2 2\n0\n4\n3\n0\n", [(1, 2, 3, 4)], 2),
        ("%%MatrixMarket matrix array integer symmetric\n2 2\n0\n4\n5\n", [(1, 2, 4, 4), (2, 2, 5, 5)], 2),
    ],
)
def test_numbered_formats_are_known_by_content(text, edges, n):
    read = reading(text, "graph.gr")
    assert (read.edges, read.instance.n) == (edges, n)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p tw 3 2\n1 2\n", "line 1: the header declares 2 edges"),
        ("p tw 3 1\n1 2\n2 3\n", "line 3: there are more edges"),
        ("p tw 3 1\n0 2\n", "line 2: vertex 0 is outside"),
        ("p edge 3 2\ne 1 2 4\ne 2 3\n", "line 3: a value is missing"),
        ("p tw 1000000000000 0\n", "the limit"),
        ("p tw 2 1000000000000\n", "the limit"),
        (":~~~~~~~~\n", "the limit"),
        ("p cnf 1 1\n1 0\n", "from-sat"),
        ("s td 1 1 1\nb 1 1\n", "--td"),
        ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 -1\nEND\n", 'line 4: value "-1" is negative'),
        ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 1", "cut short"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0\n", "not square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", "line 3: a value is missing"),
        ("%%MatrixMarket matrix array real general\n999999999999 999999999999\n1\n", "cut short"),
        ("graph [ node [ id 1 ]", "cut short"),
        ("graph [" + " a [" * 100, "nested"),
        ("<graphml>" + "<a>" * 100, "nested"),
        ("<graphml><graph>\n<node id=1/>", "line 2: it is not well-formed"),
    ],
)
def test_broken_graph_is_refused_with_the_cause(text, cause):
    assert cause in reading(text).error


@pytest.mark.parametrize("encode", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6_agree_with_networkx(encode):
    graphs = [*nx.graph_atlas_g()[1:210], *(nx.gnm_random_graph(n, n, seed=n) for n in (8, 16, 32, 62, 63, 64, 300))]
    if encode is nx.to_sparse6_bytes:
        graphs.append(nx.MultiGraph([(0, 1), (0, 1), (2, 2)]))
    read = reading(b"".join(encode(graph, header=False) for graph in graphs))
    assert not read.errors
    for graph, instance in zip(graphs, read.instances, strict=True):
        assert (goods(instance.edges), instance.n) == (goods((u, v, 1) for u, v in graph.edges()), len(graph))


def test_bad_graph6_line_is_rejected_alone():
    read = reading(">>graph6<<C~\nD~\nBw\n", "g.g6")
    assert (read.names, [error.line for error in read.errors]) == (["g:1", "g:3"], [2])


@needs_data
def test_every_public_graph_loads():
    folders = [DATA / name for name in ("pace", "steiner", "transit", "td-validate/valid")]
    files = [file for folder in folders for file in folder.glob("*.gr*")]
    read = reading_paths(*files, DATA / "borders.json", DATA / "scigrid_de_lines.csv", DATA / "n_upto_8.graph6")
    assert not read.errors
    assert len(read.instances) == len(files) + 2 + 2753
    sizes = {instance.name: (instance.n, instance.m) for instance in read.instances}
    assert (sizes["NY"], sizes["borders"], sizes["scigrid_de_lines"]) == ((264346, 365050), (195, 316), (585, 852))
