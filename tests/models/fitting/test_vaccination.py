import numpy as np
import pytest

from models.fitting.vaccination import campaign

NAN = np.nan


def rates(shares):
    doses = campaign(np.array([shares]))
    return doses.rate[0] * doses.forcing[0]


def test_the_rates_vaccinate_the_reported_share():
    shares = [0.1, 0.1, 0.2, 0.5]
    assert 1 - 0.9 * np.exp(-np.cumsum(rates(shares)[:-1])) == pytest.approx(shares[1:])


def test_the_recent_rate_goes_on_after_the_last_report():
    assert rates([0.0, 0.1, 0.19, NAN, NAN]) == pytest.approx(-np.log(0.9))


def test_a_first_report_is_not_one_days_work_and_a_correction_undoes_nothing():
    assert rates([NAN, 0.4, 0.3, 0.4]) == pytest.approx(0)
    assert campaign(np.array([[NAN, 0.4, 0.4]])).immune == pytest.approx(0.4)


def test_unknown_is_told_from_none():
    doses = campaign(np.array([[NAN, NAN], [0.0, 0.0]]))
    assert doses.known.tolist() == [False, True]
    assert not doses.rate.any() and not doses.immune.any()
