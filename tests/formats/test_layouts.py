"""Files whose shape fits more than one layout are read as what they are, or refused with advice that is right."""

import re
import shlex
from collections import Counter
from decimal import Decimal

import pytest

from tests.commands import fairorient
from tests.files import reading, reading_paths


def goods(edges):
    return Counter(frozenset([(u, a), (v, b)]) for u, v, a, b in edges)


def graph(text):
    """`a-b 3 1, b-c 2, c-d`: the ends, and up to two values."""
    edges = []
    for edge in filter(None, text.split(", ")):
        ends, *values = shlex.split(edge)
        names = [int(name) if name.isdecimal() else name for name in ends.split("-")]
        edges.append([*names, *(list(map(Decimal, values or [1])) * 2)[:2]])
    return goods(edges)


PATH = "ann-bo 5 3, bo-cy 4 1"
TRIANGLE = "ann-bo 2, ann-cy 5, bo-cy 7"
K4 = "0 1 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0\n"
C5 = "0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0\n"

READ = {
    "agents by goods": ("v.csv", ",g1,g2\nann,5,0\nbo,3,4\ncy,0,1\n", PATH),
    "agents by goods in words": ("v.csv", "Agent;lamp;rug\nann;5;\nbo;3,0;4\ncy;;1\nTotal;8;5\n", PATH),
    "goods by agents": ("v.csv", "item,ann,bo,cy\nlamp,5,3,0\nrug,0,4,1\n", PATH),
    "goods by numbered agents": ("v.csv", ",a1,a2,a3\nlamp,5,3,0\nrug,0,4,1\n", "a1-a2 5 3, a2-a3 4 1"),
    "only rows fit": ("v.csv", ",pen,hat,rug\nann,1,2,3\nbo,4,5,6\n", "ann-bo 1 4, ann-bo 2 5, ann-bo 3 6"),
    "only columns fit": ("v.csv", ",ann,bo,cy\nx,5,3,0\ny,0,4,1\nz,0,2,2\n", PATH + ", bo-cy 2"),
    "counted cycle": ("g.txt", "3\n0 1\n1 2\n2 0\n", "0-1, 1-2, 2-0"),
    "titled cycle": ("g.txt", "Roads\n1 2\n2 3\n3 1\n", "1-2, 2-3, 3-1"),
    "valuations from R": ("v.txt", '"g1" "g2"\n"ann" 5 NA\n"bo" 3 4\n"cy" NA 1\n', PATH),
    "valuations without agents": ("v.csv", "g1,g2\n5,0\n3,4\n0,1\n", "0-1 5 3, 1-2 4 1"),
    "long valuations": ("v.csv", "Good,Player,Utility\nlamp,ann,5\nlamp,bo,3\nrug,bo,4\nrug,cy,1\n", PATH),
    "long valuations as JSON": (
        "v.jsonl",
        '{"agent":1,"item":7,"value":2}\n{"agent":2,"item":7,"value":3}\n',
        "1-2 2 3",
    ),
    "long valuations with a total": ("v.csv", "agent,item,value\n1,Zoë,2\n2,Zoe\u0308,3\nTotal,,5\n", "1-2 2 3"),
    "agents last": ("v.csv", "rug,lamp,Student\n,5,ann\n4,3,bo\n1,,cy\n", PATH),
    "agents beside ids": ("v.csv", "id,agent,lamp,rug\n7,ann,5,0\n8,bo,3,4\n9,cy,0,1\n", PATH),
    "valuations with remarks": ("v.csv", "agent,lamp,rug,Team\nann,5,0,red\nbo,3,4,\ncy,0,1,blue\n", PATH),
    "valuations with units": ("v.csv", "agent,lamp,rug\n,EUR,EUR\nann,5,0\nbo,3,4\ncy,0,1\n", PATH),
    "valuations with gaps and no agents": ("v.csv", "g1,g2\n5,\n3,4\n,1\n", "0-1 5 3, 1-2 4 1"),
    "numbered edges": ("e.csv", "edge,node1,node2\n1,1,4\n2,2,3\n", "1-4, 2-3"),
    "two roles": ("e.csv", "Lender,Borrower\nann,bo\nbo,cy\n", "ann-bo, bo-cy"),
    "a row of types": ("e.csv", "from,to,weight\nstring,string,double\nann,bo,2\n", "ann-bo 2"),
    "a row of types without values": ("e.csv", "source,target\nint64,int64\n1,2\n", "1-2"),
    "a row of units": ("e.csv", "source,target,length\nno.,no,metres\n1,2,5\n", "1-2 5"),
    "agents called as types are": ("e.csv", "from,to\nlong,text\nann,bo\n", "long-text, ann-bo"),
    "labelled matrix": ("m.csv", ",ann,bo,cy\nann,0,2,5\nbo,2,0,7\ncy,5,7,0\n", TRIANGLE),
    "columns in another order": ("m.csv", "name,cy,ann,bo\nann,0,0,5\nbo,4,3,0\ncy,0,0,1\n", PATH),
    "labels on top": ("m.csv", "ann,bo,cy\n0,2,5\n2,0,7\n5,7,0\n", TRIANGLE),
    "labels at the side": ("m.csv", "ann,0,2,5\nbo,2,0,7\ncy,5,7,0\n", TRIANGLE),
    "half a matrix": ("m.csv", ",ann,bo,cy\nann,-,2,5\nbo,,-,7\ncy,,,-\n", TRIANGLE),
    "matrix by write.table": ("m.txt", '"ann" "bo" "cy"\n"ann" 0 2 5\n"bo" 2 0 7\n"cy" 5 7 0\n', TRIANGLE),
    "unquoted write.table": ("m.txt", "ann bo cy\nann 0 2 5\nbo 2 0 7\ncy 5 7 0\n", TRIANGLE),
    "matrix by write.csv": ("m.csv", '"","V1","V2","V3"\n"1",0,2,5\n"2",2,0,7\n"3",5,7,0\n', "1-2 2, 1-3 5, 2-3 7"),
    "booleans": ("m.csv", ",a,b\na,False,True\nb,True,False\n", "a-b"),
    "House of Graphs matrix": ("k4.mat", K4, "0-1, 0-2, 0-3, 1-2, 1-3, 2-3"),
    "wide matrix below its size": ("m.txt", "5\n" + C5, "0-1, 1-2, 2-3, 3-4, 0-4"),
    "House of Graphs list": ("g", "\n1: 2 3\n2: 1\n3: 1\n\nAcyclic: Yes\nNumber of Edges: 2\n", "1-2, 1-3"),
    "showg": ("g", "\nGraph 1, order 3.\n  0 : 2;\n  1 : 2;\n  2 : 0 1;\n", "0-2, 1-2"),
    "lists with commas": ("g", "ann: bo, cy\nbo: cy\ncy:\n", "ann-bo, ann-cy, bo-cy"),
    "bare lists": ("g.txt", "0 1 3\n1 2\n2 3\n3\n", "0-1, 0-3, 1-2, 2-3"),
    "lists from both ends": ("g.txt", "1 2\n2 1 3\n3 2\n", "1-2, 2-3"),
    "lists by ending": ("g.adjlist", "a b c\nb c d\n", "a-b, a-c, b-c, b-d"),
    "JSON weights": ("g.json", '{"ann":{"bo":5},"bo":{"ann":3,"cy":4},"cy":{"bo":1}}', PATH),
    "METIS cycle": ("g.graph", "4 4\n2 4\n1 3\n2 4\n1 3\n", "1-2, 2-3, 3-4, 1-4"),
    "METIS with a blank line": ("g", "% c\n4 2\n3\n\n% c\n1 4\n3\n", "1-3, 3-4"),
    "METIS with weights": ("g.txt", "3 2 011 2\n9 9 2 5\n9 9 1 5 3 6\n9 9 2 6\n", "1-2 5, 2-3 6"),
    "edges called .graph": ("g.graph", "0 1\n1 2\n", "0-1, 1-2"),
    "multig": ("g", "3 2  0 2 2 1 2 1\n", "0-2, 0-2, 1-2"),
    "Pajek": (
        "g.net",
        '*Vertices 3\n1 "ann" 0.1 0.2\n2 "bo"\n3 cy\n*Arcs\n*Edges\n1 2 3 c Red\n2 3\n',
        "ann-bo 3, bo-cy",
    ),
    "Pajek lists": ("g.net", "*Network x\n*vertices 3\n*edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n", "1-2, 1-3"),
    "Pajek matrix": ("g.net", "*Vertices 2\n*Matrix\n0 5\n3 0\n", "1-2 5 3"),
    "Pajek matrix and edges": (
        "g.net",
        "*Vertices 3\n*Edges\n2 3 4\n2 1 7\n*Matrix\n0 5 0\n3 0 0\n0 0 0\n",
        "2-3 4, 1-2 7, 1-2 5 3",
    ),
    "GEXF leaves out a weight of 1": (
        "g",
        '<gexf><graph><nodes><node id="0" label="a"/><node id="1" label="b"/></nodes><edges>'
        '<edge source="0" target="1" weight="0.1"/><edge source="0" target="1"/></edges></graph></gexf>',
        "a-b 0.1, a-b",
    ),
    "GML list": ("g", "graph [ edge [ source 1 target 2 weight 2 tags 4 tags 9 ] ]", "1-2 2"),
    "default header": ("e.csv", "0,1,2\nann,bo,3\n", "ann-bo 3"),
    "default header and index": ("e.csv", ",0,1,2,3\n0,1,2,5,3\n1,2,3,4,1\n", "1-2 5 3, 2-3 4 1"),
    "index without header": ("e.csv", "0,ann,bo,3\n1,bo,cy,2\n", "ann-bo 3, bo-cy 2"),
    "R's X1, X2": ("e.csv", '"","X1","X2"\n"1","ann","bo"\n', "ann-bo"),
    "R's V1, V2": ("e.csv", '"V1","V2"\n"ann","bo"\n"cy","dee"\n', "ann-bo, cy-dee"),
    "R's index twice": ("e.csv", '"","X.1","X","from","to"\n"1",1,1,"ann","bo"\n', "ann-bo"),
    "readr's index": ("e.csv", "...1,from,to\n1,ann,bo\n", "ann-bo"),
    "edges by write.table": ("e.txt", '"from" "to" "weight"\n"1" 4 5 3\n"2" 5 6 2\n', "4-5 3, 5-6 2"),
    "unquoted edges by write.table": ("e.txt", "V1 V2\n1 4 5\n2 5 6\n", "4-5, 5-6"),
    "ids as floats": ("e.csv", "source,target\n1,2.0\n2,1e+05\n100000,1.0\n", "1-2, 2-100000, 100000-1"),
    "savetxt": ("e", "0.000e+00 1.000e+00 5.000e-01\n1.000e+00 2.000e+00 2.000e+00\n", "0-1 0.5, 1-2 2"),
    "NumPy's repr": (
        "e",
        "1 2 {'weight': np.float64(2.5), 'at': date(1, 2)}\n2 3 {'weight': Fraction(1, 2)}",
        "1-2 2.5, 2-3 0.5",
    ),
    "NumPy's repr in cells": ("e", "np.int64(1) np.int64(2) np.float64(2.5)\n", "1-2 2.5"),
    "arrows": ("e", "1 -> 2\n2 -> 3\n", "1-2, 2-3"),
    "KONECT": ("out.x", "% sym posweighted\n% 2 3 3\n1 2 4 1400000000\n2 3 2 1400000500\n", "1-2 4, 2-3 2"),
    "KONECT without weights": ("out.x", "% asym unweighted\n1 2 1 17\n2 3 1 18\n", "1-2, 2-3"),
    "a number above the header": ("e.csv", "5\nu,v\n4,1\n4,0\n", "4-1, 4-0"),
    "counts above names": ("e", "3 2\nann bo 1\nbo cy 2\n", "ann-bo, bo-cy 2"),
    "names with #": ("e", "pie bun {}\n#tea pie {}\n#tea #jam {}\n", "pie-bun, #tea-pie, #tea-#jam"),
    "names with # in a table": ("e.csv", "# tags\nu,v\n#tea,pie\nbun,#jam\n", "#tea-pie, bun-#jam"),
    "an edge struck out": ("e", "1 2\n#2 3\n2 4\n", "1-2, 2-4"),
    "an edge a line": ("e.json", '{"from": 1, "to": 2.0, "km": 3}\n{"from": 2, "to": 3, "km": 2}\n', "1-2 3, 2-3 2"),
    "a list a line": ("e.jsonl", "[1, 2, 3]\n[2, 4, 2]\n", "1-2 3, 2-4 2"),
    "columns in JSON": ("e.json", '{"source": [1, 2], "target": [2, 3]}', "1-2, 2-3"),
    "absent entry": ("m", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 5\n", "1-2 5 0"),
    "zero entry": ("m", "%%MatrixMarket matrix array real general\n2 2\n0\n0\n5\n0\n", "1-2 5 0"),
    "R's row names without a header": ("e.txt", '"1" 4 5\n"2" 5 6\n', "4-5, 5-6"),
    "R's row names in a selection": ("e.csv", '"3",4,5,2\n"7",5,6,3\n', "4-5 2, 5-6 3"),
    "unquoted numbers by write.table": ("e.txt", "from to\n1 1 2\n2 2 4\n", "1-2, 2-4"),
    "savetxt's 19 digits": (
        "e",
        f"1 2 {0.1:.18e}\n2 3 1.000000000000000001e-01\n",
        "1-2 0.1, 2-3 0.1000000000000000001",
    ),
    "a long first name": ("e.csv", "Salt Lake City,Reno,5\nElko,Ely,2\n", "'Salt Lake City-Reno' 5, Elko-Ely 2"),
    "unknown header": ("e.csv", "giver,taker,km\n3,1,4\n2,5,6\n", "3-1 4, 2-5 6"),
    "a weighted path": ("e", "0 1 2\n1 2 4\n2 3 1\n", "0-1 2, 1-2 4, 2-3"),
    "a weighted star": ("e", "0 3 5\n1 3 2\n2 3 7\n", "0-3 5, 1-3 2, 2-3 7"),
    "tabs from vertex 0": ("e", "0\t1\n1\t2\n2\t3\n", "0-1, 1-2, 2-3"),
    "a list that goes on": ("g", "a: b\na: c\nb: c\n", "a-b, a-c, b-c"),
    "named agents, numbered goods": ("v.json", '{"ann":{"0":3,"1":1},"bo":{"0":1,"1":2}}', "ann-bo 3 1, ann-bo 1 2"),
    "values that are no graph": ("v.json", '{"pat":{"0":9,"1":1},"kim":{"0":4,"1":7}}', "pat-kim 9 4, pat-kim 1 7"),
    "nauty's sole loop": ("g.s6", ":@^\n", "0-0"),
    "networkx's sole loop": ("g.s6", ":@N\n", "0-0"),
}


@pytest.mark.parametrize("case", READ)
def test_file_is_read_as_what_it_is(case):
    name, text, edges = READ[case]
    assert goods(reading(text, name).edges) == graph(edges)


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ('"","X7","New.York"\n"7",0,2\n"New York",2,0\n', [("7", "New York", 2, 2)]),
        ("source,target\nann,2.0\n2,1.5\n", [("ann", "2", 1, 1), ("2", "1.5", 1, 1)]),
        ("(0, 0) (0, 1) 4\n(0, 0) (1, 0) 2\n", [("(0, 0)", "(0, 1)", 4, 4), ("(0, 0)", "(1, 0)", 2, 2)]),
    ],
)
def test_one_agent_has_one_name(text, edges):
    assert reading(text).edges == edges


