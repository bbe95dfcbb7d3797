"""Writes frozen/ from release 1's manual and code: CASECAST_REAL_DATA=DIR python -m tests.release_1.freeze [PART…]

Only release 1 runs here. Freeze again to record more of it, and never to make a test pass.
"""

import argparse
import io
import json
import re
import shlex
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path

from tests.release_1 import interface
from tests.release_1.manual import FROZEN, examples_in
from tests.release_1.old_code import RELEASE_1, casecast_with, extract, python_with

PARTS = ("manual", "interface", "commands", "analyses")
SAMPLE_VALUES = ("7", "2021-03-01", "v=1", "cases=Sick")
SHORTEST = {
    "sql": "QUERY",
    "preview": "FILE",
    "export": "--format csv --out DIR",
    "backtest": "--source S",
    "load": "--source S",
    "remove": "--source S",
    "spread": "--source S",
    "analyze": "--source S --region R",
    "policy": "--source S --region R --date 2021-03-01",
    "scenario": "--source S --region R --model sir --set a=1",
}


def save(name, content):
    (FROZEN / f"{name}.json").write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def without_messages(transcript):
    return {command: {"status": ran["status"], "gives": ran["gives"]} for command, ran in transcript.items()}


def lines_with_each_flag(command):
    from flows.cli import parse

    def parses(line):
        try:
            with redirect_stdout(printed), redirect_stderr(io.StringIO()):
                return bool(parse(shlex.split(line)))
        except SystemExit:
            return False

    printed, start = io.StringIO(), f"{command} {SHORTEST.get(command, '')}".strip()
    parses(f"{command} --help")
    for flag, takes in re.findall(r"^  (--[a-z-]+)((?: \S+)*)", printed.getvalue(), re.MULTILINE):
        if choices := re.fullmatch(r" \{(.*)\}", takes):
            yield from (f"{start} {flag} {choice}" for choice in choices[1].split(","))
            continue
        values = [" ".join([value] * (1 + ("..." in takes))) for value in SAMPLE_VALUES] if takes else [""]
        understood = list(filter(parses, (f"{start} {flag} {value}".strip() for value in values)))
        if not understood:
            sys.exit(f"None of the sample values suits {command} {flag}.")
        yield understood[0]


def save_interface():
    """Runs in a process that has release 1's packages."""
    from tasks.settings import read_settings

    from flows.cli import COMMANDS

    names = [f"{module}:{name}" for module, names in interface.NAMES.items() for name in names.split()]
    save("names", {name: interface.describe_name(name) for name in names})
    save("configs", {name: interface.effect_of(config, read_settings) for name, config in interface.configs().items()})
    save("flags", {command: list(lines_with_each_flag(command)) for command in COMMANDS})


def freeze(part, code, folder):
    from benchmarks.real_files import real_data
    from tests.release_1 import transcript

    casecast = partial(casecast_with, code)
    if part == "manual":
        (FROZEN / "manual").mkdir(parents=True, exist_ok=True)
        for name, text in examples_in(code).items():
            (FROZEN / "manual" / name).write_text(text, encoding="utf-8")
    elif part == "interface":
        (code / "tests/release_1").symlink_to(Path(__file__).parent)
        result = python_with(code, "-c", "from tests.release_1.freeze import save_interface; save_interface()")
        if result.returncode:
            sys.exit(result.stderr)
    elif part == "commands":
        save("commands", without_messages(transcript.run_everyday_commands(casecast, folder)))
        demo = folder / "casecast-demo/casecast.duckdb"
        save("columns", {name: transcript.columns_of(demo, query) for name, query in transcript.queries(demo).items()})
    else:
        transcript.load_real_releases(casecast, folder, real_data())
        save("analyses", without_messages(transcript.run_analyses(casecast, folder)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    with tempfile.TemporaryDirectory() as scratch:
        if not extract(code := Path(scratch, "code")):
            sys.exit(f"This needs git, and a clone that has the commit {RELEASE_1}.")
        for part in parts:
            (folder := Path(scratch, part)).mkdir()
            freeze(part, code, folder)


if __name__ == "__main__":
    main()
