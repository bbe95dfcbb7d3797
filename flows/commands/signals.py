"""List the newest period's signals, the most surprising first."""

import argparse
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", action="append", default=[], help="only this source; repeatable")
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table", help="default: table")


def run(args: argparse.Namespace) -> int:
    from tasks.output.signals import print_tables, read_listings, write_rows

    listings = read_listings(args.home, args.source)
    if args.format == "table":
        print_tables(listings, sys.stdout)
    else:
        write_rows(listings, args.format, sys.stdout)
        print("\n".join(listing.verdict for listing in listings), file=sys.stderr)
    return 0