# Each text, and the graph that each piece of advice must give.
IN_DOUBT = {
    "0 1 1\n1 0 1\n1 1 0\n": {"--format matrix": "0-1, 0-2, 1-2", "--format edgelist": "0-1, 1-0, 1-1 0"},
    "0,1\n1,0\n": {"--format matrix": "0-1", "--format edgelist": "0-1, 1-0"},
    "0,1,2\n0,1,0\n1,0,1\n0,1,0\n": {"--format matrix": "0-1, 1-2"},
    ",a,b\na,0,5\nb,0,0\n": {"--format matrix": "a-b 5 0", "--repeats pair": "a-b 5"},
    "source,b,c\na,1,0\nb,0,2\n": {"--format matrix": "a-b 1 0, b-c 2 0"},
    ",lamp,rug\nann,5,0\nbo,3,4\ncy,0,1\n": {
        "--agents-in rows": PATH,
        "--agents-in columns": "lamp-rug 5 0, lamp-rug 3 4, lamp-rug 0 1",
    },
    "5 0 2\n3 4 0\n0 1 6\n": {
        "--agents-in rows": "0-1 5 3, 1-2 4 1, 0-2 2 6",
        "--format edgelist": "5-0 2, 3-4 0, 0-1 6",
    },
    "ann,5,0\nbo,3,4\ncy,0,1\n": {"--agents-in rows": PATH},
    "ann,x,5\nbo,x,3\nbo,y,4\ncy,y,1\n": {
        "--format valuations": PATH,
        "--format edgelist": "ann-x 5, bo-x 3, bo-y 4, cy-y",
    },
    "2 3\n\n1\t2\t3\n4\t5\t6\n\n1 1 1\n": {"--format valuations": "0-1 1 4, 0-1 2 5, 0-1 3 6"},
    "1 2 3 4 5 6\n6 5 4 3 2 1\n": {"--agents-in rows": ", ".join(f"0-1 {i} {7 - i}" for i in range(1, 7))},
    "4 3\n1 2\n2 3\n3 4\n": {"--header": "1-2, 2-3, 3-4", "--no-header": "4-3, 1-2, 2-3, 3-4"},
    "3 3 2\n1 2 7\n2 3 8\n": {"--header": "1-2 7, 2-3 8"},
    "3 3\n2 3\n1 3\n1 2\n": {
        "--format metis": "1-2, 1-3, 2-3",
        "--format edgelist": "3-3, 2-3, 1-3, 1-2",
        "--header": "2-3, 1-3, 1-2",
    },
    "0 1 3\n1 0 2\n2 1 3\n3 0 2\n": {
        "--format adjlist": "0-1, 1-2, 2-3, 0-3",
        "--format edgelist": "0-1 3, 1-0 2, 2-1 3, 3-0 2",
    },
    "ann;bo\nbo;cy;dee\ned\nfay;ann;cy;ed\n": {"--format adjlist": "ann-bo, bo-cy, bo-dee, fay-ann, fay-cy, fay-ed"},
    "Goods\n2 3\n1 2 3\n4 5 6\n": {"--format valuations": "0-1 1 4, 0-1 2 5, 0-1 3 6"},
    "4\n0 1\n1 0\n2 3\n3 2\n": {"--format edgelist": "0-1, 1-0, 2-3, 3-2"},
    "1: 2 3\n2: 1\n3:\n": {"--repeats pair": "1-2, 1-3", "--repeats keep": "1-2, 1-2, 1-3"},
    "0,1\n0,2\n3,2\n": {"--header": "0-2, 3-2", "--no-header": "0-1, 0-2, 3-2"},
    "0,1,2\n0,1,2\n": {"--header": "0-1 2", "--no-header": "0-1 2, 0-1 2"},
    "0,0,1\n1,1,2\n": {"--source-column 2 --target-column 3": "0-1, 1-2", "--format edgelist": "0-0, 1-1 2"},
    "Baker,Shop\nann,north\nbo,north\n": {
        "--header": "ann-north, bo-north",
        "--no-header": "Baker-Shop, ann-north, bo-north",
    },
    "1,2,4,1400000000\n2,3,2,1400000500\n": {"--value-column 3": "1-2 4, 2-3 2", "--unweighted": "1-2, 2-3"},
    "1 2 1082040961\n2 3 1082155839\n": {"--unweighted": "1-2, 2-3"},
    "u,v,weight\na,b,-1\n": {"--unweighted": "a-b"},
    "% bip unweighted\n1 1\n1 2\n": {"--bipartite": "'left 1-right 1', 'left 1-right 2'"},
    "% sym positive\n1 2 3\n": {"--value-column 3": "1-2 3", "--unweighted": "1-2"},
    "pie bun\n#tea pie\n": {"--hash-names": "pie-bun, #tea-pie", "--no-hash-names": "pie-bun"},
    "#tea pie {}\n": {"--hash-names": "#tea-pie"},
    "u,v,w\n%tea,pie,2\n": {"--hash-names": "%tea-pie 2"},
    '{"g1": {"ann": 5, "bo": 3}, "g2": {"bo": 4, "cy": 1}}': {"--agents-in columns": PATH},
    '{"0": {"0": 1, "1": 2}, "1": {"0": 2, "1": 4}}': {
        "--format edgelist": "1-2, 2-4",
        "--format valuations": "0-1 1 2, 0-1 2 4",
    },
    '{"a":{"0":0,"1":1},"b":{"0":1,"1":2}}': {
        "--format edgelist": "0-1, 1-2",
        "--format valuations": "a-b 0 1, a-b 1 2",
    },
    '{"giver":{"0":10,"2":30},"taker":{"0":20,"2":40}}': {"--format edgelist": "10-20, 30-40"},
    '{"0":{"i":0,"j":1},"1":{"i":1,"j":2}}': {"--format edgelist": "0-1, 1-2"},
    "item,ann,bo\n#1,3,2\npiano,1,4\n": {"--hash-names": "ann-bo 3 2, ann-bo 1 4", "--no-hash-names": "ann-bo 1 4"},
    "#a: b\nb: c\nc:\n": {"--hash-names": "#a-b, b-c", "--no-hash-names": "b-c"},
    "#e b\nb c d\nc d\nd\n": {"--hash-names": "#e-b, b-c, b-d, c-d"},
    "ann,bo\n3,1\n2,5\n4,4\n": {
        "--agents-in columns": "ann-bo 3 1, ann-bo 2 5, ann-bo 4",
        "--format edgelist": "3-1, 2-5, 4-4",
    },
    "house,boat,hat\n3,1,4\n2,5,6\n": {"--agents-in rows": "0-1 3 2, 0-1 1 5, 0-1 4 6"},
    "0 0 1\n1 0 2\n2 1 2\n3 2 3\n": {"--source-column 2 --target-column 3": "0-1, 0-2, 1-2, 2-3"},
    "0\t1\n10\t20\n20\t30\n": {"--header": "10-20, 20-30", "--no-header": "0-1, 10-20, 20-30"},
    "0,1\n1,5\n5,0\n": {"--format edgelist --header": "1-5, 5-0", "--format edgelist --no-header": "0-1, 1-5, 5-0"},
    "giver taker\n1 4 5\n2 5 6\n": {"--header": "4-5, 5-6", "--format edgelist": "1-4 5, 2-5 6"},
    "1: 2\n2: 1\n1: 3\n3: 1\n": {"--repeats pair": "1-2, 1-3"},
    '{"0": {"1": 3}, "1": {"0": 3}, "2": {}}': {"--format matrix": "0-1 3"},
}


