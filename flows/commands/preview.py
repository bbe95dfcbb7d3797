"""Show how a file is understood, without storing anything."""

import argparse
from contextlib import nullcontext
from pathlib import Path

from flows.flags.reading import add_read_flags, read_flag_values


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="several files make one release (default: the source's url)"
    )
    parser.add_argument(
        "--source",
        help="read as this source would, by its config and plan (default: a publisher's format is recognised)",
    )
    parser.add_argument("--format", choices=("table", "csv"), default="table", help="a summary, or every row")
    add_read_flags(parser)


def run(args: argparse.Namespace) -> int:
    from tasks.config.settings import read_settings
    from tasks.lookup.preview_files import files_of_source, named_files

    if not args.files and not (args.source and read_settings(args.home).source(args.source).urls):
        args.usage_error("Name a FILE, or with --source a source that has a `url` in casecast.toml.")
    from tasks.output.preview import print_pinning, print_plans, print_summary, read_newest, write_rows

    with nullcontext(named_files(args.files)) if args.files else files_of_source(args.home, args.source) as files:
        release, tables = read_newest(files, args.home, args.source, read_flag_values(args))
    if args.format == "csv":
        write_rows(release)
    else:
        print_summary(release)
        print_plans(tables)
        print_pinning(tables, args.source, args.files)
    return 0
