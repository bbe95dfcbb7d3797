"""Runs the manual's commands, and notes what a script may rely on: exit statuses, keys, columns and files.

`casecast` is a function like `tests.homes.casecast`, with release 1's code or today's.
"""

import json
import re
import shlex

import duckdb
import pandas as pd

from tests.homes import epidemic
from tests.release_1.manual import commands, examples

# The manual's running text leaves out what is clear from its place.
INLINE = {
    "casecast backtest --vintages": "backtest --vintages --source mytown",
    "casecast init": "init --home new",
    "casecast load": "load --source who",
    "casecast refresh": "refresh",
    "casecast report": "report",
    "casecast report --home": "report --home casecast-home",
    "time casecast report": "report",
    "casecast sql": "sql 'FROM runs' --format json",
    'casecast sql --home casecast-demo "…"': "sql --home casecast-demo 'FROM sources'",
    "casecast remove --source S --yes": "remove --source mytown --yes",
}
# What its tables promise without an example.
DESCRIBED = (
    "preview cases.xlsx --format csv",
    "export --format csv --out csv",
    "export --format hubverse --file-type parquet --out hub-parquet --model ensemble",
    "remove --source mytown",
    "backtest --source mytown",
    "sql 'FROM nowhere'",
)
# No source is left with its publisher's address.
CONFIG = 'models = ["baseline", "exponential", "ensemble"]\n' + "".join(
    f'[sources.{source}]\nurl = "../casecast-demo/generated/inbox/{source}"\n'
    for source in ("who", "kaggle", "dataworld")
)
REAL_RELEASES = {
    "who": ("2023-06-08", ["who/2023-06-daily/*"]),
    "kaggle": ("2021-04-03", ["kaggle/2021-04/*", "kaggle/*.csv"]),
    "jhu-us": ("2020-04-17", ["dataworld/jhu-us-2020-04/*"]),
}


def everyday_commands():
    """All but `serve`, which does not end, and the analyses, which need real data."""
    printed = [each for each in commands() if each != ("serve",) and each not in commands("analyses-*.sh")]
    others = [tuple(shlex.split(line)) for line in (*DESCRIBED, *INLINE.values())]
    return list(dict.fromkeys([("demo",), *printed, *others]))


def run_everyday_commands(casecast, folder):
    town = epidemic(["Town"], days=70)
    pd.DataFrame({"Date": town.date, "Total": town.new_cases.cumsum()}).to_excel(folder / "cases.xlsx", index=False)
    (folder / "casecast-home").mkdir()
    (folder / "casecast-home/casecast.toml").write_text(CONFIG, encoding="utf-8")
    return {shlex.join(arguments): _run(casecast, arguments, folder) for arguments in everyday_commands()}


def load_real_releases(casecast, folder, real_data):
    for source, (as_of, patterns) in REAL_RELEASES.items():
        files = [file for pattern in patterns for file in sorted(real_data.glob(pattern))]
        assert files, patterns
        loaded = casecast("load", "--source", source, "--as-of", as_of, "--file", *files, cwd=folder)
        assert loaded.returncode == 0, loaded.stderr


def run_analyses(casecast, folder):
    """In a folder that `load_real_releases` has filled."""
    return {shlex.join(each): _run(casecast, (*each, "--json"), folder) for each in commands("analyses-*.sh")}


def _run(casecast, arguments, folder):
    result = casecast(*arguments, cwd=folder)
    gives = set()
    if result.returncode == 0 and {"--json", "json"} & set(arguments):
        gives = set(_keys(json.loads(result.stdout)))
    elif result.returncode == 0 and "--out" in arguments:
        gives = set(_exported(folder / arguments[arguments.index("--out") + 1]))
    elif "csv" in arguments:
        gives = set(result.stdout.partition("\n")[0].split(","))
    return {"status": result.returncode, "gives": sorted(gives), "stderr": result.stderr}


def _keys(value, path=""):
    if isinstance(value, list):
        for each in value:
            yield from _keys(each, f"{path}[]")
    elif isinstance(value, dict):
        for key, each in value.items():
            name = re.sub(r"^\d{4}-\d\d-\d\d$", "DATE", re.sub(r"^(US|DE)-\w+$", "REGION", key))
            yield f"{path}.{name}"
            yield from _keys(each, f"{path}.{name}")


def _exported(folder):
    for file in folder.rglob("*"):
        if file.suffix in (".csv", ".parquet"):
            name = re.sub(r"\d{4}-\d\d-\d\d", "DATE", file.relative_to(folder).as_posix())
            table = pd.read_csv(file, nrows=0) if file.suffix == ".csv" else pd.read_parquet(file)
            yield from (f"{name}: {column}" for column in table.columns)


def queries(database):
    """The manual's, and one for each view and for the macro."""
    with duckdb.connect(str(database), read_only=True) as connection:
        views = connection.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
        names = [*sorted(view for (view,) in views.fetchall()), "observations_as_of(DATE '2021-03-01')"]
    return {**examples("*.sql"), **{name: f"FROM {name}" for name in names}}


def columns_of(database, query):
    with duckdb.connect(str(database), read_only=True) as connection:
        return [f"{name} {kind}" for name, kind, *_ in connection.execute(f"DESCRIBE {query}").fetchall()]
