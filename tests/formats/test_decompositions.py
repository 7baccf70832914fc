import pytest

from fairorient import InputError
from fairorient.formats import read_decomposition
from tests.files import DATA, needs_data, reading, reading_paths

PATH = "p tw 3 2\n1 2\n2 3\n"


def order(tmp_path, text):
    (tmp_path / "path.td").write_text(text)
    return read_decomposition(tmp_path / "path.td").elimination_order(reading(PATH).instance)


def test_decomposition_is_read_with_comments_blank_lines_and_repeats(tmp_path):
    assert sorted(order(tmp_path, "c two bags\ns td 2 2 3\n\nb 2 2 3 2\nb 1 1 2\n1 2\n")) == [1, 2, 3]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("b 1 1 2 3\n", "line 1: a decomposition starts with"),
        ("s td 999999999999 3 3\nb 1 1 2 3\n", "declares 999999999999 bags"),
        ("s td 1 2 3\nb 1 1 2 3\n", "largest bag"),
        ("s td 1 3 3\nb 1 1 2 4\n", "line 2: vertex 4 is outside"),
        ("s td 2 2 3\nb 1 1 2\nb 1 2 3\n", "line 3: bag 1 appears twice"),
        ("s td 2 2 3\nb 1 1 2\nb 2 2 3\n", "not connected"),
        ("s td 2 2 3\nb 1 1 2\nb 2 1 3\n1 2\n", "no bag holds both ends"),
    ],
)
def test_broken_decomposition_is_refused_with_the_reason(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        order(tmp_path, text)


def accepted(graph):
    read = reading_paths(graph)
    try:
        if not read.errors and graph.with_suffix(".td").exists():
            read_decomposition(graph.with_suffix(".td")).elimination_order(read.instance)
    except InputError:
        return False
    return not read.errors


@needs_data
def test_pace_validators_cases_are_judged_alike_but_for_blank_lines():
    assert all(map(accepted, [*DATA.glob("td-validate/valid/*.gr"), *DATA.glob("pace/*.gr")]))
    invalid = [*DATA.glob("td-validate/invalid/*.gr"), *DATA.glob("td-validate/empty/*.gr")]
    assert {graph.stem for graph in invalid if accepted(graph)} == {"empty-line-in-gr", "empty-line-in-td"}
