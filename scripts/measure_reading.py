#!/usr/bin/env python3
"""Does reading grow linearly? Read a graph and one with ten times the edges, in every format, and print the ratios.

A round reads the small graph ten times and the large one once, so that both meet the same noise. Time is the
processor time of the best round; memory is the peak that tracemalloc sees, which takes most of the script's
few minutes. The exit status is 1 if a ratio is above 15.
"""

import argparse
import bz2
import gzip
import json
import lzma
import math
import random
import shutil
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import networkx as nx
import openpyxl

from fairorient import Instance
from fairorient.formats import read

MOST = 15


def lines(head, line, tail=""):
    def write(path, n, edges):
        body = "".join(line.format(*edge) for edge in edges)
        path.write_text(head.format(n=n, m=len(edges)) + body + tail)

    return write


def through_networkx(write):
    def written(path, n, edges):
        graph = nx.empty_graph(range(1, n + 1))
        graph.add_weighted_edges_from(edges)
        write(graph, path)

    return written


def write_xlsx(path, n, edges):
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [("u", "v", "value"), *edges]:
        sheet.append(row)
    book.save(path)


def write_valuations(path, n, edges):
    valuations = {agent: {} for agent in range(1, n + 1)}
    for good, (u, v, value) in enumerate(edges):
        valuations[u][good] = valuations[v][good] = value
    path.write_text(json.dumps(valuations))


def write_graph6(path, n, edges):
    """graph6 spends a bit on every pair, so its graph is dense."""
    nx.write_graph6(nx.gnm_random_graph(2 * math.isqrt(len(edges)), len(edges), seed=n), path)


write_pace = lines("p tw {n} {m}\n", "{} {}\n")


def compressed(module):
    def write(path, n, edges):
        write_pace(path, n, edges)
        path.write_bytes(module.compress(path.read_bytes()))

    return write


def archived(path, n, edges):
    write_pace(member := path.with_name("member.gr"), n, edges)
    shutil.make_archive(path.with_suffix(""), path.suffix[1:], path.parent, member.name)


WRITERS = {
    "jsonl": lambda path, n, edges: path.write_text(json.dumps({"edges": edges}) + "\n"),
    "json": lambda path, n, edges: path.write_text(json.dumps({"edges": edges}, indent=1)),
    "node-link.json": through_networkx(lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph)))),
    "valuations.json": write_valuations,
    "csv": lines("u,v,value\n", "a{},a{},{}.5\n"),
    "tsv": lines("u\tv\tvalue\n", "{}\t{}\t{}\n"),
    "edgelist": lines("", "{} {} {}\n"),
    "networkx.edgelist": through_networkx(nx.write_edgelist),
    "xlsx": write_xlsx,
    "graphml": through_networkx(nx.write_graphml),
    "gml": through_networkx(nx.write_gml),
    "gexf": through_networkx(nx.write_gexf),
    "net": through_networkx(nx.write_pajek),
    "adjlist": through_networkx(nx.write_adjlist),
    "long.csv": lines("agent,item,value\n", "{0},{0}-{1},{2}\n{1},{0}-{1},{2}\n"),
    "gr": write_pace,
    "dimacs": lines("p sp {n} {m}\n", "a {} {} {}\n"),
    "stp": lines("SECTION Graph\nNodes {n}\nEdges {m}\n", "E {} {} {}\n", "END\nEOF\n"),
    "mtx": lines("%%MatrixMarket matrix coordinate integer general\n{n} {n} {m}\n", "{} {} {}\n"),
    "g6": write_graph6,
    "s6": through_networkx(nx.write_sparse6),
    "gr.gz": compressed(gzip),
    "gr.bz2": compressed(bz2),
    "gr.xz": compressed(lzma),
    "zip": archived,
    "tar": archived,
}


def make(folder, kind, m, seed):
    n, rng = m // 2, random.Random(seed)
    edges = [(u + 1, v + 1, rng.randint(1, 1000)) for u, v in nx.gnm_random_graph(n, m, seed=seed).edges]
    WRITERS[kind](path := folder / f"m{m}.{kind}", n, edges)
    return path


def once(path, m):
    start = time.process_time()
    (instance,) = (item for item in read(path) if isinstance(item, Instance))
    assert instance.m == m
    return time.process_time() - start


def peak(path, m):
    tracemalloc.start()
    once(path, m)
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most


def measure(folder, kind, m, arguments):
    """Seconds and bytes for the small graph, and for the large one."""
    small, large = ((make(folder, kind, size, arguments.seed), size) for size in (m, 10 * m))
    once(*small)
    rounds = [(sum(once(*small) for _ in range(10)) / 10, once(*large)) for _ in range(arguments.repeats)]
    seconds = [min(column) for column in zip(*rounds, strict=True)]
    return seconds, [peak(*small), peak(*large)] if arguments.memory else [math.nan] * 2


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"some of {', '.join(WRITERS)}")
    parser.add_argument("--edges", type=int, default=10_000, help="of the smaller graph")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--memory", action=argparse.BooleanOptionalAction, default=True)
    arguments = parser.parse_args()
    sizes, worst = (arguments.edges, 10 * arguments.edges), 0.0
    print(f"From {sizes[0]:,} to {sizes[1]:,} edges\n{'':20}{'time':>7}{'memory':>8}{'us/edge':>9}{'bytes/edge':>12}")
    with tempfile.TemporaryDirectory() as folder:
        for kind in arguments.kinds or WRITERS:
            (time_before, seconds), (memory_before, memory) = measure(Path(folder), kind, sizes[0], arguments)
            ratios = seconds / time_before, memory / memory_before
            worst = max(worst, *ratios)
            each = f"{1e6 * seconds / sizes[1]:9.1f}{memory / sizes[1]:12.0f}"
            print(f"{kind:20}{ratios[0]:6.1f}x{ratios[1]:7.1f}x{each}", flush=True)
    print(f"The worst ratio is {worst:.1f}; at most {MOST} is allowed.")
    return int(worst > MOST)


if __name__ == "__main__":
    sys.exit(main())
