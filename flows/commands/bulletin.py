"""Write two pages for a director, as a PDF."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--source", required=True)
    parser.add_argument("--region", help="only this region and those under it, by code or name")
    parser.add_argument("--out", required=True, type=Path, metavar="FILE.pdf", help="the file to write")
    parser.add_argument("--paper", type=str.lower, choices=("a4", "letter"), help="default: the config's, else a4")
    parser.add_argument("--title", help="default: the region's name, else the source's")


def run(args: argparse.Namespace) -> int:
    if args.out.suffix.lower() != ".pdf":
        args.usage_error(
            f"--out must name a PDF file, such as {args.out / 'bulletin.pdf' if args.out.is_dir() else 'bulletin.pdf'}"
        )
    from tasks.output.bulletin import write_bulletin

    write_bulletin(args.home, args.source, args.out, args.region, args.paper, args.title)
    print(f"Bulletin: {args.out}")
    return 0
