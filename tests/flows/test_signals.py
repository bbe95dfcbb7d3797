from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from flows import jobs
from tasks.errors import CasecastError
from tests.homes import load, rows, value

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation")
LAST = date(2024, 12, 29)
LONG_FORMAT = {"columns": {"target": ("disease",)}, "counts": "new"}
RAISED = "SELECT target, region, observed FROM signals WHERE leads AND is_latest ORDER BY p_value"


def diseases(weeks=160, **means):
    """Generated weeks in three towns."""
    dates = [LAST - timedelta(weeks=ago) for ago in range(weeks)][::-1]
    index = pd.MultiIndex.from_product([means, ["Ashby", "Bray", "Colne"], dates], names=["disease", "region", "date"])
    cases = np.random.default_rng(0).poisson(index.get_level_values("disease").map(means))
    return pd.DataFrame({"new_cases": cases}, index).reset_index()


def with_last(table, disease, region, cases):
    is_it = (table.disease == disease) & (table.region == region) & (table.date == LAST)
    return table.assign(new_cases=table.new_cases.mask(is_it, cases))


def configure(home, keys):
    home.root.mkdir(parents=True, exist_ok=True)
    home.config.write_text(f"[sources.towns]\n{keys}\n", encoding="utf-8")


def test_a_load_screens_every_series_and_a_withdrawal_takes_its_signal_back(home):
    table = diseases(listeria=0.05, salmonella=5)
    load(home, table, options=LONG_FORMAT)
    quiet = rows(home, "FROM signals ORDER BY ALL")
    assert rows(home, RAISED) == []
    assert value(home, "SELECT count(DISTINCT date) FROM signals WHERE region IS NULL AND target = 'salmonella'") == 26
    assert value(home, "SELECT max(date) FROM usual") == LAST + timedelta(weeks=52)

    load(home, with_last(table, "listeria", "Bray", 6), LAST + timedelta(days=2), options=LONG_FORMAT)
    assert rows(home, RAISED) == [("listeria", "Bray", 6)]
    jobs.withdraw(home, "towns", LAST + timedelta(days=2))
    assert rows(home, "FROM signals ORDER BY ALL") == quiet


def test_the_first_case_ever_is_news_once_the_config_says_so(home):
    table = with_last(diseases(measles=0, salmonella=5), "measles", "Colne", 1)
    arguments = {"options": {**LONG_FORMAT, "absent": "zero"}}
    load(home, table[table.new_cases > 0], **arguments)
    assert rows(home, RAISED) == []
    configure(home, "least_cases = { measles = 1, mesles = 2 }")
    summary = load(home, table[table.new_cases > 0], **arguments)
    assert rows(home, RAISED) == [("measles", "Colne", 1)]
    assert "least_cases names 'mesles', which is not a target" in summary


@pytest.mark.parametrize("given", ["0", "2.5", "true", '"3"', "{ measles = -1 }"])
def test_a_least_number_that_is_no_count_is_refused(home, given):
    configure(home, f"least_cases = {given}")
    with pytest.raises(CasecastError, match=r"sources.towns.least_cases.* must be a whole number from 1 up"):
        load(home, diseases(measles=1), options=LONG_FORMAT)
