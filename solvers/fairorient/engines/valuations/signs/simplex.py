"""Finds a point at which the true literals of a block hold, or a lemma which says that some of them cannot.

No form has a constant, so any solution can be scaled until each strict inequality holds by 1. A true literal of an
atom is thus a *bound*: its form, or minus its form, is at least 1 or at least 0.

A block of d columns has a *basis* of d literals, which hold with equality at its point. One that is no longer true
stays there, free to move either way, and so does the NONE that stands for a column at first. Row j of the `inverse`
is the direction that raises literal j of the basis by the `determinant`, and leaves the others as they are. The point
too is scaled by the determinant. All are whole numbers, and each division is exact, as in Bareiss's elimination.
"""

from fairorient.engines.valuations.signs.state import NONE, TRUE, State, is_negative, negation, variable_of
from fairorient.runtime.jit import CHECKED, hot, inline
from fairorient.runtime.refs import Ref

# From then on the least literal enters and leaves, which is Bland's rule and cannot cycle.
_PIVOTS_BEFORE_BLAND = 50
_FIRST_CHOICE = 1 << 40


@inline
def form_at_point(s: Ref[State], atom: int) -> int:
    start = s.first_column[s.block[atom]]
    total = 0
    for term in range(s.first_term[atom], s.first_term[atom + 1]):
        total += s.coefficient[term] * s.point[start + s.column[term]]
    return total


@inline
def _is_strict(s: Ref[State], literal: int) -> bool:
    return s.at.is_generic or not is_negative(literal)


@inline
def _holds(s: Ref[State], literal: int, determinant: int) -> bool:
    total = form_at_point(s, variable_of(literal))
    if is_negative(literal):
        total = -total
    if _is_strict(s, literal):
        return total >= determinant
    return total >= 0


@inline
def _violated_bound(s: Ref[State], block: int, least: bool) -> int:
    """The latest, or the `least`; or NONE."""
    found = NONE
    bound = s.latest_bound[block]
    while bound != NONE and s.position[variable_of(bound)] >= s.verified[block]:
        s.at.work += 1
        if not _holds(s, bound, s.determinant[block]):
            if not least:
                return bound
            if found == NONE or bound < found:
                found = bound
        bound = s.earlier_bound[variable_of(bound)]
    return found


@inline
def _find_slopes(s: Ref[State], block: int, size: int, literal: int) -> None:
    """How the literal's form changes in each direction."""
    atom = variable_of(literal)
    for j in range(size):
        row = s.first_entry[block] + j * size
        total = 0
        for term in range(s.first_term[atom], s.first_term[atom + 1]):
            total += s.coefficient[term] * s.inverse[row + s.column[term]]
        if is_negative(literal):
            total = -total
        s.slope[j] = total


@inline
def _leaving(s: Ref[State], block: int, size: int, least: bool) -> int:
    """A direction that helps: a free one, or else that of the latest literal, so that lemmas have early ones."""
    best = NONE
    best_rank = 0
    for j in range(size):
        literal = s.basis[s.first_column[block] + j]
        if s.slope[j] == 0:
            continue
        if literal == NONE or s.value[literal] != TRUE:
            rank = _FIRST_CHOICE
        elif s.slope[j] < 0:
            continue
        elif least:
            rank = -literal
        else:
            rank = s.position[variable_of(literal)]
        if best == NONE or rank > best_rank:
            best = j
            best_rank = rank
    return best


@inline
def _pivot(s: Ref[State], block: int, size: int, leaving: int, literal: int) -> None:
    start = s.first_column[block]
    pivot_row = s.first_entry[block] + leaving * size
    old = s.determinant[block]
    new = abs(s.slope[leaving])
    if s.slope[leaving] < 0:
        for k in range(size):
            s.inverse[pivot_row + k] = -s.inverse[pivot_row + k]
    s.basis[start + leaving] = literal
    s.determinant[block] = new
    for k in range(size):
        s.point[start + k] = 0
    widest = 0
    for j in range(size):
        row = s.first_entry[block] + j * size
        slope = s.slope[j]
        if j != leaving and (slope != 0 or new != old):
            for k in range(size):
                entry = new * s.inverse[row + k] - slope * s.inverse[pivot_row + k]
                if old != 1 and entry != 0:
                    if CHECKED:
                        assert entry % old == 0, "each division is exact"
                    entry //= old
                s.inverse[row + k] = entry
                widest = max(widest, abs(entry))
        if s.basis[start + j] != NONE and _is_strict(s, s.basis[start + j]):
            for k in range(size):
                s.point[start + k] += s.inverse[row + k]
    s.at.is_too_wide = widest > s.at.widest
    s.at.work += size * size // 4
    s.verified[block] = 0


@inline
def _make_lemma(s: Ref[State], block: int, size: int, violated: int) -> None:
    """With these multipliers the forms add up to 0, and one of them is strict."""
    s.clause[0] = negation(violated)
    s.multiplier[0] = s.determinant[block]
    count = 1
    for j in range(size):
        if s.slope[j] < 0:
            s.clause[count] = negation(s.basis[s.first_column[block] + j])
            s.multiplier[count] = -s.slope[j]
            count += 1
    s.at.clause_size = count


@hot
def find_point(s: Ref[State], block: int) -> bool:
    """False leaves a lemma in `clause`, all of whose literals are false, unless the numbers have grown too wide."""
    size = s.first_column[block + 1] - s.first_column[block]
    pivots = 0
    while not s.at.is_too_wide:
        least = pivots > _PIVOTS_BEFORE_BLAND
        violated = _violated_bound(s, block, least)
        if violated == NONE:
            s.verified[block] = s.at.trail_size
            return True
        _find_slopes(s, block, size, violated)
        leaving = _leaving(s, block, size, least)
        if leaving == NONE:
            _make_lemma(s, block, size, violated)
            return False
        _pivot(s, block, size, leaving, violated)
        pivots += 1
    return False
