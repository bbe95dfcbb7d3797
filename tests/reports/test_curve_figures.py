"""The groups that a curve is stacked by."""

import numpy as np
import pytest

from reports.figures.curve import labels_by_header, stacks
from warehouse.reporting.series import Series

DAYS = np.arange("2021-01-01", "2021-01-04", dtype="datetime64[D]")


def series(*counts):
    new = np.array(counts, float)
    return Series(1, "Ashby", "cases", None, DAYS[-len(new) :], new, new.cumsum())


def stack(whole, groups):
    found = stacks(series(*whole), {label: series(*counts) for label, counts in groups.items()}, ["age"])
    return [(group.label, group.counts.tolist()) for group in found.get("age", [])]


def test_groups_keep_their_own_order_and_their_own_days():
    groups = {"unknown": (1,), "10-14": (1, 0, 0), "5-9": (2, 0), "<1": (0, 0, 1), "70+": (0, 0, 0)}
    expected = [("<1", [0, 0, 1]), ("5-9", [0, 2, 0]), ("10-14", [1, 0, 0]), ("unknown", [0, 0, 1])]
    assert stack((1, 2, 2), groups) == expected


@pytest.mark.parametrize(("number", "rest"), [(9, ("other: 1, 2", [3] * 3)), (12, ("5 other groups", [15] * 3))])
def test_the_smallest_of_many_groups_are_one(number, rest):
    sizes = range(1, number + 1)
    found = stack([sum(sizes)] * 3, {str(size): [size] * 3 for size in sizes})
    assert found == [*((str(size), [size] * 3) for size in sizes[-7:]), rest]


def test_a_stack_always_adds_up_to_its_whole():
    assert stack((3, 3, 3), {"f": (1, 1, 3), "m": (2, np.nan, 0)})[-1] == ("not given", [0, 2, 0])
    assert stack((3, 3, 3), {"0-4": (1, 1, 1), "5-9": (2, 2, 2), "0-9": (3, 3, 3)}) == []
    assert stack((1, 1, 1), {"f": (2, 1, 1), "m": (-1, 0, 0)}) == []


def test_each_header_has_its_own_groups():
    labels = ["A / E / f", "A / E", "f", "unknown / unknown", "ward unknown", "sex unknown", "ICU / f", "ICU"]
    assert labels_by_header(labels, ["ward", "sex"]) == {
        "ward": {"A / E": "A / E", "ICU": "ICU", "unknown": "ward unknown"},
        "sex": {"f": "f", "unknown": "sex unknown"},
    }
    found = labels_by_header(["a / b / c", "a", "b", "c"], ["x", "y", "z"])
    assert found == {"x": {"a": "a"}, "y": {"b": "b"}, "z": {"c": "c"}}
