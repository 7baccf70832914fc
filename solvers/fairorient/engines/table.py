"""A row for each engine, as `core.engine` describes it. No engine is imported before its first use."""

from fairorient.core.engine import Engine
from fairorient.errors import MethodError
from fairorient.model.instance import Instance
from fairorient.model.question import Question

_ENVY = ("ef", "ef1", "efx", "efx-plus", "efx-chores", "efx-all")
_EF = ("ef",)
_EF_AND_EFX = ("ef", "efx")
# Where no good is worthless to an end, EFX-all is EFX.
_LIKE_EFX = ("ef", "efx", "efx-all")
_CHARITY = ("charity", "exists")
_OPTIMA = (*_CHARITY, "welfare", "third-party", "egalitarian", "nash")

_GENERAL = "fairorient.engines.general"
_GRAPH = "fairorient.engines.graph"
_VALUATIONS = "fairorient.engines.valuations"

#: The direct engines run in this order. Of contenders that are owed as much, the first goes first.
ENGINES = (
    Engine("tiny", f"{_GRAPH}.tiny.driver", ("count", "welfare", "subsidy"), _ENVY, chores=True, is_direct=True),
    Engine("opening", f"{_GRAPH}.opening.driver", _CHARITY, _EF_AND_EFX, is_direct=True),
    Engine("binary", f"{_GRAPH}.binary.driver", _CHARITY, _EF, is_direct=True, is_method=True),
    Engine("cut-and-choose", f"{_GRAPH}.cut_and_choose", _CHARITY, ("ef1", "efx-plus", "efx-chores"), is_direct=True),
    Engine("always", f"{_VALUATIONS}.driver", ("always", "worst"), is_general=True, is_direct=True),
    Engine("sweep", f"{_VALUATIONS}.sweep.driver", ("sweep",), is_general=True, is_direct=True),
    Engine("ratios", f"{_GENERAL}.ratios", ("ratio",), is_general=True, is_direct=True),
    Engine("exhaustive", f"{_GENERAL}.small", _OPTIMA, is_general=True, is_direct=True),
    Engine(
        "chores", f"{_GRAPH}.chores.driver", _CHARITY, ("ef", "ef1", "efx-plus", "efx-chores"), chores=True, opens=True
    ),
    Engine("bundles", f"{_GRAPH}.bundles.driver", _CHARITY, _EF_AND_EFX, share=3),
    Engine("hall", f"{_GRAPH}.hall.driver", _CHARITY, _EF, share=2),
    Engine("independent-set", f"{_GRAPH}.independent_set.driver", _CHARITY, _EF_AND_EFX, share=2.5, divides=_CHARITY),
    Engine(
        "learning",
        f"{_GRAPH}.learning.driver",
        _CHARITY,
        _LIKE_EFX,
        needs_words=True,
        setup=20_000,
        setup_per_good=40,
        opens=True,
        divides=("exists",),
    ),
    Engine(
        "walk",
        f"{_GRAPH}.local_search.driver",
        _CHARITY,
        _ENVY,
        chores=True,
        share=0.5,
        setup=20_000,
        setup_per_good=20,
        fades=True,
        opens=True,
    ),
    Engine(
        "neighbourhoods",
        f"{_GRAPH}.learning.neighbourhoods",
        ("charity",),
        _LIKE_EFX,
        needs_words=True,
        share=0.5,
        setup=30_000,
        setup_per_good=40,
        fades=True,
    ),
    Engine(
        "cores",
        f"{_GENERAL}.driver",
        (*_OPTIMA, "subsidy", "forced"),
        is_general=True,
        entry="by_cores",
        share=2,
        setup=90_000,
        setup_per_good=100,
    ),
    Engine(
        "branching",
        f"{_GENERAL}.driver",
        (*_OPTIMA, "subsidy", "forced"),
        is_general=True,
        entry="by_branching",
        share=2,
        setup=100_000,
        setup_per_good=120,
    ),
    Engine(
        "balls",
        f"{_GENERAL}.neighbourhoods",
        ("charity", "welfare", "third-party", "egalitarian", "subsidy"),
        is_general=True,
        setup=300_000,
        setup_per_good=200,
        fades=True,
    ),
    Engine("exhaustive", f"{_GENERAL}.small", (*_OPTIMA, "count"), is_general=True),
    Engine(
        "treewidth",
        f"{_GRAPH}.treewidth.driver",
        (*_CHARITY, "count", "welfare"),
        _ENVY,
        chores=True,
        is_method=True,
        maps_chunks=True,
        setup=60_000,
        setup_per_good=100,
    ),
    Engine("treewidth", f"{_GRAPH}.treewidth.subsidies", ("subsidy",), _EF, share=5),
    Engine("treewidth", f"{_GRAPH}.treewidth.tight_agents", ("subsidy",), _EF, share=3),
    Engine(
        "backtracking",
        f"{_GRAPH}.tiny.backtracking",
        ("count",),
        _ENVY,
        chores=True,
        share=0.5,
        setup=100_000,
        setup_per_good=500,
    ),
    Engine("heavy", f"{_GRAPH}.heavy.driver", ("exists",), _EF, is_method=True, share=0),
    Engine(
        "sat",
        f"{_GENERAL}.sat.driver",
        _CHARITY,
        _ENVY,
        chores=True,
        is_method=True,
        share=1.5,
        setup=150_000,
        setup_per_good=1500,
        fades=True,
    ),
    Engine(
        "cpsat",
        f"{_GENERAL}.cpsat.driver",
        (*_CHARITY, "welfare"),
        _ENVY,
        chores=True,
        is_method=True,
        share=0.6,
        setup=4e6,
        setup_per_good=5000,
        restarts=True,
    ),
    Engine("cpsat", f"{_GENERAL}.ratios", ("ratio",), is_general=True, is_direct=True, is_method=True, share=0),
    Engine(
        "cpsat",
        f"{_GENERAL}.cpsat.programs",
        (*_OPTIMA, "subsidy", "forced"),
        is_general=True,
        is_method=True,
        share=0.6,
        setup=8e6,
        setup_per_good=10_000,
        restarts=True,
    ),
)
#: The first row of each.
METHODS = {engine.name: engine for engine in reversed(ENGINES) if engine.is_method}


def require_support(question: Question, instance: Instance) -> None:
    """Raises MethodError, with the reason, unless the question's method can answer it."""
    if question.method == "auto":
        return
    rows = [engine for engine in ENGINES if engine.is_method and engine.name == question.method]
    goals = dict.fromkeys(goal for engine in rows for goal in engine.goals)
    engine = rows[0]
    if any(row.is_general and question.goal in row.goals for row in rows):
        return
    if question.fairness not in engine.notions and not rows[-1].is_general:
        reason = f"decides {', '.join(engine.notions).upper()} only, not {question.notion.label}"
    elif question.goal not in goals:
        reason = f"answers goal {', '.join(goals)} only, not {question.goal}"
    elif not instance.is_graph or question.anyone or question.fixed:
        reason = "orients graphs only, with no fixed goods"
    elif instance.has_chores and not engine.chores:
        reason = "handles goods only, and a value here is negative"
    else:
        return
    raise MethodError(f"method {engine.name} {reason}; use method auto")
