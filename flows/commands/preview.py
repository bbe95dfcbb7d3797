"""Show how a file is understood, without storing anything."""

import argparse
from pathlib import Path

from flows.flags.reading import add_read_flags, read_flag_values
from tasks.reading.options import ReadOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="several files make one release")
    parser.add_argument("--source", help="read as this source would (default: a publisher's format is recognised)")
    parser.add_argument("--format", choices=("table", "csv"), default="table", help="a summary, or every row")
    add_read_flags(parser)


def run(args: argparse.Namespace) -> int:
    from tasks.output.preview import print_summary, read_newest, write_rows

    release = read_newest(args.files, args.source, ReadOptions(**read_flag_values(args)))
    if args.format == "csv":
        write_rows(release.observations)
    else:
        print_summary(release)
    return 0
