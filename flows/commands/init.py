"""Write a commented casecast.toml into the home."""

import argparse
from importlib.resources import files

from tasks.errors import SettingsError
from tasks.sources.registry import later_names


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has no flags of its own."""


def run(args: argparse.Namespace) -> int:
    if args.home.config.exists():
        raise SettingsError(f"{args.home.config} exists already, and was left alone. Edit it, or remove it first.")
    args.home.root.mkdir(parents=True, exist_ok=True)
    args.home.config.write_bytes((files("tasks") / "casecast.toml").read_bytes())
    print(f"Wrote {args.home.config}. Edit it, then run `casecast refresh`.")
    print(
        f"For this week's influenza, COVID-19 and RSV, switch on any of {', '.join(later_names())} there. "
        "`casecast sources` tells what each covers."
    )
    return 0
