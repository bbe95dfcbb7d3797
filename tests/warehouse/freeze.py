"""Describes a small home of generated data in the current format: `python -m tests.warehouse.freeze`.

Run it once for each new format. It never touches a description that exists.
"""

import json
import shutil
import tempfile
from datetime import date
from pathlib import Path

import duckdb

from flows import jobs
from reports.analysis import AnalysisPage, Chart, Marker, Section, Table, Trace
from tasks.errors import CasecastError
from tasks.home import Home
from tasks.publish.publishing import publish_analysis
from tests.homes import epidemic, load, refresh
from warehouse.direct import FORMAT_VERSION

FORMATS = Path(__file__).with_name("formats")


def build(home):
    """Something in every table: revisions, a withdrawn row, a sighting, a refusal, live and backtest, an alert,
    a withdrawn release, a problem.
    """
    home.root.mkdir()
    towns = '[sources.towns]\nurl = "inbox.csv"\ncounts = "new"\ndisease = "influenza"\nstale_after_days = 2\n'
    towns += 'season = ["01-01", "06-30"]\nhorizon = 5\n'
    rule = '[[alerts]]\nname = "Busy"\nsource = "towns"\ntarget = "cases"\nabove = 1000\n'
    home.config.write_text(f'models = ["baseline", "ensemble"]\n\n{towns}\n{rule}')
    first, second = (epidemic(["01"], days).drop(columns="new_deaths") for days in (15, 22))
    second.loc[10, "new_cases"] = -3
    refresh(home, first)
    refresh(home, second[1:])
    refresh(home, second[1:].assign(new_cases=second.new_cases * 2), date(2021, 1, 24))
    jobs.withdraw(home, "towns", date(2021, 1, 24))
    load(home, second[1:], date(2021, 1, 25))
    try:
        jobs.load(home, "towns", as_of=date(2021, 1, 2))
    except CasecastError as refusal:
        print(refusal)
    chart = Chart(
        "A chart",
        "Date",
        "Cases",
        (Trace("Reported", ["2021-01-01"], [1.0]),),
        markers=(Marker("2021-01-01", "Start"),),
    )
    section = Section("A section", "Text.", Table(("Model", "MSE"), (("sir", 0.5),)), (chart,))
    publish_analysis(
        home, AnalysisPage("analyze", "towns", ("01",), "cases", "A frozen analysis", "Generated data.", (section,))
    )


def literal(text):
    return "NULL" if text is None else "'" + text.replace("'", "''") + "'"


def describe(home, folder):
    statements, views = ["-- A store of generated data, frozen.", "CREATE SCHEMA record;"], {}
    with duckdb.connect(str(home.store)) as store:
        store.execute("UPDATE record.format SET views_digest = 'frozen'")
        for table, definition in store.execute("SELECT table_name, sql FROM duckdb_tables() ORDER BY 1").fetchall():
            rows = store.execute(f"SELECT COLUMNS(*)::VARCHAR FROM record.{table}").fetchall()
            values = ",\n".join(f"({', '.join(map(literal, row))})" for row in rows)
            statements += [definition, f"INSERT INTO record.{table} VALUES\n{values};"] if rows else [definition]
        for (view,) in store.execute(
            "SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal"
        ).fetchall():
            result = store.execute(f"SELECT COLUMNS(*)::VARCHAR FROM {view} ORDER BY ALL")
            columns, rows = [column[0] for column in result.description], result.fetchall()
            if rows:  # three weeks have no earlier season
                views[view] = {"columns": columns, "count": len(rows), "first": rows[0], "last": rows[-1]}
    (folder / "store.sql").write_text("\n".join(statements) + "\n", encoding="utf-8")
    lines = [f"{json.dumps(view)}: {json.dumps(seen)}" for view, seen in sorted(views.items())]
    (folder / "views.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    shutil.copytree(home.analyses, folder / "home/private/analyses")
    shutil.copy(home.journal, folder / "home/private")
    shutil.copy(home.config, folder / "home")


if __name__ == "__main__":
    target = FORMATS / str(FORMAT_VERSION)
    target.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        build(Home(Path(scratch, "home")))
        describe(Home(Path(scratch, "home")), target)