@pytest.mark.parametrize(("text", "flags"), [(text, flags) for text in IN_DOUBT for flags in IN_DOUBT[text]])
def test_refusal_gives_advice_that_leads_to_the_right_graph(text, flags):
    assert flags in reading(text).error
    # This reduction prints the instance's own edges first.
    (made,) = fairorient("generate", "ef-to-efx", "-", *flags.split(), stdin=text).records
    edges = [[int(name) if str(name).isdecimal() else name for name in edge] for edge in made["edges"]]
    assert goods(edges[: made["source_edges"]]) == graph(IN_DOUBT[text][flags])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("strict digraph {\n a -> b\n}\n", "Graphviz DOT"),
        ("// by hand\ngraph G\n{\n a -- b;\n}\n", "Graphviz DOT"),
        ("1 ann\n2 bo\n#\n1 2 likes\n", "TGF"),
        ("1\n2\n3\n#\n1 2\n2 3\n", "TGF"),
        ("# ann\nbo 3\ncy 4\n", "LGL"),
        ("# 0\n1 3\n2 4\n# 1\n2 2\n", "LGL"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("% sym dynamic\n1 2 -1 5\n", "dynamic"),
        ("ZZ,11,AAA,1,BBB,2,,0,X1\nYY,12,AAA,1,BBB,2,,0,X2\n", "--source-column"),
        ("u,v\n1.23457E+11,2\n", "lost digits"),
        ('"","",a,b\n"",0,2,1\na,2,0,3\nb,1,3,0\n', "label of a row or a column is missing"),
        (",ann,bo,cy\nann,0,2,5\nbob,2,0,7\ncy,5,7,0\n", 'share only some labels, and not "bo", "bob"'),
        ("agent,pen,hat,rug,cup\nann,1,2,0,0\n,0,0,3,4\n", "line 3: the label of a row"),
        ("agent,pen,hat,rug,cup\nann,1,2,0,0\nann,0,0,3,4\n", 'line 3: two rows or columns have the label "ann"'),
        ("agent,team,pen,hat,rug\nann,red,1,2,0\nbo,blue,0,3,4\n", 'as valuations.*"team" has words'),
        ("agent,pen,hat,rug,cup\n1,1,n/a,0,0\n2,0,1,3,4\n", 'line 2: value "n/a"'),
        ("agent,pen,hat,price\nann,1,2,3\nbo,4,5,6\n", "--agents-in rows"),
        ("agent,pen,hat,rug\n", "no values below its header"),
        (",g1,g2\n", "no values below its header"),
        ("additive\n2 3\n6 1 3\n2 5 4\n", "--format valuations"),
        ("3 4\n7 9 0\n0 4 8\n5 0 6\n2 3 0\n", "--format valuations"),
        ("1 2 3 4 5\n6 7 8 9 1\n", "--agents-in rows"),
        ("u,v,value\nann,bo,many\nbo,cy,2\n", 'line 2: value "many"'),
        ("agent,item,value\nann,x,1\nann,x,2\n", "line 3.*second value"),
        (",g1,g2\nann,1,-2\nbo,1,0\n", "line 2.*negative"),
        ("agent,lamp,rug\nann,n/a,2\nbo,1,0\n", 'line 2: value "n/a" is not a number'),
        (",a,b,c\na,0,1,1\nb,#REF!,0,1\nc,1,1,0\n", 'line 3: value "#REF!" is not a number'),
        ("km,giver,taker\n5,1,2\n7,2,3\n", "--source-column"),
        ("*Vertices 2\nann\n", 'line 2: vertex "ann"'),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is outside"),
        ('{"source": 1, "target": 2}\n{"source": 2}\n', "line 2.*an end is missing"),
        ("1 2\n2 3 5\n3 4 6\n", "line 1: a cell is missing"),
    ],
)
def test_refusal_names_the_cause(text, cause):
    assert re.search(cause, reading(text).error)


