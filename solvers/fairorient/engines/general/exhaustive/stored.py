"""Small tables by the thousand: from their stored text to a verified answer in one compiled call."""

from typing import NamedTuple

import numpy as np

from fairorient.core.market import NOBODY, EnvyRule, Market
from fairorient.core.table_verification import is_fair_table
from fairorient.engines.general.exhaustive.layout import lay_out
from fairorient.engines.general.exhaustive.search import CHEAPEST, DONE, search
from fairorient.engines.general.exhaustive.state import Agent, Cell, Cursor, Good, Table, View
from fairorient.runtime.jit import Ids, Ints, Rows, Text, inner, kernel
from fairorient.runtime.records import single
from fairorient.runtime.refs import ref
from fairorient.runtime.ticks import nanoseconds

#: In place of a least charity.
GAVE_UP = -1
NONE_IS_FAIR = -2

MOST_AGENTS = 12
_MOST_DIGITS = 14
_NODES = 30_000
_BEFORE_GOODS = len('{"hyperedges":')
_OPEN, _CLOSE, _COMMA, _MINUS, _ZERO, _NINE = b"[],-09"
_RULE, _CURSOR, _CELL, _VIEW, _AGENT, _GOOD = (kind.dtype for kind in (EnvyRule, Cursor, Cell, View, Agent, Good))


class Answers(NamedTuple):
    outcomes: Ints  # by instance: its least charity, or one of the two marks
    nanoseconds: Ints  # by instance
    owners: Ids  # one assignment after another


@inner
def _read(text: Text, start: int, stop: int, values: Rows, is_end: Rows) -> int:
    """Lists of [agent, value] in short whole numbers. Returns the number of agents, or 0 for any other text."""
    names = np.empty(MOST_AGENTS, np.int64)
    n = depth = agent = 0
    good = -1
    is_name = True
    at = start
    while at < stop:
        letter = text[at]
        at += 1
        if letter == _OPEN:
            depth += 1
            good += depth == 2
            is_name = True
            continue
        if letter == _CLOSE or letter == _COMMA:
            depth -= letter == _CLOSE
            continue
        first_digit = at - (letter != _MINUS)
        at = first_digit
        number = 0
        while at < stop and _ZERO <= text[at] <= _NINE and at < first_digit + _MOST_DIGITS:
            number = 10 * number + text[at] - _ZERO
            at += 1
        if at == first_digit or at == stop or (text[at] != _COMMA and text[at] != _CLOSE):
            return 0
        if depth != 3 or good >= len(values):
            return 0
        if letter == _MINUS:
            number = -number
        if is_name:
            agent = 0
            while agent < n and names[agent] != number:
                agent += 1
            if agent == MOST_AGENTS:
                return 0
            names[agent] = number
            n = max(n, agent + 1)
        else:
            values[good, agent] = number
            is_end[good, agent] = 1
        is_name = False
    return n if good == len(values) - 1 else 0


@inner
def _market(values: Rows, is_end: Rows, n: int, rule: int, donates: bool, anyone: bool) -> Market:
    """Every agent is an end of every good, and is closed where it may not take that."""
    m = len(values)
    first = np.empty(m + 1, np.int32)
    agent = np.empty(n * m, np.int32)
    value = np.empty(n * m, np.int64)
    is_open = np.empty(n * m, np.int8)
    for end in range(n * m):
        agent[end] = end % n
        value[end] = values[end // n, end % n]
        is_open[end] = anyone or is_end[end // n, end % n] != 0
    for good in range(m + 1):
        first[good] = good * n
    conditions = np.empty(1, _RULE)
    conditions[0].rule = rule
    conditions[0].numerator = 1
    conditions[0].denominator = 1
    nothing = np.zeros(n * m, np.int64)
    may_donate = np.full(m, donates, np.int8)
    return Market(
        n, m, 0, first, may_donate, agent, value, is_open, nothing, nothing, False, nothing, False, nothing, conditions
    )


@inner
def _least_charity(table: Table, market: Market, takers: Ids, ceiling: int) -> int:
    t = ref(table)
    t.cursor.ceiling = ceiling
    lay_out(t, ref(market), True, True)
    if search(t, takers, _NODES, False) != DONE:
        return GAVE_UP
    return t.cursor.ceiling + 1 if t.cursor.found else NONE_IS_FAIR


@inner
def _solve(values: Rows, is_end: Rows, n: int, rule: int, donates: bool, anyone: bool, owners: Ids) -> int:
    m = len(values)
    market = _market(values, is_end, n, rule, donates, anyone)
    table = Table(
        n=n,
        m=m,
        purpose=CHEAPEST,
        has_floors=False,
        has_shares=False,
        pairwise_numerator=0,
        pairwise_denominator=1,
        cursor=single(_CURSOR),
        conditions=market.conditions,
        cells=np.zeros(n * (m + 1), _CELL),
        views=np.zeros(n * n, _VIEW),
        agents=np.zeros(n, _AGENT),
        goods=np.zeros(m + 1, _GOOD),
        betters=market.price,
        scratch=market.price,
    )
    outcome = _least_charity(table, market, owners, m * donates)
    if outcome < 0:
        return outcome
    charity = 0
    is_allowed = True
    for good in range(m):
        if owners[good] == NOBODY:
            charity += 1
        else:
            owners[good] %= n
            is_allowed &= anyone or is_end[good, owners[good]] != 0
    if charity != outcome or not is_allowed or not is_fair_table(values, n, owners, rule):
        raise AssertionError("the search for small tables gave an assignment that the verifier refuses")
    return outcome


@kernel
def solve_stored(text: Text, lengths: Ints, sizes: Ints, rule: int, donates: bool, anyone: bool) -> Answers:
    """`text` has the contents of instances one after another, with these lengths and these numbers of goods."""
    goods_in_all = 0
    for m in sizes:
        goods_in_all += m
    answers = Answers(
        outcomes=np.full(len(sizes), GAVE_UP, np.int64),
        nanoseconds=np.zeros(len(sizes), np.int64),
        owners=np.zeros(goods_in_all, np.int32),
    )
    start = 0
    first_good = 0
    for number in range(len(sizes)):
        m = sizes[number]
        values = np.zeros((m, MOST_AGENTS), np.int64)
        is_end = np.zeros((m, MOST_AGENTS), np.int64)
        began = nanoseconds()
        n = _read(text, start + _BEFORE_GOODS, start + lengths[number] - 1, values, is_end)
        if n:
            owners = answers.owners[first_good : first_good + m]
            answers.outcomes[number] = _solve(values, is_end, n, rule, donates, anyone, owners)
        answers.nanoseconds[number] = nanoseconds() - began
        start += lengths[number]
        first_good += m
    return answers
