"""Forecast from past origins, and score the result. A stopped backtest resumes when run again."""

import argparse

from flows.flags.runs import add_selection_flags
from flows.flags.values import day, positive


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True, help="a source that has been loaded or refreshed")
    parser.add_argument("--from", dest="first", type=day, metavar="DATE", help="the first origin")
    parser.add_argument("--to", dest="last", type=day, metavar="DATE", help="the last origin")
    parser.add_argument("--every", type=positive, metavar="DAYS", help="days between origins (default: 7)")
    parser.add_argument("--vintages", action="store_true", help="once per stored release, from what was known then")
    parser.add_argument(
        "--as-of",
        type=day,
        action="append",
        default=[],
        metavar="DATE",
        help="with --vintages, only the release of this day; repeatable",
    )
    parser.add_argument("--redo", action="store_true", help="replace earlier backtests of these origins; alone, of all")
    add_selection_flags(parser)


def run(args: argparse.Namespace) -> int:
    span = (args.first, args.last) if any([args.first, args.last, args.every]) else None
    if (args.vintages or not all(span)) if span else not (args.vintages or args.redo):
        args.usage_error("give either --from and --to, or --vintages, or --redo alone")
    if args.as_of and not args.vintages:
        args.usage_error("--as-of chooses among the releases of --vintages: give both")
    if span and args.first > args.last:
        args.usage_error(f"--from {args.first} is after --to {args.last}")

    from flows.early_checks import checked_settings
    from flows.launch import prefect_session, print_summary
    from tasks.lookup.stored import resolve_regions

    checked_settings(args.home, "backtest", args.model)
    regions = resolve_regions(args.home, args.source, args.region)
    with prefect_session(args.home, "backtest"):
        from flows.backtest import backtest

        home, every = str(args.home.root), args.every or 7
        print_summary(
            lambda: backtest(
                home, args.source, span, every, regions, args.model, args.redo, args.vintages, args.as_of, args.horizon
            )
        )
    return 0
