"""Runs checks as Great Expectations suites, and turns the results into findings."""

import threading
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import pandas as pd

from expectations.checks import Check
from expectations.findings import Finding

MOST_WARNINGS = 5_000  # of one check; one further finding counts the rest
ERROR_EXAMPLES = 3
_CONTEXT_IN_USE = threading.Lock()  # the context has one current batch


def run_checks(
    checks: Sequence[Check], tables: Mapping[str, pd.DataFrame], source: str, facts: Mapping[str, object]
) -> list[Finding]:
    """Runs the checks on their tables. Messages can quote `facts`, and the columns of the row that was found."""
    unexpected: dict[str, list[int]] = {}
    for name, table in tables.items():
        if len(table) and (suite := [check for check in checks if check.table == name]):
            unexpected |= _unexpected_rows(suite, table, f"{source}.{name}")
    findings = []
    for check in checks:
        if not unexpected.get(check.name):
            findings.append(Finding(check.name, "passed", check.passed))
            continue
        rows = tables[check.table].iloc[unexpected[check.name]]
        if (dated := f"{check.arguments['column']}_date") in rows:
            rows = rows.assign(date=rows[dated])
        findings += [_error(check, rows, facts)] if check.severity == "error" else _warnings(check, rows, facts)
    return findings


@cache
def _batch_definition() -> Any:
    from expectations.library import gx

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = {"globally": False}
    asset = context.data_sources.add_pandas("casecast").add_dataframe_asset("release")
    return asset.add_batch_definition_whole_dataframe("whole")


def _unexpected_rows(checks: Sequence[Check], table: pd.DataFrame, suite_name: str) -> dict[str, list[int]]:
    with _CONTEXT_IN_USE:
        definition = _batch_definition()
        from expectations.library import gx

        expectations = [
            getattr(gx.expectations, check.expectation)(**check.arguments, meta={"check": check.name})
            for check in checks
        ]
        columns = list(dict.fromkeys(check.arguments["column"] for check in checks))
        outcome = definition.get_batch({"dataframe": table[columns].reset_index(drop=True)}).validate(
            gx.ExpectationSuite(name=suite_name, expectations=expectations),
            result_format={
                "result_format": "COMPLETE",
                "partial_unexpected_count": 0,
                "return_unexpected_index_query": False,
            },
        )
    unexpected = {}
    for result in outcome.results:
        name, rows = result.expectation_config.meta["check"], result.result.get("unexpected_index_list", [])
        # An expectation that could not run names no rows either, and must not count as passed.
        if not result.success and not rows:
            raise RuntimeError(f"The check {name} could not be run: {result.exception_info}")
        unexpected[name] = rows
    return unexpected


def _error(check: Check, rows: pd.DataFrame, facts: Mapping[str, object]) -> Finding:
    examples = rows.head(ERROR_EXAMPLES).to_dict("records")
    sentences = [check.found.format(**facts, **row) for row in examples]
    if len(rows) > len(examples):
        sentences.append(f"There are {len(rows) - len(examples):,} more like these.")
    remedy = next((own for column, own in check.remedies.items() if examples[0][column]), check.remedy)
    return _finding(check, " ".join((*sentences, remedy)), examples[0])


def _warnings(check: Check, rows: pd.DataFrame, facts: Mapping[str, object]) -> list[Finding]:
    if len(rows) > MOST_WARNINGS and "date" in rows:
        rows = rows.sort_values("date", ascending=False, kind="stable")
    listed = rows.head(MOST_WARNINGS).to_dict("records")
    findings = [_finding(check, check.found.format(**facts, **row), row) for row in listed]
    if rest := len(rows) - len(listed):
        message = f"{rest:,} more were found, beyond the newest {MOST_WARNINGS:,} that are listed."
        findings.append(Finding(check.name, "warning", message, value=float(rest), is_remainder=True))
    return findings


def _finding(check: Check, message: str, row: Mapping[Any, Any]) -> Finding:
    day = row["date"].date() if "date" in row else None
    value = float(row[check.value]) if check.value else None
    region = row.get("region") if isinstance(row.get("region"), str) else None
    return Finding(check.name, check.severity, message, region, row.get("target"), day, value)
