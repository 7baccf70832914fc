"""Pictures of the general model, and the names of goods."""

import shutil
import subprocess
from xml.etree import ElementTree

import networkx
import pytest

from fairorient import InputError, Instance, Obstruction, Result, drawing, verify
from fairorient.drawing.scene import at, scene_of
from fairorient.model.findings import Findings
from fairorient.model.question import Question
from tests.questions import MARKET, TRIO

AWKWARD = '<b>&"$x_\\%'
FORMATS = [drawing.svg, drawing.png, drawing.dot, drawing.tikz]


def result_of(instance, orientation, *words, details=None, **keywords):
    question = Question.of(*words, **keywords)
    findings = Findings(0, instance.sides(orientation, anyone=question.anyone), details or {})
    return Result.of(instance, question, "solved", findings)


def texts(drawable):
    return [text.text for text in ElementTree.fromstring(drawing.svg(drawable)).findall(".//{*}text")]


def cells(drawable):
    """By the names of their row and column."""
    boxes = sorted(scene_of(drawable, None).boxes, key=lambda box: (box.centre.imag, box.centre.real))
    found = {}
    for box in boxes:
        above = [other for other in boxes if other.centre.real == box.centre.real]
        beside = [other for other in boxes if other.centre.imag == box.centre.imag]
        found[beside[0].cell.text, above[0].cell.text] = box.cell.text, box.cell.look.name
    return found


def test_table_marks_each_bundle_third_party_and_donation():
    shown = cells(result_of(MARKET, ["ann", None, "ann"], "efx", owners="anyone"))
    assert {place: cell for place, cell in shown.items() if cell[1] not in ("heading", "unmarked")} == {
        ("ann", "piano"): ("4", "owned"),
        ("ann", "lamp"): ("(0)", "owned-by-third-party"),
        ("(charity)", "sofa"): ("", "given-away"),
    }
    assert [shown[place][0] for place in [("bo", "sofa"), ("ann", "revenue"), ("cy", "revenue")]] == ["7/3", "4", "0"]
    assert cells(MARKET)["ann", "lamp"] == ("", "unmarked")


def test_wide_table_goes_on_below_and_a_huge_one_is_refused():
    scene = scene_of(Instance.from_matrix([[1] * 100] * 3), None)
    assert scene.size.real < 700
    assert sum(box.cell.text == "1" and box.cell.look.name == "unmarked" for box in scene.boxes) == 300
    for draw in FORMATS:
        with pytest.raises(InputError, match="too many for a table"):
            draw(Instance.from_matrix([[1] * 150] * 150))


def test_counterexample_of_a_table_has_its_values_and_the_names_of_the_goods():
    goods = [[[agent, 9] for agent, _ in ends] for ends in MARKET.hyperedges]
    details = {"always": False, "counterexample": goods}
    result = Result.of(MARKET, Question.of("ef", "always"), "solved", Findings(details=details))
    assert cells(result)["bo", "sofa"][0] == "9"
    undecided = Result.of(MARKET, Question.of("ef", "always"), "timeout", Findings())
    assert cells(undecided)["bo", "sofa"][0] == "*"


def test_arrow_leads_from_a_good_to_its_third_party():
    result = result_of(TRIO, ["cy", "ann", "bo", "bo"], owners="anyone")
    scene = scene_of(result, None)
    [arrow] = [stroke for stroke in scene.strokes if stroke.good.look.name == "third-party"]
    [edge] = [stroke for stroke in scene.strokes if stroke.good.name == "#1" and stroke is not arrow]
    assert not edge.head and abs(arrow.curve[0] - at(edge.curve, 0.5)) < 1
    assert min(scene.nodes, key=lambda node: abs(node.centre - arrow.head[0])).text == "cy"
    assert "an EF allocation exists" in texts(result)


def test_goods_have_their_names_or_their_numbers_in_the_whole_instance():
    path = Instance.from_edges([(v, v + 1) for v in range(40)])
    assert {"#1", "#40"} <= set(texts(path))
    obstruction = Obstruction(instance=path, steps=[], fairness="ef", agents=[33], goods=[32, 33])
    assert [text for text in texts(obstruction) if text.startswith("#")] == ["#33", "#34"]
    assert "piano" in texts(Instance.from_edges([(1, 2)], metadata={"goods": ["piano"]}))


def test_caption_rounds_a_long_count_and_says_so():
    pair = Instance.from_edges([(1, 2)])
    assert "~1.23457e+705 EFX orientations" in texts(
        result_of(pair, [1], "efx", "count", details={"value": 1234567 * 10**699})
    )


def awkward_results():
    table = Instance.from_dict({"hyperedges": [[[AWKWARD, 1], [2, "1/3"], [3, 0]], [[2, 1]]], "goods": [AWKWARD, "Ω"]})
    graph = Instance.from_edges([(1, 2, 3, 4), (2, 2)], agents=[AWKWARD], metadata={"goods": [AWKWARD, "Ω"]})
    return [result_of(each, [AWKWARD, None], "efx", owners="anyone") for each in (table, graph)]


@pytest.mark.parametrize("draw", FORMATS)
def test_each_format_draws_them(draw):
    table, graph = awkward_results()
    assert draw(table) != draw(table.instance) and draw(graph) != draw(graph.instance)
    assert texts(table).count(AWKWARD) == texts(graph).count(AWKWARD) == 2


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_them():
    for result in awkward_results():
        drawn = subprocess.run(["dot", "-Tsvg"], input=drawing.dot(result), capture_output=True, text=True, check=True)
        assert [text.text for text in ElementTree.fromstring(drawn.stdout).findall(".//{*}text")].count(AWKWARD) == 2


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_sets_them(tmp_path):
    pictures = "\n".join(map(drawing.tikz, [*awkward_results(), Instance.from_matrix([[1] * 100] * 3)]))
    paper = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{pictures}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    run = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, input=b"", capture_output=True)
    assert run.returncode == 0 and b"Overfull" not in run.stdout, run.stdout.decode()


def test_networkx_gets_third_parties_and_tables(tmp_path):
    for instance, owners in ((TRIO, ["cy", "ann", "bo", None]), (MARKET, ["ann", None, "ann"])):
        result = result_of(instance, owners, "efx", owners="anyone")
        graph = result.to_networkx()
        assert sum("third_party" in data for *_, data in graph.edges(data=True)) == 1
        assert verify(instance, graph, "efx", owners="anyone") == verify(instance, result, "efx")
        networkx.write_graphml(graph, tmp_path / "written.graphml")
    assert graph.nodes["sofa"] == {"bipartite": 1, "position": 1, "donated": True}
    assert graph["sofa"]["bo"][0] == {"value": "7/3", "owned": False}
