from datetime import date, timedelta

import pandas as pd
import pytest

from flows import jobs
from flows.cli import main
from tasks.errors import CasecastError
from tasks.home import Home
from tests.homes import day_after, epidemic, refresh, rows, seasons, snapshot, value

pytestmark = pytest.mark.usefixtures("no_pages", "no_validation", "short_replay")
MODELS = 'models = ["baseline", "exponential", "ensemble"]\n'
REACH = "SELECT model, max(horizon) FROM latest_forecasts GROUP BY ALL ORDER BY ALL"
OUTSIDE_QUANTILES = """
    SELECT max(abs(below - quantile)) FROM (
        SELECT quantile, avg((paths.value <= issued.value)::INTEGER) AS below
        FROM forecast_paths AS paths
        JOIN forecast_quantiles AS issued USING (source, region, target, origin, horizon)
        WHERE model = 'ensemble' AND target <> 'deaths' GROUP BY region, target, horizon, quantile
    )
"""


def home_with(folder, keys="", top=MODELS):
    folder.mkdir(exist_ok=True)
    home = Home(folder)
    home.config.write_text(f"{top}[sources.towns]\n{keys}")
    return home


def with_nation(days=140):
    towns = epidemic(("North", "South", "West"), days)
    nation = towns.groupby("date", as_index=False).sum().assign(region="Utopia")
    return pd.concat([towns, nation])


def test_a_longer_horizon_is_issued_and_scored_and_leaves_the_first_four_alone(tmp_path):
    short, long = home_with(tmp_path / "short"), home_with(tmp_path / "long", "horizon = 15")
    for home in (short, long):
        refresh(home, with_nation(), replay_weeks=7)
    assert rows(short, REACH) == [("baseline", 4), ("ensemble", 4), ("exponential", 4)]
    assert rows(long, REACH) == [("baseline", 15), ("ensemble", 15), ("exponential", 12)]
    first_four = "FROM forecast_quantiles WHERE horizon <= 4 ORDER BY ALL"
    assert rows(long, first_four) == rows(short, first_four)
    assert value(long, "SELECT max(horizon) FROM leaderboard WHERE model = 'ensemble'") == 7
    assert rows(long, "SELECT DISTINCT status, reason FROM fits WHERE model = 'earlier_years'") == [
        ("skipped", "needs figures from every time of the year")
    ]
    assert value(long, "SELECT count(DISTINCT date) FROM daily_forecasts") == 28


def test_raising_the_horizon_takes_effect_on_unchanged_data_once(tmp_path):
    home = home_with(tmp_path, "horizon = 2")
    refresh(home, epidemic())
    assert (
        value(home, "SELECT max(horizon) FROM forecasts") == value(home, "SELECT max(horizon) FROM forecast_paths") == 2
    )
    assert value(home, "SELECT count(DISTINCT date) FROM daily_forecasts") == 14
    refresh(home, epidemic(), horizon=9)
    assert rows(
        home, "SELECT DISTINCT list_sort(list(horizon)) FROM forecasts GROUP BY region, target, model, origin"
    ) == [(list(range(1, 10)),)]
    assert value(home, "SELECT max(horizon) FROM forecast_paths") == 9
    before = snapshot(home)
    refresh(home, epidemic(), horizon=9)
    refresh(home, epidemic())
    assert snapshot(home) == before


def test_paths_add_up_also_where_a_sum_is_added_later(tmp_path):
    home = home_with(tmp_path)
    refresh(home, with_nation())
    refresh(home_with(tmp_path, 'sums = { both = ["cases", "deaths"] }'), with_nation())
    assert rows(home, "SELECT count(*), count(DISTINCT path) FROM forecast_paths") == [(4 * 3 * 4 * 200, 200)]
    for column, whole, other in (("region", "Utopia", "target"), ("target", "both", "region")):
        difference = f"sum(CASE WHEN {column} = '{whole}' THEN value ELSE -value END)"
        differences = f"SELECT {difference} AS off FROM forecast_paths GROUP BY {other}, horizon, path"
        assert value(home, f"SELECT max(abs(off)) FROM ({differences})") < 1e-6
    assert value(home, OUTSIDE_QUANTILES) < 0.08


def test_paths_are_those_of_the_latest_forecast_and_do_not_pile_up(tmp_path):
    home, sizes = home_with(tmp_path), []
    for days in range(130, 138):
        refresh(home, epidemic(days=days))
        sizes.append(
            value(home, "SELECT sum(count) FROM pragma_storage_info('record.paths') WHERE column_path = '[0]'")
        )
        if days == 136:
            before = snapshot(home, ["forecast_paths"])
    assert set(sizes) == {2 * 2 * 4}
    assert rows(home, "SELECT DISTINCT origin FROM forecast_paths") == [(max(epidemic(days=137).date),)]
    jobs.withdraw(home, "towns", day_after(epidemic(days=137)))
    assert snapshot(home, ["forecast_paths"]) == before


