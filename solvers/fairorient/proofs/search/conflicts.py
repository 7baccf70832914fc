"""From a conflict to a lemma, with the hints that derive it."""

from fairorient.proofs.search.heap import bump
from fairorient.proofs.search.state import DECIDED, Search, negation, variable_of
from fairorient.proofs.search.trail import assign, backtrack, watch
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

# What `seen` says of a variable.
_IN_LEMMA = 1
_IMPLIED = 2
_NOT_IMPLIED = 3
_HINTED = 4

#: A lemma over at most so many levels is watched for ever.
_CORE_GLUE = 3
_TIER_GLUE = 6
_FOR_EVER = 1 << 30


@inline
def _mark(s: Ref[Search], x: int, mark: int, marked: int) -> int:
    """Returns how many variables are marked now."""
    if not s.variables[x].seen:
        s.marked[marked] = x
        marked += 1
    s.variables[x].seen = mark
    return marked


@inline
def _lives_for(glue: int) -> int:
    if glue <= _CORE_GLUE:
        return _FOR_EVER
    return 2 + (glue <= _TIER_GLUE)


@hot
def _first_cut(s: Ref[Search], conflict: int, start: int) -> int:
    """Write the lemma of the first unique implication point into the arena, that literal first. Returns its end."""
    stop = start + 1
    open_paths = 0
    pivot = 0
    i = s.counts.trail
    c = conflict
    while True:
        clause = s.clauses[c]
        if c >= s.counts.formula and clause.lives:
            clause.lives = _lives_for(clause.glue)
        for at in range(clause.start, clause.start + clause.size):
            x = variable_of(s.arena[at])
            if x == pivot or s.variables[x].seen or s.variables[x].level == 0:
                continue
            s.variables[x].seen = _IN_LEMMA
            bump(s, x)
            if s.variables[x].level == s.counts.level:
                open_paths += 1
            else:
                s.arena[stop] = s.arena[at]
                stop += 1
        if CHECKED:
            assert open_paths > 0, "a conflict has a literal of the current level"
        i -= 1
        while not s.variables[variable_of(s.trail[i])].seen:
            i -= 1
        pivot = variable_of(s.trail[i])
        open_paths -= 1
        if open_paths == 0:
            s.arena[start] = negation(s.trail[i])
            return stop
        s.variables[pivot].seen = 0
        c = s.variables[pivot].reason


@hot
def _explore(s: Ref[Search], root: int, marked: int) -> int:
    """Mark a variable of the lemma `_IMPLIED` if the others imply it. Returns how many variables are marked now."""
    depth = 0
    s.stack[0] = root
    s.cursor[0] = 0
    while depth >= 0:
        x = s.stack[depth]
        reason = s.clauses[s.variables[x].reason]
        if s.cursor[depth] == reason.size:
            marked = _mark(s, x, _IMPLIED, marked)
            depth -= 1
            continue
        y = variable_of(s.arena[reason.start + s.cursor[depth]])
        s.cursor[depth] += 1
        seen = s.variables[y].seen
        if y == x or s.variables[y].level == 0 or seen in (_IN_LEMMA, _IMPLIED):
            continue
        if seen == _NOT_IMPLIED or s.variables[y].reason == DECIDED:
            for i in range(1, depth + 1):
                marked = _mark(s, s.stack[i], _NOT_IMPLIED, marked)
            return marked
        depth += 1
        s.stack[depth] = y
        s.cursor[depth] = 0
    return marked


@hot
def _write_hints(s: Ref[Search], conflict: int, start: int, marked: int) -> int:
    """The reasons between the lemma and the conflict, each after those it rests on. Returns where they end."""
    depth = 0
    s.stack[0] = conflict
    s.cursor[0] = 0
    while depth >= 0:
        clause = s.clauses[s.stack[depth]]
        if s.cursor[depth] == clause.size:
            s.arena[start] = s.stack[depth]
            start += 1
            depth -= 1
            continue
        x = variable_of(s.arena[clause.start + s.cursor[depth]])
        s.cursor[depth] += 1
        if s.variables[x].seen in (_IN_LEMMA, _HINTED):
            continue
        marked = _mark(s, x, _HINTED, marked)
        if s.variables[x].level == 0:
            s.arena[start] = -x
            start += 1
        else:
            depth += 1
            s.stack[depth] = s.variables[x].reason
            s.cursor[depth] = 0
    for i in range(marked):
        s.variables[s.marked[i]].seen = 0
    return start


@hot
def _rank(s: Ref[Search], start: int, stop: int) -> int:
    """Put the literal of the next highest level second. Returns the lemma's glue: over how many levels it lies."""
    for level in range(s.counts.level + 1):
        s.cursor[level] = 0
    glue = 1
    for at in range(start + 1, stop):
        literal = s.arena[at]
        level = s.variables[variable_of(literal)].level
        glue += 1 - s.cursor[level]
        s.cursor[level] = 1
        if level > s.variables[variable_of(s.arena[start + 1])].level:
            s.arena[at] = s.arena[start + 1]
            s.arena[start + 1] = literal
    return glue


@hot
def learn(s: Ref[Search], conflict: int) -> None:
    """Log a lemma, jump back, and assert it. The arena must have room for two entries a variable."""
    start = s.counts.arena
    cut = _first_cut(s, conflict, start)
    marked = cut - start
    for at in range(start, cut):
        s.marked[at - start] = variable_of(s.arena[at])
    stop = start + 1
    for at in range(start + 1, cut):
        x = variable_of(s.arena[at])
        if s.variables[x].reason != DECIDED:
            marked = _explore(s, x, marked)
        if s.variables[x].seen == _IN_LEMMA:
            s.arena[stop] = s.arena[at]
            stop += 1
    s.counts.arena = _write_hints(s, conflict, stop, marked)
    c = s.counts.clauses
    s.counts.clauses += 1
    lemma = s.clauses[c]
    lemma.start = start
    lemma.size = stop - start
    lemma.hints = s.counts.arena - stop
    lemma.glue = _rank(s, start, stop)
    lemma.lives = _lives_for(lemma.glue)
    s.counts.work += s.counts.arena - start
    if lemma.size == 1:
        backtrack(s, 0)
    else:
        backtrack(s, s.variables[variable_of(s.arena[start + 1])].level)
        watch(s, c, 0)
        watch(s, c, 1)
    assign(s, s.arena[start], c)