def test_incremental_sparse6_is_named():
    read = reading(":Cd\n;o\n;o\n")
    assert len(read.instances) == 1
    assert ["incremental sparse6" in error.cause for error in read.errors] == [True, True]


def test_metis_file_that_is_cut_short_is_no_edge_list():
    assert "cut short" in reading("4 4\n2 4\n1 3\n", "g.graph").error


@pytest.mark.parametrize(
    "text", [K4 + "\n" + C5, "1: 2 3 4\n2: 1\n3: 1\n4: 1\n\n1: 2\n2: 1\n3:\n4:\n5:\n", "4 0 \n5 1  0 1 1\n"]
)
def test_file_of_several_graphs_gives_each(text):
    assert [instance.n for instance in reading(text).instances] == [4, 5]


@pytest.mark.parametrize(
    ("text", "options"), [("5 1\n1 2\n", {"header": True}), ("5 1\n0 1 3\n", {}), ("5\n1 2\n", {})]
)
def test_counted_vertices_without_an_edge_are_agents(text, options):
    assert reading(text, **options).instance.n == 5


def test_konect_file_is_found_in_its_folder(tmp_path):
    (tmp_path / "out.zebra").write_text("% sym unweighted\n1 2\n")
    (tmp_path / "meta.zebra").write_text("name: Zebra\n")
    assert goods(reading_paths(tmp_path).edges) == graph("1-2")


