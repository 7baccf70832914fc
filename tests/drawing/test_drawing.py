import io
import itertools
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from PIL import Image

from fairorient import InputError, Instance, Obstruction, Result, drawing
from fairorient.drawing.scene import at, scene_of

AWKWARD = '<script>&"$x_\\%\x00{'
INSTANCE = Instance.from_edges(
    [("a", "b", 3, 1), ("a", "b", 2), ("b", "a", 0), ("a", "a", 5), ("b", AWKWARD, 7)], agents=["alone"], name=AWKWARD
)
RESULT = Result(INSTANCE, "ef", "charity", "timeout", sides="uv-uv")


def test_arrows_touch_the_owners_and_values_sit_at_their_ends():
    scene = scene_of(RESULT, None)

    def nearest(point):
        return min(scene.nodes, key=lambda node: abs(node.centre - point)).agent.name[0]

    assert [nearest(stroke.head[0]) if stroke.head else None for stroke in scene.strokes] == ["a", "b", None, "a", "<"]
    assert {label.text: nearest(label.centre) for label in scene.labels if label.text in "31"} == {"3": "a", "1": "b"}


def test_parallel_edges_and_loops_lie_apart_and_inside_the_picture():
    scene = scene_of(Instance.from_edges([(1, 2)] * 5 + [(1, 1)] * 3), None)
    middles = [at(stroke.curve, 0.5) for stroke in scene.strokes]
    assert min(abs(a - b) for a, b in itertools.combinations(middles, 2)) > 15
    offsets = [middle - scene.corner for middle in middles]
    assert all(0 < each.real < scene.size.real and 0 < each.imag < scene.size.imag for each in offsets)


def test_svg_is_plain_xml_in_which_names_stay_text():
    root = ElementTree.fromstring(drawing.svg(RESULT))
    assert {element.tag.split("}")[1] for element in root.iter()} == {
        "svg",
        "title",
        "rect",
        "g",
        "path",
        "polygon",
        "text",
    }
    assert AWKWARD.replace("\0", " ") in [element.text for element in root.findall(".//{*}text")]
    assert len([path for path in root.findall(".//{*}path") if "stroke-dasharray" in path.attrib]) == 1
    assert len(root.findall(".//{*}polygon")) == 4
    assert "polygon" not in drawing.svg(INSTANCE)


def test_threads_draw_the_same_picture():
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(drawing.svg, [RESULT] * 8))) == 1


def test_png_shows_the_donated_good_only_in_a_result():
    def colours(drawable):
        return {colour for _, colour in Image.open(io.BytesIO(drawing.png(drawable))).convert("RGB").getcolors(2**24)}

    assert (0xD5, 0x5E, 0) in colours(RESULT) - colours(INSTANCE)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_reads_the_dot():
    drawn = subprocess.run(["dot", "-Tsvg"], input=drawing.dot(RESULT), capture_output=True, text=True, check=True)
    assert AWKWARD.replace("\0", " ") in [
        text.text for text in ElementTree.fromstring(drawn.stdout).findall(".//{*}text")
    ]


def test_dot_points_to_the_owner():
    assert '1 -> 0 [taillabel="1", headlabel="3"' in drawing.dot(RESULT)


def test_tikz_escapes_names():
    assert r"{$<$script$>$\&''\$x\_\textbackslash{}\% \{};" in drawing.tikz(RESULT)


@pytest.mark.parametrize("draw", [drawing.svg, drawing.png, drawing.dot, drawing.tikz])
@pytest.mark.parametrize("edges", [[], [(1, 1)], [("", 2, 10**400, "1/3")]])
def test_odd_instances_are_drawn(draw, edges):
    assert draw(Instance.from_edges(edges))


def test_what_cannot_be_drawn_is_refused():
    large = Instance.from_edges([(i, i + 1) for i in range(drawing.MAX_AGENTS)])
    with pytest.raises(InputError, match="DOT"):
        drawing.svg(large)
    assert drawing.dot(large).count("->") == large.m
    with pytest.raises(InputError, match="cannot go to"):
        drawing.svg(INSTANCE, ["alone"] * 5)


def texts(drawable):
    return [text.text for text in ElementTree.fromstring(drawing.svg(drawable)).findall(".//{*}text")]


PAIR = Instance.from_edges([("a", "b", 7)])
PAYMENTS = {"value": Fraction(1, 3), "bound": Fraction(1, 3), "payments": [["a", 0], ["b", Fraction(1, 3)]]}
SUBSIDY = Result(PAIR, "ef", "subsidy", "solved", sides="u", details=PAYMENTS)


def test_result_shows_its_value_and_payments():
    assert {"a", "b (+1/3)", "no EF orientation; least subsidy 1/3"} <= set(texts(SUBSIDY))
    assert all(
        "least subsidy 1/3" in draw(SUBSIDY) and "b (+1/3)" in draw(SUBSIDY) for draw in (drawing.dot, drawing.tikz)
    )


def test_counterexample_is_drawn_in_place_of_the_given_values():
    details = {"always": False, "counterexample": [["a", "b", 2, 5]]}
    assert set(texts(Result(PAIR, "ef", "always", "solved", details=details))) & set("257") == set("25")


def test_obstruction_is_cut_out_of_a_large_graph():
    large = Instance.from_edges([(i, i + 1) for i in range(3000)] + [(7, -i) for i in range(1, 200)])
    obstruction = Obstruction(
        instance=large, steps=[], fairness="ef", agents=[7, 8], goods=[6, 7, 8, *range(3000, 3199)]
    )
    picture = obstruction._repr_svg_()
    assert picture.count("agent obstructed") == 2
    assert picture.count('class="good') == 101
    assert "101 more of their goods" in picture


def test_notebook_gets_a_picture_unless_it_would_be_too_large():
    assert PAIR._repr_svg_() == drawing.svg(PAIR)
    assert SUBSIDY._repr_svg_() == drawing.svg(SUBSIDY)
    assert Instance.from_edges([(i, i + 1) for i in range(drawing.MAX_AGENTS)])._repr_svg_() is None


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_tikz_compiles_and_fits_the_page(tmp_path):
    names = ["Αλέξης", "Ωμέγα", "Zoë Łódź", "Юля", "李", "ą ð ½ 🙂", AWKWARD]
    path = Instance.from_edges([(u, v, -12.5, 1000) for u, v in itertools.pairwise(names)], name="Γ", signed=True)
    loops = Instance.from_edges([(i, i) for i in range(60)])
    pictures = "\n".join(map(drawing.tikz, [path, loops, RESULT, SUBSIDY]))
    assert re.search(r"\\lambda.*\\xi", pictures)
    paper = rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{pictures}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    run = subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, input=b"", capture_output=True)
    assert run.returncode == 0, run.stdout.decode()
    assert b"Overfull" not in run.stdout
