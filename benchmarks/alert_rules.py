"""What a hundred alert rules add to a weekly refresh, in CPU-seconds: python -m benchmarks.alert_rules [--keep DIR]

The home has 100 generated diseases in 5 districts, with four years of weeks. Only the work that rules cause is timed:
checking them after a new week, and reading them for the reports.
"""

import argparse
import io
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stderr
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from flows import jobs
from reports.figures.rule_statuses import read_alerts
from reports.pages.alerts import alert_records, alerts_panel
from reports.site import Site
from reports.terms import Terms
from tasks.alerts.watching import watch_rules
from tasks.config.settings import read_settings
from tasks.forecasting.issue import issue_rounds
from tasks.forecasting.model_choice import choose_models
from tasks.forecasting.plan import Planner
from tasks.home import Home
from tasks.running.run import Run
from tasks.series.history import newest_release
from warehouse.connection import Database
from warehouse.reporting.sources import read_regions, read_sources
from warehouse.schema import open_store

SOURCE, TARGETS, DISTRICTS, WEEKS = "office", [f"disease_{number:02}" for number in range(100)], 5, 210
CASES = {
    "100 rules, above = 30": (TARGETS, "above = 30"),
    '100 rules, above = "usual"': (TARGETS, 'above = "usual"'),
    "100 rules, signal = true": (TARGETS, "signal = true"),
    'target = "*", above = 30': (["*"], "above = 30"),
    'target = "*", signal = true': (["*"], "signal = true"),
}


def make_home(home: Home) -> None:
    """With the forecasts of the week before the last, and the counts of the last."""
    days = [date(2021, 1, 2) + timedelta(weeks=week) for week in range(WEEKS)]
    table = pd.MultiIndex.from_product(
        [days, [f"District {number}" for number in range(DISTRICTS)], TARGETS], names=["date", "region", "target"]
    ).to_frame(index=False)
    table["value"] = np.random.default_rng(0).poisson(np.resize(np.geomspace(0.1, 30, len(TARGETS)), len(table)))
    home.root.mkdir(parents=True)
    home.config.write_text('models = ["baseline"]\n', encoding="utf-8")
    file, options = home.root / "counts.csv", {"counts": "new"}
    table[table.date < days[-1]].to_csv(file, index=False)
    jobs.refresh(home, [SOURCE], [str(file)], days[-2] + timedelta(1), options, replay_weeks=4)
    table.to_csv(file, index=False)
    jobs.load(home, SOURCE, [str(file)], days[-1] + timedelta(1), options)


def read_for_reports(database: Database, home: Home) -> None:
    regions = read_regions(database, SOURCE)
    read_alerts(database, SOURCE, regions)
    alerts_panel(database, Site(home.reports, read_sources(database), date.today()), {SOURCE: regions})
    alert_records(database, SOURCE, [Terms(target) for target in TARGETS])


def cpu_seconds(work: Callable[[], None]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def measure(made: Home, home: Home, targets: list[str], line: str) -> tuple[float, float]:
    home.private.mkdir(parents=True)
    shutil.copyfile(made.store, home.store)
    rules = [f'[[alerts]]\nname = "High {each}"\nsource = "{SOURCE}"\ntarget = "{each}"\n{line}\n' for each in targets]
    home.config.write_text("\n".join(rules), encoding="utf-8")
    settings, choice = read_settings(home), choose_models((), ["baseline"])
    with open_store(home.store) as database:
        run = Run(home, database, 0)
        watch_rules(run, settings, "refresh")
        plan = Planner(database, SOURCE, None, choice.issued).refresh(newest_release(database, SOURCE), 0)
        issue_rounds(run, settings, plan, choice.fitted)
        checking = cpu_seconds(lambda: watch_rules(run, settings, "refresh"))
        assert not run.faults, run.faults
        return checking, cpu_seconds(lambda: read_for_reports(database, home))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the home here, for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, redirect_stderr(io.StringIO()):
        made = Home((args.keep or Path(scratch) / "made").absolute())
        if not made.store.exists():
            make_home(made)
        for number, (name, case) in enumerate(CASES.items()):
            checking, reports = measure(made, Home(Path(scratch) / str(number)), *case)
            print(f"{name:30} checking {checking:6.2f}   reports {reports:6.2f}", flush=True)


if __name__ == "__main__":
    main()
