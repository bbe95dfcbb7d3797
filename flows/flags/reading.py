"""The flags that say how to read a file, shared by every command that reads one."""

import argparse
from dataclasses import fields
from typing import Any

from tasks.reading.options import COLUMN_ROLES, ReadOptions

SIMPLE_OPTIONS = [option for option in fields(ReadOptions) if option.metadata]


def add_read_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how to read the file (needed only where it is ambiguous)")
    for option in SIMPLE_OPTIONS:
        group.add_argument(f"--{option.name.replace('_', '-')}", **option.metadata)
    group.add_argument(
        "--column",
        action="append",
        type=_role_and_header,
        metavar="ROLE=HEADER",
        help=f"what a column holds; ROLE is {', '.join(COLUMN_ROLES)}, or a target such as cases or total_deaths",
    )


def read_flag_values(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of ReadOptions that were given."""
    values = {option.name: getattr(args, option.name) for option in SIMPLE_OPTIONS}
    values["columns"] = dict(args.column) if args.column else None
    return {name: value for name, value in values.items() if value is not None}


def _role_and_header(text: str) -> tuple[str, str]:
    role, _, header = (part.strip() for part in text.partition("="))
    if not role or not header:
        raise argparse.ArgumentTypeError(f"{text!r} is not ROLE=HEADER, such as date=Reported")
    return role, header
