"""A value is what its writer saw, and whatever is left unread is said in our own words."""

import io
import json
import warnings
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fairorient import Instance
from tests.files import reading
from tests.formats.test_tables import workbook

TENTH = Decimal("0.1")
EDGES = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [0.1, 0.1]})


def values_of(instance):
    return {value for ends in instance.hyperedges for _, value in ends}


@pytest.mark.parametrize("kind", ["float32", "Float32", "float32[pyarrow]", "float16"])
def test_short_float_in_a_frame_or_in_parquet_is_worth_what_it_prints(kind):
    frame = EDGES.astype({"weight": kind})
    assert values_of(Instance.from_edges(frame)) == {TENTH}
    assert values_of(reading(frame.to_parquet()).instance) == {TENTH}
    wide = pd.DataFrame({"g1": [0.1] * 3}).astype(kind)
    assert values_of(Instance.from_valuations(wide)) == {TENTH}
    assert values_of(Instance.from_valuations({"ann": wide["g1"]})) == {TENTH}


def test_short_float_in_an_array_is_worth_what_it_prints():
    block = np.full((3, 2), 0.1, np.float32)
    assert values_of(Instance.from_edges(EDGES.to_numpy(np.float32))) == {TENTH}
    assert values_of(Instance.from_edges(EDGES.astype({"weight": "float32"}).to_records(index=False))) == {TENTH}
    assert values_of(Instance.from_matrix(block)) == values_of(Instance.from_valuations(block)) == {TENTH}


def test_double_keeps_all_its_digits():
    frame = EDGES.assign(weight=float(np.float32(0.1)))
    assert values_of(Instance.from_edges(frame)) == {Decimal("0.10000000149011612")}


@pytest.mark.parametrize("lines_before", [0, 300])
@pytest.mark.parametrize(("second", "is_noted"), [(5, True), (35, True), (3, False)])
def test_second_value_of_a_loop_is_not_ignored_silently(lines_before, second, is_noted):
    text = '{"edges": [[11, 1, 3, 5]]}\n' * lines_before + json.dumps({"edges": [[0, 1, 1, 2], [1, 1, 3, second]]})
    assert (f"is worth 3, and not {second}" in reading(text).notes) is is_noted


def test_second_value_of_a_loop_in_a_table_is_noted():
    assert "is worth 3, and not 5" in reading("u,v,value_u,value_v\na,a,3,5\n").notes


def test_no_library_warns():
    extension = b'<extLst><ext uri="{64002731-A6B0-56B0-2670-7721B7C09600}"/></extLst></worksheet>'
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook(A=[["u", "v"], [1, 2]]))) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</worksheet>", extension))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert reading(changed.getvalue()).edges == reading("1 2 {'path': 'C:\\data'}").edges == [(1, 2, 1, 1)]
    assert not caught
