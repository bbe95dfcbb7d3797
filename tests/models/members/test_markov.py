import numpy as np
import pytest

from models.members.markov import MODEL
from tests.models.fitting.panels import panel_of

LINE = {"A": ("B",), "B": ("A", "C"), "C": ("B",)}
MOVES = np.array([[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]])


def level(*counts):
    return [np.full(56, float(count)) for count in counts]


def test_the_probability_of_staying_is_recovered():
    chain = 0.8 * np.eye(3) + 0.2 * MOVES
    weeks = np.array([[9e4, 1e3, 1e3] @ np.linalg.matrix_power(chain, week) for week in range(12)]).T
    fits = MODEL.fit(panel_of(*np.repeat(weeks[:, :8] / 7, 7, axis=1), borders=LINE))
    assert fits[0].parameters["stay"] == pytest.approx(0.8, abs=0.03)
    assert np.array([fit.weekly for fit in fits]) == pytest.approx(weeks[:, 8:], rel=0.05)
    assert sum(fit.weekly for fit in fits) == pytest.approx(92_000)


def test_counts_that_stay_put_are_left_there():
    fits = MODEL.fit(panel_of(*level(1000, 10, 100), borders=LINE))
    assert [fit.weekly[-1] for fit in fits] == pytest.approx([7000, 70, 700])


def test_a_parent_is_not_counted_with_its_parts():
    parts = level(1000, 10, 100)
    growing_parent = np.exp(np.arange(56) / 5)
    family = panel_of(*parts, growing_parent, borders={**LINE, "D": ("A",)}, parents=dict.fromkeys("ABC", "D"))
    *fits, parent = MODEL.fit(family)
    assert [fit.weekly[-1] for fit in fits] == pytest.approx([7000, 70, 700])
    assert parent.reason == "no two reporting regions of this level share a border"


def test_islands_keep_their_share_while_the_silent_and_the_unmapped_are_skipped():
    panel = panel_of(
        *level(50, 50, 0, 20, 30), borders={**LINE, "D": ()}, silence=(None, None, "not reported", None, None)
    )
    fits = MODEL.fit(panel)
    assert [fit.reason for fit in fits] == [None, None, "not reported", None, "the region's borders are unknown"]
    assert fits[1].parameters["neighbours"] == 1
    assert fits[3].weekly == pytest.approx(140)
