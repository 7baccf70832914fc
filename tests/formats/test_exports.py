"""Our own exports by edge are safe to open, and read back exactly."""

from decimal import Decimal
from fractions import Fraction

import pytest

from fairorient_api import exports
from fairorient_api.exports import tables
from tests.files import reading


def exported(edges, format):
    record = {"id": 1, "name": "g", "fairness": "ef", "goal": "charity", "edges": edges, "orientation": [edges[0][0]]}
    return b"".join(exports.encoded(tables.edge_rows([record], unoriented=False), tables.EDGE_COLUMNS, format))


@pytest.mark.parametrize("format", ["csv", "parquet"])
def test_values_come_back_exactly(format):
    edges = [("a", "b", Fraction(1, 3), Decimal("0." + "1" * 30))]
    assert reading(exported(edges, format)).edges == edges


@pytest.mark.parametrize("kind", [tuple, list])
def test_name_inside_a_tuple_starts_no_formula(kind):
    text = exported([(kind(["x;=1+1", 0]), "b", 1, 1)], "csv")
    assert b";=" not in text
    assert reading(text).edges[0][0] == str(kind(["x;=1+1", 0]))
