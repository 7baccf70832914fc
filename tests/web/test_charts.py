from collections import Counter

import pytest

from fairorient_api.web.charts import histogram


@pytest.mark.parametrize("most", [0, 12, 13, 16, 127, 128, 1000, 4095, 4096, 10**6])
def test_a_histogram_counts_every_value_once_in_few_bars(most):
    values = Counter({*range(min(most, 300)), most})
    chart = histogram({"ef": values})
    assert sum(chart.series["ef"]) == len(values)
    assert chart.series["ef"][0] == 1 and chart.labels[0] == "0"
    assert len(chart.labels) == len(chart.series["ef"]) <= 13
