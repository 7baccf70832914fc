"""An upper bound on the independent sets among the live vertices.

A set has at most one vertex of each clique of a cover. Cliques that cannot all have one, as unit propagation shows,
lower that bound by one, and so does each further such group among the rest (Li and Quan, AAAI 2010).
"""

from fairorient.engines.graph.independent_set.state import NO_VERTEX, Tree, live, live_degree, neighbours
from fairorient.runtime.bits import bit_of, lowest_member, popcount, without_lowest, word_of
from fairorient.runtime.jit import hot, inline
from fairorient.runtime.refs import Ref

_NO_CLIQUE = -1
_LARGEST_PROBED = 3
# A group seldom has fewer cliques than this.
_CLIQUES_PER_GROUP = 5


@hot
def sort_by_degree(t: Ref[Tree]) -> int:
    """Put the live vertices into `by_degree`, lowest first, and return how many there are."""
    count = 0
    highest = 0
    for word in range(t.g.words):
        bits = live(t, word)
        while bits:
            v = lowest_member(word, bits)
            bits = without_lowest(bits)
            t.degree[v] = live_degree(t, v)
            highest = max(highest, t.degree[v])
            t.bucket[t.degree[v] + 1] += 1
            t.covering[count] = v
            count += 1
    for degree in range(highest):
        t.bucket[degree + 1] += t.bucket[degree]
    for i in range(count):
        v = t.covering[i]
        t.by_degree[t.bucket[t.degree[v]]] = v
        t.bucket[t.degree[v]] += 1
    for degree in range(highest + 2):
        t.bucket[degree] = 0
    t.counts.work += 2 * count
    return count


@inline
def _best_candidate(t: Ref[Tree]) -> int:
    """The one that keeps most candidates, and then the one with the fewest other ways into a clique."""
    best = NO_VERTEX
    highest = -1 << 30
    for word in range(t.g.words):
        bits = t.candidates[word]
        while bits:
            u = lowest_member(word, bits)
            bits = without_lowest(bits)
            score = 0
            for other in range(t.g.words):
                score += popcount(neighbours(t, u, other) & t.candidates[other]) << 12
                score -= popcount(neighbours(t, u, other) & t.pool[other])
            t.counts.work += 1
            if score > highest:
                best = u
                highest = score
    return best


@hot
def _cover(t: Ref[Tree], vertices: int) -> None:
    for word in range(t.g.words):
        t.pool[word] = live(t, word)
    t.counts.cliques = 0
    covered = 0
    for i in range(vertices):
        v = t.by_degree[i] + 0
        if not t.pool[word_of(v)] & bit_of(v):
            continue
        clique = t.cliques[t.counts.cliques]
        clique.begin = covered
        for word in range(t.g.words):
            t.candidates[word] = t.pool[word]
        while v != NO_VERTEX:
            t.pool[word_of(v)] &= ~bit_of(v)
            t.clique_of[v] = t.counts.cliques
            t.covering[covered] = v
            covered += 1
            for word in range(t.g.words):
                t.candidates[word] &= neighbours(t, v, word)
            v = _best_candidate(t)
        clique.size = covered - clique.begin
        clique.left = clique.size
        clique.in_conflict = 0
        t.counts.cliques += 1


@inline
def _in_pool(t: Ref[Tree], v: int) -> bool:
    return t.pool[word_of(v)] & bit_of(v) != 0


@hot
def _propagate(t: Ref[Tree], first: int) -> int:
    """Choose a vertex, and then the last one of each clique. Returns a clique that is left empty, or _NO_CLIQUE.

    `pool` holds the vertices that are not ruled out, of the cliques that are in no group yet.
    """
    t.units[0] = t.clique_of[first]
    followed = 0
    waiting = 1
    v = first
    while followed < waiting:
        chooser = t.units[followed]
        if followed:
            at = t.cliques[chooser].begin
            while not _in_pool(t, t.covering[at]):
                at += 1
            v = t.covering[at]
        followed += 1
        for word in range(t.g.words):
            bits = neighbours(t, v, word) & t.pool[word]
            while bits:
                u = lowest_member(word, bits)
                bits = without_lowest(bits)
                t.pool[word] &= ~bit_of(u)
                t.ruled_out[t.counts.ruled_out] = u
                t.counts.ruled_out += 1
                t.ruled_out_by[u] = chooser
                clique = t.cliques[t.clique_of[u]]
                clique.left -= 1
                if clique.left == 0:
                    return t.clique_of[u]
                t.units[waiting] = t.clique_of[u]
                waiting += clique.left == 1 and t.clique_of[u] != chooser
    return _NO_CLIQUE


@inline
def _restore(t: Ref[Tree]) -> None:
    t.counts.work += 2 + 2 * t.counts.ruled_out
    for i in range(t.counts.ruled_out):
        u = t.ruled_out[i]
        t.pool[word_of(u)] |= bit_of(u)
        t.cliques[t.clique_of[u]].left += 1
    t.counts.ruled_out = 0


@hot
def _trace(t: Ref[Tree], empty: int, stamp: int) -> None:
    """Add to `conflicting` the cliques that led to an empty one. Each probe of a clique has its own stamp."""
    t.units[0] = empty
    followed = 0
    waiting = 1
    while followed < waiting:
        number = t.units[followed]
        followed += 1
        clique = t.cliques[number]
        if clique.in_conflict == stamp:
            continue
        if clique.in_conflict == 0:
            t.conflicting[t.counts.conflicting] = number
            t.counts.conflicting += 1
        clique.in_conflict = stamp
        for at in range(clique.begin, clique.begin + clique.size):
            if not _in_pool(t, t.covering[at]):
                t.units[waiting] = t.ruled_out_by[t.covering[at]]
                waiting += 1


@hot
def _fails(t: Ref[Tree], number: int) -> bool:
    """Whether each vertex of a clique leads to a conflict. If so, the cliques involved leave the pool as a group."""
    clique = t.cliques[number]
    t.counts.conflicting = 0
    fails = True
    for i in range(clique.size):
        empty = _propagate(t, t.covering[clique.begin + i])
        fails = empty != _NO_CLIQUE
        if fails:
            _trace(t, empty, i + 1)
        _restore(t)
        if not fails:
            break
    for i in range(t.counts.conflicting):
        involved = t.cliques[t.conflicting[i]]
        involved.in_conflict = 0
        if fails:
            involved.left = 0
            for at in range(involved.begin, involved.begin + involved.size):
                t.pool[word_of(t.covering[at])] &= ~bit_of(t.covering[at])
    return fails


@hot
def bound(t: Ref[Tree], vertices: int, enough: int, thorough: bool) -> int:
    """After `sort_by_degree`. It stops on reaching `enough`, and unless `thorough` when that looks out of reach."""
    _cover(t, vertices)
    most = t.counts.cliques
    free = t.counts.cliques
    for word in range(t.g.words):
        t.pool[word] = live(t, word)
    for size in range(1, _LARGEST_PROBED + 1):
        for number in range(t.counts.cliques - 1, -1, -1):
            if most <= enough:
                return most
            if not thorough and size > 1 and (most - enough) * _CLIQUES_PER_GROUP > free + _CLIQUES_PER_GROUP:
                return most
            if t.cliques[number].left == size and _fails(t, number):
                most -= 1
                free -= t.counts.conflicting
    return most
