import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from tasks.reading.tidy import complete_counts
from tests.tasks.reading.samples import days


def series(region="a", **columns):
    size = len(next(iter(columns.values())))
    return pd.DataFrame({"region": region, "target": "cases", "date": pd.to_datetime(days(size)), **columns})


@given(*[st.lists(st.integers(-20, 99), min_size=1, max_size=20)] * 2)
def test_each_count_is_derived_from_the_other_within_its_series(one, other):
    from_new = complete_counts(pd.concat([series("b", new_count=other), series("a", new_count=one)])[::-1])
    assert from_new["total_count"].tolist() == [*np.cumsum(one), *np.cumsum(other)]
    assert complete_counts(from_new.drop(columns="new_count")).equals(from_new)


def test_a_blank_stays_blank_and_the_next_total_catches_up():
    assert_array_equal(complete_counts(series(total_count=[1, np.nan, 6]))["new_count"], [1, np.nan, 5])
    assert_array_equal(complete_counts(series(new_count=[1, np.nan, 5]))["total_count"], [1, np.nan, 6])


def test_published_counts_are_not_altered():
    frame = complete_counts(series(new_count=[1, np.nan, 9], total_count=[1, 1, 4]))
    assert_array_equal(frame[["new_count", "total_count"]], [[1, 1], [np.nan, 1], [9, 4]])


def test_a_total_from_before_the_file_is_not_one_days_count():
    assert_array_equal(complete_counts(series(total_count=[5000, 5010, 5030]))["new_count"], [np.nan, 10, 20])


def test_exact_repeats_go_and_conflicts_stay():
    frame = complete_counts(pd.concat([series(new_count=[1, 2]), series(new_count=[1, 3])]))
    assert frame["new_count"].tolist() == [1, 2, 3]