ROWS, MATRIX, LONG = {"agents_in": "rows"}, {"format": "matrix"}, {"format": "valuations"}
LONG_PATH = "ann,x,5\nbo,x,3\nbo,y,4\ncy,y,1\n"


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("3,,\n1,2,\n,4,5\n", ROWS, "0-1 3 1, 1-2 2 4, 2-2 5"),
        ("3,,\n,4,5\n1,2,\n", ROWS, "0-2 3 1, 1-2 4 2, 1-1 5"),
        ("2,\n0,2\n3,4\n", ROWS | {"header": False}, "0-2 2 3, 1-2 2 4"),
        ("2,\n0,2\n3,4\n", ROWS | {"header": True}, "0-1 0 3, 0-1 2 4"),
        ("5\n3,4\n4,2\n", {"header": True}, "3-4, 4-2"),
        ("2\n5,4\n4,5\n", {"header": True}, "5-4, 4-5"),
        ("0\n1 0\n2 0 0\n", MATRIX, "0-1, 0-2 2"),
        ("2\n1 0\n2 0 0\n", MATRIX, "0-0 2, 0-1, 0-2 2"),
        ("-\n1,-\n2,0,-\n", MATRIX, "0-1, 0-2 2"),
        ("3\n0\n1 0\n2 0 0\n", MATRIX, "0-1, 0-2 2"),
        ("0,1,2\n" + LONG_PATH, LONG, PATH),
        ("0,1,2\n" + LONG_PATH, LONG | {"header": True}, PATH),
        ("0,1,2\n0,1,2\n3,x,4\n", LONG | {"header": True}, "0-0 2, 3-3 4"),
        ("wer,was,wieviel\n" + LONG_PATH, LONG, PATH),
    ],
)
def test_first_row_is_data_or_not_as_its_shape_and_the_flags_say(text, options, edges):
    assert goods(reading(text, **options).edges) == graph(edges)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("2,\n0,2\n3,4\n", ROWS, "line 1.*--header.*--no-header"),
        ("cy,,\nann,3,1\nbo,1,2\n", ROWS, "line 1.*a title.*--no-header"),
        ("ann\nbo,2\ncy,5,7\n", MATRIX, "line 1.*a title.*--no-header"),
        ("0,1,2\n3,1,4\n3,x,4\n", LONG, "line 1.*--header.*--no-header"),
        ("dee,z,NA\n" + LONG_PATH, LONG, 'line 1: value "NA"'),
        ("ann,z,three\n" + LONG_PATH, LONG, 'line 1: value "three"'),
        ("dee,z,three\n" + LONG_PATH, LONG | {"header": False}, 'line 1: value "three"'),
    ],
)
def test_first_row_that_may_be_data_is_not_dropped(text, options, cause):
    assert re.search(cause, reading(text, **options).error)


