"""The commands of the how-to page are run, on up to 6 vertices, and the page's claims held against the results."""

import json
import re
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

from fairorient import Instance, solve
from fairorient.runtime.kernels import compile_kernels
from fairorient_db.urls import sqlite_url
from tests.service import Service
from tests.serving import on_path
from tests.valuations.graphs import exists

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "how-to-find-counterexamples.md").read_text(encoding="utf-8")
GRAPHS, MULTIGRAPHS, WORST = re.split("## The minimal failing multigraphs|## How much must be donated", PAGE)


def follow(section, batch, folder):
    """What the commands print, and the batch's results."""
    compile_kernels()
    with Service(folder, sqlite_url(folder / "home" / "store.sqlite")) as service:
        on_path(service)
        script = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL)).replace("--max-n 9", "--max-n 6")
        printed = service.spawn(["bash", "-e", "-o", "pipefail", "-c", script]).finish().out
        stored = service.call("results", "--batch", batch, "--json").out
    return printed, [json.loads(line) for line in stored.splitlines()]


def test_simple_graphs_are_as_the_page_says(tmp_path):
    printed, results = follow(GRAPHS, "graphs", tmp_path)
    answers = Counter((result["stats"]["n"], result["always"]) for result in results)
    minimal = Counter(map(int, re.findall(r"^G\d+ +\d+ +efx +(\d+) ", printed, re.MULTILINE)))
    for n in range(1, 7):
        assert f"| {n} | {answers[n, True] + answers[n, False]} | {answers[n, True]} | {minimal[n]} |" in PAGE

    smallest = json.loads((tmp_path / "smallest.json").read_text())
    assert nx.is_isomorphic(nx.Graph(edge[:2] for edge in smallest["counterexample"]), nx.diamond_graph())
    assert "G17: no EFX orientation; minimum charity 1" in printed
    assert (tmp_path / "smallest.svg").read_text().count('class="good donated"') == 1

    failing = re.findall(r"^(G\d+): minimum EFX charity 0 under \d+, 1 under (\d+ of \d+)", printed, re.MULTILINE)
    assert [name for name, _ in failing] == ["G18", "G17", "G18"]
    assert all(f"| {count} |" in PAGE for _, count in failing)


@pytest.mark.thorough
def test_multigraphs_are_as_the_page_says(tmp_path):
    _, results = follow(MULTIGRAPHS, "multigraphs", tmp_path)
    answers = Counter(result["always"] for result in results)
    minimal = [json.loads(line) for line in (tmp_path / "minimal.jsonl").read_text().splitlines()]
    assert f"All {len(results)} are decided. {answers[True]} always have" in PAGE
    assert f"each of the other {answers[False]} contains one of these {len(minimal)}." in PAGE
    for result in minimal:
        name, edges = result["name"], result["counterexample"]
        assert f"| `{name}` | {len(edges)} |" in PAGE
        assert (tmp_path / f"{name}.svg").exists() and (DOCS / "images" / f"{name}.svg").exists()
        assert not exists(edges, "efx")
        assert solve(Instance.from_edges(edges), "efx", "always", symmetric=True).always is False


@pytest.mark.thorough
def test_worst_charities_are_as_the_page_says(tmp_path):
    _, results = follow(WORST.replace("4:10:1", "4:6:1"), "worst", tmp_path)
    worst = Counter()
    for result in results:
        size = result["stats"]["n"], result["stats"]["m"]
        worst[size] = max(worst[size], result["value"])
    for n in (4, 5, 6):
        cells = []
        for charity in range(4):
            edges = [m for (vertices, m), value in worst.items() if (vertices, value) == (n, charity)]
            cells.append(" to ".join(map(str, sorted({min(edges), max(edges)}))) if edges else "")
        row = f"| {n} | {cells[0]} edges | {' | '.join(cells[1:])} |"
        assert " ".join(row.split()) in PAGE
        assert f"| K{n} | {n * (n - 1) // 2} | {worst[n, n * (n - 1) // 2]} |" in PAGE
