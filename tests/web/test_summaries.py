"""Summaries keep questions apart, and the command, the route and the client make one plot of them."""

import pytest
from scipy.stats import binomtest

from fairorient import InputError, Instance
from fairorient.model.findings import Findings
from fairorient_api import Client
from fairorient_api.exports import plots, summaries
from fairorient_api.local import Local
from fairorient_db.options import questions_for
from fairorient_db.queue.outcomes import Outcome
from fairorient_db.results.summaries import share_of
from fairorient_db.urls import sqlite_url
from tests.commands import fairorient
from tests.stores import drain, tiny
from tests.varied import HOSTILE, fill, fill_values


def test_interval_is_wilsons():
    for yes, no in [(0, 1), (1, 0), (0, 40), (3, 7), (142, 98), (10**6, 1)]:
        interval = binomtest(yes, yes + no).proportion_ci(method="wilson")
        assert list(share_of(yes, no).values()) == pytest.approx([yes / (yes + no), *interval])
    assert set(share_of(0, 0).values()) == {None}


def test_questions_are_never_pooled(http):
    for values in ([1, 2], [0, 1]):
        http.store.submit("b", tiny(3), questions_for("efx", "always", values=values))
    drain(http.store, lambda job: Outcome("solved", Findings(details={"always": 0 not in job.question.values})))
    groups = http.store.summary(["b"], by="batch")
    assert [(group["question"], group["yes"], group["no"]) for group in groups] == [
        ("efx always auto values=0,1", 0, 3),
        ("efx always auto values=1,2", 3, 0),
    ]
    assert [group["yes"] for group in http.store.summary(["b"], question=groups[1]["question"])] == [3]
    assert len(list(http.store.results(["b"], question=groups[1]["question"]))) == 3
    assert "<b>EFX always, values 1,2</b>: holds for <b>3</b> and not for <b>0</b>" in http.get("/batches/b").text


def test_command_route_and_client_draw_the_same_plot(http, tmp_path, monkeypatch):
    fill(http.store, count=40)
    groups = http.store.summary(["b"], by="m")
    with Client(http.url) as client:
        figure = client.plot("b", by="m")
    drawn = [list(zip(*line.get_data(), strict=True)) for line in figure.axes[0].lines if line.get_linestyle() == "-"]
    decided = [group for group in groups if group["share"] is not None]
    assert sorted(drawn) == sorted(
        [(group["m"], group["share"]) for group in decided if group["fairness"] == notion] for notion in ("ef", "efx")
    )
    undecided = sum(group["unknown"] for group in groups)
    assert figure.axes[0].get_title("left").startswith(f"{undecided} of 80 results are undecided")
    monkeypatch.setenv("FAIRORIENT_URL", http.url)
    assert fairorient("results", "--by", "m", "-o", tmp_path / "m.png").status == 0
    served = http.get("/v1/batches/b/plot?by=m&format=png").content
    assert (tmp_path / "m.png").read_bytes() == served == figure._repr_png_()


@pytest.fixture
def local(tmp_path, monkeypatch):

    monkeypatch.setenv("FAIRORIENT_HOME", str(tmp_path))
    with Local(sqlite_url(tmp_path / "store.sqlite")) as store:
        yield store


@pytest.mark.parametrize(("ending", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml"), ("tex", b"% ")])
def test_users_text_stays_text_in_plots_and_tables(local, tmp_path, ending, start):
    names = [HOSTILE, r"$\frac{$ & 50%_", "[x]", "日本"]
    local.submit("b", [Instance.from_edges([(0, 1)], metadata={"$k^": name, "by": name}) for name in names])
    drain(local)
    outcome = fairorient("results", "--by", "$k^,by", "-o", tmp_path / f"out.{ending}")
    assert (outcome.status, outcome.err) == (0, f"wrote {tmp_path}/out.{ending}\n")
    content = (tmp_path / f"out.{ending}").read_bytes()
    assert content.startswith(start)
    if ending == "tex":
        assert r"\$\textbackslash{}frac\{\$ \& 50\%\_" in content.decode("ascii")
        assert b"\n{}[x] & " in content


def test_values_beyond_floats_are_plotted_by_their_logarithm(local):
    fill_values(local)
    groups = local.summary([], by="id")
    axes = plots.plot(groups, ["id"], "value").axes[0]
    assert max(axes.lines[0].get_ydata()) == pytest.approx(5070.59, abs=0.01)
    assert r"$1.000 \cdot 10^{400}$" in summaries.latex(groups, ["id"])
    with pytest.raises(InputError, match="nothing to plot"):
        plots.plot(groups, ["id"], "charity")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--by", "famly"], "--by famly: choose from"),
        (["--by", "m,id", "--format", "svg"], "a plot has 24"),
        (["--by", "m", "--measure", "value"], "applies to a plot"),
        (["--by", "m", "--format", "svg", "--n", "99"], "nothing to plot"),
    ],
)
def test_plot_that_cannot_be_drawn_names_its_cause(local, flags, cause):
    fill(local, count=30)
    outcome = fairorient("results", *flags)
    assert outcome.status == 2 and cause in outcome.err