def test_agent_without_entries_is_kept_under_no_header():
    assert reading("cy,,\nann,3,1\nbo,1,2\n", header=False, **ROWS).instance.n == 3


@pytest.mark.parametrize("text", ["5\n" + C5, "Survey,2024\n,g1,g2\nann,5,0\nbo,3,4\n", "Cycle\n" + C5])
def test_skipped_title_is_noted(text):
    read = reading(text)
    assert read.edges
    assert "up to line 1 were skipped" in read.notes


def test_matrix_longer_than_the_sample_may_stand_below_its_size():
    rows = (" ".join(str(int(abs(i - j) == 1)) for j in range(120)) for i in range(120))
    assert reading("120\n" + "\n".join(rows)).instance.m == 119


def test_multig_merges_its_repeats_if_asked():
    assert goods(reading("3 2  0 2 2 1 2 1\n", repeats="merge").edges) == graph("0-2, 1-2")


@pytest.mark.parametrize(
    "text",
    [
        '{"ann": {"x": 1, "y": 1}, "bo": {"x": 1, "y": 1}}',
        "name,fairness,goal,edge,u,v,value_u,value_v,owner\ng,ef,charity,0,a,b,1,1,a\ng,ef,charity,1,a,b,1,1,b\n",
    ],
)
def test_flag_that_does_not_apply_is_noted(text):
    read = reading(text, repeats="merge")
    assert read.instance.m == 2
    assert "--repeats does not apply" in read.notes
