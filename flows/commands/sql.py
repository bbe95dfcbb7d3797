"""Query the published database."""

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", help='such as "SHOW TABLES", or - to read it from standard input')
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")


def run(args: argparse.Namespace) -> int:
    from tasks.lookup.published_file import published_file
    from tasks.output.rows import WRITERS
    from warehouse.direct import query

    text = sys.stdin.read() if args.query == "-" else args.query
    with query(published_file(args.home), text) as (columns, rows):
        WRITERS[args.format](columns, rows, sys.stdout)
    return 0
