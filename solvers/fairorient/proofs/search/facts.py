"""What changes between searches: the formula, the promises that are held, and the guide."""

from fairorient.proofs.search.state import HELD, Search, literal_of, negation, variable_of
from fairorient.proofs.search.trail import assign, propagate, true_in_guide, unassign, visit
from fairorient.runtime.jit import Ids, hot, inline, kernel
from fairorient.runtime.refs import Ref, ref


@hot
def _settle(s: Ref[Search]) -> None:
    """Make facts of all that follows from the trail."""
    if propagate(s):
        raise AssertionError("the prover's formula excludes a fair orientation")
    s.counts.trail = 0
    s.counts.propagated = 0


@hot
def _satisfied_by_guide(s: Ref[Search], c: int, skipped: int) -> bool:
    clause = s.clauses[c]
    for at in range(clause.start + skipped, clause.start + clause.size):  # noqa: SIM110
        if true_in_guide(s, s.arena[at]):
            return True
    return False


@inline
def _defined_by(s: Ref[Search], c: int) -> int:
    """The variable that a clause defines, or 0. Such variables are negated nowhere else."""
    head = s.arena[s.clauses[c].start]
    x = variable_of(head)
    if head == literal_of(x, 0) and not s.variables[x].end:
        return x
    return 0


@hot
def _add_clause(s: Ref[Search], literals: Ids, start: int, size: int) -> None:
    c = s.counts.clauses
    s.clauses[c].start = s.counts.arena
    s.clauses[c].size = size
    for i in range(start, start + size):
        literal = literal_of(abs(literals[i]), literals[i] > 0)
        at = s.counts.arena
        s.arena[at] = literal
        s.occurrences[at].clause = c
        s.occurrences[at].following = s.first_occurrence[literal]
        s.first_occurrence[literal] = at
        s.counts.arena += 1
    s.counts.clauses += 1
    s.counts.formula += 1
    if not _satisfied_by_guide(s, c, 0):
        if not _defined_by(s, c):
            raise AssertionError("the prover's formula excludes a fair orientation")
        s.variables[_defined_by(s, c)].guide = 0


@kernel
def extend(state: Search, variables: int, ends: Ids, sizes: Ids, literals: Ids) -> None:
    """`ends` has a variable, its end and its value in the guide, for each new one that gives a good to an end."""
    s = ref(state)
    for x in range(s.counts.variables + 1, variables + 1):
        s.variables[x].guide = 1
    s.counts.variables = variables
    for i in range(0, len(ends), 3):
        s.variables[ends[i]].end = ends[i + 1] + 1
        s.variables[ends[i]].guide = ends[i + 2]
    first = s.counts.clauses
    start = 0
    for size in sizes:
        _add_clause(s, literals, start, size)
        start += size
    for c in range(first, s.counts.clauses):
        visit(s, c)
    _settle(s)


@kernel
def hold(state: Search, promises: Ids) -> None:
    """They must be true in the guide."""
    s = ref(state)
    for x in promises:
        if not s.variables[x].guide:
            raise AssertionError("the prover's guide breaks a promise")
        assign(s, literal_of(x, 1), HELD)
    _settle(s)


@hot
def _retract_consequences(s: Ref[Search], literal: int, count: int) -> int:
    """Unassign the facts whose reason has the literal's negation, and append them to `stack`."""
    at = s.first_occurrence[negation(literal)]
    while at:
        c = s.occurrences[at].clause
        for i in range(s.clauses[c].start, s.clauses[c].start + s.clauses[c].size):
            if s.truth[s.arena[i]] > 0 and s.variables[variable_of(s.arena[i])].reason == c:
                unassign(s, s.arena[i])
                s.stack[count] = s.arena[i]
                count += 1
        at = s.occurrences[at].following
    return count


@kernel
def release(state: Search, promises: Ids) -> None:
    """Retract them with all facts that rest on them, and derive again those that have another reason."""
    s = ref(state)
    count = 0
    for x in promises:
        s.stack[count] = literal_of(x, 1)
        unassign(s, s.stack[count])
        count += 1
    done = 0
    while done < count:
        count = _retract_consequences(s, s.stack[done], count)
        done += 1
    for i in range(count):
        at = s.first_occurrence[s.stack[i]]
        while at:
            visit(s, s.occurrences[at].clause)
            at = s.occurrences[at].following
    _settle(s)


@hot
def _meaning_in_guide(s: Ref[Search], x: int) -> bool:
    at = s.first_occurrence[literal_of(x, 0)]
    while at and _satisfied_by_guide(s, s.occurrences[at].clause, 1):
        at = s.occurrences[at].following
    return at == 0


@hot
def _flip(s: Ref[Search], x: int, tail: int) -> int:
    """Flip a variable in the guide, and queue those defined by it in the ring `stack`. Returns the new tail."""
    s.variables[x].guide = 1 - s.variables[x].guide
    for value in range(2):
        at = s.first_occurrence[literal_of(x, value)]
        while at:
            defined = _defined_by(s, s.occurrences[at].clause)
            if defined and defined != x and not s.variables[defined].seen:
                s.variables[defined].seen = 1
                s.stack[tail % s.counts.variables] = defined
                tail += 1
            at = s.occurrences[at].following
    return tail


@kernel
def move_guide(state: Search, flipped: Ids) -> None:
    """Move goods in the guide, and give each defined variable its meaning again."""
    s = ref(state)
    tail = 0
    for x in flipped:
        tail = _flip(s, x, tail)
    head = 0
    while head < tail:
        x = s.stack[head % s.counts.variables]
        head += 1
        s.variables[x].seen = 0
        if s.variables[x].guide != _meaning_in_guide(s, x):
            tail = _flip(s, x, tail)
