"""Times `casecast load` of a generated line list from a throwaway PostgreSQL: python -m benchmarks.database_load"""

import argparse
import os
import tempfile
from pathlib import Path

import duckdb

from benchmarks.commands import CASECAST, measure
from benchmarks.database_servers import PASSWORD, postgres

# Two years in 100 districts, each case notified up to 13 days after its onset.
CASES = """
    CREATE TABLE cases AS
    SELECT case_id, onset, onset + floor(14 * random() * random())::int AS notified, district, age, sex
    FROM (
        SELECT case_id, DATE '2023-01-01' + floor(730 * random())::int AS onset,
            'District ' || 1 + floor(100 * random()) AS district, floor(95 * random())::int AS age,
            CASE WHEN random() < 0.5 THEN 'F' ELSE 'M' END AS sex
        FROM generate_series(1, {count}) AS case_id
    ) AS drawn
"""
COLUMNS = {"by onset": '{ date = "onset" }', "with report days": '{ date = "onset", reported = "notified" }'}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=1_000_000)
    count = parser.parse_args().cases
    os.environ["CLINIC_PASSWORD"] = PASSWORD
    with postgres() as server:
        server.run("SELECT setseed(0)", CASES.format(count=count))
        for name, columns in COLUMNS.items():
            with tempfile.TemporaryDirectory() as home:
                source = f'url = "{server.address}"\nquery = "SELECT * FROM cases"\nrows = "cases"\ncolumns = {columns}'
                Path(home, "casecast.toml").write_text(f"[sources.clinic]\n{source}\n", encoding="utf-8")
                cost = measure(CASECAST, "load", "--source", "clinic", "--home", home)
                with duckdb.connect(Path(home, "casecast.duckdb"), read_only=True) as published:
                    [(stored,)] = published.execute("SELECT sum(new_count) FROM observations").fetchall()
            print(
                f"{name}: {stored:,.0f} of {count:,} cases stored in {cost.seconds:.1f} s and {cost.megabytes:.0f} MB"
            )


if __name__ == "__main__":
    main()
