"""The commands of the how-to page are run as they stand, and the page's claims held against the results."""

import json
import os
import re
import sys
from collections import Counter
from pathlib import Path

import networkx as nx

from fairorient.runtime.compiling import compile_kernels
from fairorient_db.urls import sqlite_url
from tests.service import Service

PAGE = (Path(__file__).parents[2] / "docs" / "how-to-find-counterexamples.md").read_text(encoding="utf-8")


def test_sweep_agrees_with_zeng_and_mehta(tmp_path):
    compile_kernels()
    with Service(tmp_path, sqlite_url(tmp_path / "home" / "store.sqlite")) as service:
        service.environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        script = "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL))
        printed = service.spawn(["bash", "-e", "-o", "pipefail", "-c", script]).finish().out
        stored = service.call("results", "--batch", "sweep", "--edges", "--json").out
    results = [json.loads(line) for line in stored.splitlines()]
    assert f"{len(results):,} instances" in PAGE
    failing = [result for result in results if not result["exists"]]
    assert not any(nx.is_bipartite(nx.Graph(edge[:2] for edge in result["edges"])) for result in failing)

    counts = Counter((each["stats"]["n"], each["stats"]["m"], each["metadata"]["graph6"]) for each in failing)
    table = re.findall(r"^\| (\d+) \| (\d+) \| `+(\S+?)`+ \| (\d+) \|$", PAGE, re.MULTILINE)
    assert counts == {(int(n), int(m), code): int(count) for n, m, code, count in table}
    assert all(code in printed for _, _, code in counts)

    smallest = json.loads((tmp_path / "smallest.json").read_text())
    assert nx.is_isomorphic(nx.Graph(edge[:2] for edge in smallest["edges"]), nx.complete_graph(4))
    assert sorted(end for *ends, value, _ in smallest["edges"] if value for end in ends) == [0, 1, 2, 3]
    assert "EFX, with charity 1" in printed
    assert (tmp_path / "smallest.svg").read_text().count('class="good donated"') == 1
