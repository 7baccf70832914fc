"""The guide's examples run and print what it says, and every link of the docs leads somewhere.

A block of `sh` goes to bash. A block of `console` has commands after `$`, each followed by the start of its output.
A block of `pycon` is a doctest.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from fairorient_db.urls import sqlite_url
from tests.commands import fairorient
from tests.service import Service
from tests.serving import on_path
from tests.waiting import wait_for

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [*ROOT.glob("*.md"), *DOCS.rglob("*.md")]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SERVICE_PAGE = DOCS / "guide" / "service.md"
#: Such a line depends on which of several equally good assignments was found.
ASSIGNMENT = re.compile(r"  (\S+ gets|donated:) ")


def read(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return BLOCK.sub("", read(page))


def links(page):
    """The file and the anchor of each link within the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / (path or page.name)).resolve(), anchor


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_and_anchor_resolves():
    broken = []
    for page in PAGES:
        for path, anchor in links(page):
            if not path.exists() or (anchor and anchor not in anchors(path)):
                broken.append(f"{page.relative_to(ROOT)}: {path.name}#{anchor}")
    assert not broken


def test_contents_list_every_page():
    contents = DOCS / "README.md"
    listed = {path for path, _ in links(contents)}
    assert {page.resolve() for page in DOCS.rglob("*.md") if page != contents} <= listed


def test_source_names_only_pages_that_exist():
    sources = [ROOT / "docker-compose.yml"]
    for folder in ("solvers", "db", "worker", "api", "scripts"):
        sources += (ROOT / folder).rglob("*.py")
    named = {name for source in sources for name in re.findall(r"\bdocs/[\w/-]+\.md", read(source))}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A reader's folder, with the examples and an empty store."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    with Service(tmp_path, sqlite_url(tmp_path / "home" / "store.sqlite")) as service:
        service.drop_mischief()
        on_path(service)
        monkeypatch.setenv("FAIRORIENT_HOME", str(service.home))
        yield service


def shell(clone, script):
    return clone.spawn(["bash", "-e", "-o", "pipefail", "-c", script]).finish().out


def output_of(clone, command):
    """A plain call of fairorient stays in this process, which saves its start."""
    program, *arguments = shlex.split(command)
    if program != "fairorient" or {">", "|"} & set(arguments):
        return shell(clone, command)
    outcome = fairorient(*arguments)
    assert outcome.status == 0, outcome.err
    return outcome.out


def settled_lines(lines):
    return [line for line in lines if not ASSIGNMENT.match(line)]


def follow_session(clone, session):
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, *shown = step.splitlines()
        printed = settled_lines(output_of(clone, command).splitlines())
        shown = settled_lines(shown)
        assert len(printed) >= len(shown), command
        for expected, line in zip(shown, printed, strict=False):
            if expected.endswith(" …"):
                assert line.startswith(expected.removesuffix("…")), command
            else:
                assert line == expected, command


@pytest.mark.parametrize("page", sorted({*DOCS.glob("guide/*.md")} - {SERVICE_PAGE}), ids=lambda page: page.stem)
def test_page_of_the_guide_can_be_followed(page, clone):
    blocks = BLOCK.findall(read(page))
    assert blocks
    examples = ""
    for language, text in blocks:
        if language == "sh":
            shell(clone, text)
        elif language == "console":
            follow_session(clone, text)
        else:
            assert language == "pycon"
            examples += text + "\n"
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(test).failed == 0


def test_service_page_of_the_guide_can_be_followed(clone):
    start, *scripts = (text for _, text in BLOCK.findall(read(SERVICE_PAGE)))
    up = clone.spawn([*shlex.split(start), "--port", 0, "--workers", 1, "--no-flower"])
    address = re.compile(r"http://127\.0\.0\.1:\d+")
    wait_for(lambda: up.poll() is not None or address.search(up.out + up.err))
    assert up.poll() is None, up.err
    url = address.search(up.out + up.err)[0]

    clone.environment["no_proxy"] = "127.0.0.1"
    printed = shell(clone, address.sub(url, "".join(scripts)))
    assert '"name":"one-cake"' in printed
    assert "one-cake" in read(clone.folder / "demo.csv")
