import numpy as np
import pytest

from models.preparation.silence import silent_days
from tests.models.histories import reported, weekly_rows

NAN = np.nan
WEEKLY_IN_DAILY = list(weekly_rows([700] * 8, between=0))


@pytest.mark.parametrize(
    ("counts", "silent"),
    [
        pytest.param([100] * 60, 0, id="reporting"),
        pytest.param([100] * 60 + [0] * 2, 0, id="a weekend"),
        pytest.param([100] * 60 + [0] * 7, 7, id="an empty week after hundreds"),
        pytest.param([100] * 60 + [0] * 400, 400, id="zeros for a year"),
        pytest.param([100] * 60 + [0] * 10 + [NAN] * 3, 13, id="zeros, then no rows"),
        pytest.param([100] * 60 + [NAN] * 6, 0, id="rows that lag"),
        pytest.param([100] * 60 + [NAN] * 14, 0, id="rows that are two weeks late"),
        pytest.param([100] * 60 + [NAN] * 15, 15, id="rows that stopped"),
        pytest.param([2, 5, 9, 14, 18, 20, 20, 19, 17, 15, 12, 9, 6, 2, 1, 1, 3] + [0] * 33, 0, id="an outbreak's end"),
        pytest.param(weekly_rows([30, 140, 100, 60, 13, 0, 0, 0]), 0, id="an outbreak's end, by week"),
        pytest.param(weekly_rows([800, 800, 800, 13, 0, 0]), 14, id="a part of a report, then zeros"),
        pytest.param([100] * 60 + [0] * 4 + [1] + [0] * 20, 20, id="a straggler, then zeros"),
        pytest.param(weekly_rows([9000, 3000, 1000, 300, 0, 0]), 14, id="zeros amid a decline"),
        pytest.param([1, 0, 0, 0, 0] * 12 + [0] * 90, 0, id="a small place"),
        pytest.param([0] * 60 + [80] + [0] * 20, 0, id="one cluster in a quiet place"),
        pytest.param([0] * 60, 0, id="never any"),
        pytest.param([NAN] * 60, 60, id="no data"),
        pytest.param(WEEKLY_IN_DAILY + [0] * 6, 0, id="between weekly reports"),
        pytest.param(WEEKLY_IN_DAILY + [0] * 9, 0, id="a late weekly report"),
        pytest.param(WEEKLY_IN_DAILY + [0] * 14, 14, id="two missed weekly reports"),
        pytest.param(weekly_rows([500] * 8 + [0]), 7, id="a zero among weekly rows"),
        pytest.param(weekly_rows([3, 1, 4, 2, 0, 0]), 0, id="small weekly rows"),
    ],
)
def test_silence(counts, silent):
    assert silent_days(reported(counts)).tolist() == [silent]


def test_a_blank_at_the_end_is_silence_however_small_the_place():
    assert silent_days(reported([1] * 30 + [NAN], has_row=True)).tolist() == [1]


def test_blanks_between_weekly_reports_are_not():
    assert silent_days(reported([*weekly_rows([700] * 8), NAN, NAN], has_row=True)).tolist() == [0]
