"""Show how fresh the data are and how the last runs went. Exits 1 if anything needs attention."""

import argparse
import json
import sys
from dataclasses import asdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON, for a monitor")


def run(args: argparse.Namespace) -> int:
    from tasks.output.rows import write_table
    from tasks.output.status import read_status

    status = read_status(args.home)
    if args.json:
        print(json.dumps(asdict(status), default=str, indent=2, ensure_ascii=False))
        return 0 if status.ok else 1
    if status.sources:
        columns = ["source", "as_of", "last_date", "last_run_status"]
        rows = [tuple(source[column] for column in columns) for source in status.sources]
        write_table(["source", "newest release", "data up to", "last run"], rows, sys.stdout)
        print()
    for entry in status.last_runs:
        print(f"Last {entry.command}: {entry.started:%Y-%m-%d %H:%M} UTC, {entry.status}")
    if not status.last_runs:
        print(f"Nothing has run in {args.home.root} yet. Start with `casecast refresh`.")
    elif status.next_due and status.ok:
        print(f"Next refresh due: {status.next_due:%Y-%m-%d %H:%M %Z}")
    for problem in status.problems:
        print(problem)
    for warning in status.warnings:
        print(f"Warning: {warning}")
    return 0 if status.ok else 1
