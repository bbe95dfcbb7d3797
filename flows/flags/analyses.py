"""Flags that the four analyses share."""

import argparse

from flows.flags.values import day, number


def add_analysis_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True, help="a source that this home has data of")
    parser.add_argument("--target", help="what is counted (default: cases)")
    parser.add_argument("--json", action="store_true", help="print the figures as JSON instead of tables")


def add_region_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--region", required=True, help="by code or name")


def add_fit_flags(parser: argparse.ArgumentParser) -> None:
    add_region_flag(parser)
    parser.add_argument(
        "--from",
        dest="start",
        type=day,
        metavar="DATE",
        help="the first day (default: the first with a total of 1,000)",
    )
    parser.add_argument("--to", dest="end", type=day, metavar="DATE", help="the last day (default: the last report)")
    parser.add_argument("--population", type=_people, metavar="N", help="instead of the region's own, such as 46.15e6")
    parser.add_argument(
        "--printed", action="store_true", help="use crowd_sir and sirm as their studies print them, misprints included"
    )


def check_span(args: argparse.Namespace) -> None:
    if args.start and args.end and args.start > args.end:
        args.usage_error(f"--from ({args.start}) is after --to ({args.end})")


def _people(text: str) -> float:
    if not 1 <= (people := number(text)) <= 1e10:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of people")
    return people
