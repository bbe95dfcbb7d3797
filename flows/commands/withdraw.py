"""Take back one release that was wrong, with all that was forecast from it."""

import argparse

from flows.flags.values import day


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True, help="the source of the release")
    parser.add_argument("--as-of", required=True, type=day, metavar="DATE", help="its day, as in the view releases")
    parser.add_argument("--yes", action="store_true", help="withdraw it; without this, only say what would go")


def run(args: argparse.Namespace) -> int:
    from flows.jobs import withdraw
    from flows.launch import print_summary
    from tasks.errors import CasecastError
    from tasks.lookup.stored import describe_release
    from tasks.running.log_file import log_to_file

    release = describe_release(args.home, args.source, args.as_of)
    if not args.yes:
        raise CasecastError(f"Nothing was withdrawn. Add --yes to withdraw {release}.")
    log_to_file(args.home)
    print_summary(lambda: withdraw(args.home, args.source, args.as_of))
    return 0