def test_a_run_of_one_region_keeps_the_paths_of_the_others(tmp_path):
    home = home_with(tmp_path)
    refresh(home, epidemic(days=133))
    refresh(home, epidemic(), regions=["North"])
    origins = "SELECT DISTINCT region, origin FROM {} ORDER BY ALL"
    assert rows(home, origins.format("forecast_paths")) == rows(home, origins.format("latest_forecasts"))
    assert value(home, "SELECT count(DISTINCT origin) FROM forecast_paths") == 2


@pytest.mark.parametrize("counts", ["new", "rate"])
def test_months_have_season_forecasts_that_are_scored_once_the_season_ends(tmp_path, counts):
    table = seasons().rename(columns={"new_cases": "cases"})
    table["cases"] /= 1 if counts == "new" else 7000
    home = home_with(tmp_path, f'counts = "{counts}"\nhorizon = 18', 'models = ["baseline", "pooled", "ensemble"]\n')
    refresh(home, table, date(2023, 12, 5), replay_weeks=14)
    assert rows(home, REACH) == [("baseline", 18), ("earlier_years", 18), ("ensemble", 18), ("pooled", 4)]
    assert value(home, "SELECT max(target_date) FROM forecast_paths") == date(2025, 5, 31)
    chances = """
        SELECT DISTINCT count(*), round(sum(chance), 9), bool_and(date = last_day(date))
        FROM peak_chances GROUP BY region, origin
    """
    assert rows(home, chances) == [(12, 1, True)]
    [(scored, error)] = rows(home, "SELECT count(*), max(abs(ln(median / actual))) FROM season_scores")
    assert scored >= 20 and error < 0.35
    far = "SELECT max(relative_wis) FROM leaderboard WHERE horizon = 6 AND model IN ('ensemble', 'earlier_years')"
    assert value(home, far) < 0.5


def test_a_season_that_is_configured_later_is_forecast_at_once(tmp_path):
    home = home_with(tmp_path)
    refresh(home, epidemic())
    forecasts = snapshot(home, ["latest_forecasts"])
    assert not value(home, "SELECT count(*) FROM season_forecasts")
    refresh(home_with(tmp_path, 'season = ["01-01", "07-31"]'), epidemic())
    newest = "SELECT DISTINCT first_date, last_date, count(*) FROM season_forecasts WHERE kind = 'live' GROUP BY ALL"
    assert rows(home, newest) == [(date(2021, 1, 1), date(2021, 7, 31), 4 * 2 * 23)]
    assert snapshot(home, ["latest_forecasts"]) == forecasts
    jobs.withdraw(home, "towns", max(epidemic().date) + timedelta(days=1))
    assert not value(home, "SELECT count(*) FROM peak_chances")


def test_a_plugin_of_four_periods_works_beside_one_that_reaches_further(tmp_path):
    header = "import numpy as np\nfrom models.contract import HORIZONS, Fit, Model\nBOTH = ('week', 'month')\n"
    last = "lambda panel: [Fit('ok', weekly=np.full({}, row[-7:].sum())) for row in panel.daily], periods=BOTH"
    home = home_with(tmp_path, "horizon = 12", 'plugins = ["old.py", "far.py"]\nmodels = ["old", "far", "ensemble"]\n')
    (tmp_path / "old.py").write_text(f"{header}MODEL = Model('old', {last.format('HORIZONS')})")
    (tmp_path / "far.py").write_text(f"{header}MODEL = Model('far', {last.format('panel.horizons')}, reach=7)")
    refresh(home, seasons(["North"]), date(2023, 12, 5))
    assert rows(home, REACH) == [("ensemble", 12), ("far", 7), ("old", 4)]
    medians = "SELECT DISTINCT median FROM latest_forecasts WHERE model <> 'ensemble'"
    assert rows(home, medians) == [(seasons(["North"]).new_cases.iloc[-1],)]


def test_a_horizon_too_far_is_refused(tmp_path, capsys):
    with pytest.raises(CasecastError, match=r"horizon cannot be 79\. Give 1 to 78 weeks"):
        refresh(home_with(tmp_path, "horizon = 79"), epidemic())
    with pytest.raises(CasecastError, match=r"monthly, so its horizon cannot be 19\. Give at most 18 months"):
        refresh(home_with(tmp_path, "horizon = 19"), seasons(), date(2023, 12, 5))
    assert value(Home(tmp_path), "SELECT count(*) FROM observations") == 180
    with pytest.raises(SystemExit, match="2"):
        main(["refresh", "--home", str(tmp_path), "--horizon", "79"])
    assert "Give 1 to 78 weeks" in capsys.readouterr().err
