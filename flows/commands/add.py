"""Ask what a file leaves open, show how it is then read, and add it to casecast.toml as a source."""

import argparse
import copy
from pathlib import Path
from typing import Any, NoReturn

from flows.flags.reading import add_read_flags, read_flag_values
from tasks.errors import SettingsError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file, a folder, or a pattern in quotes")
    parser.add_argument("--source", help="the source's name (default: the file's, up to its first dot)")
    add_read_flags(parser)


def run(args: argparse.Namespace) -> int:
    from tasks.config.read_options import ReadOptions
    from tasks.config.settings import append_to_config, read_settings
    from tasks.lookup.preview_files import named_files
    from tasks.output.interview import confirm, interview
    from tasks.output.preview import print_plans, print_summary, read_newest
    from tasks.reading.keeping.pinning import as_config
    from tasks.running.progress import say

    home, settings, files = args.home, read_settings(args.home), named_files([args.file])
    path = args.file.absolute()
    name = args.source or (path if files == [args.file] else files[0].absolute().parent).name.partition(".")[0]
    if settings.lists_sources and name in settings.sources:
        raise SettingsError(
            f"{home.config} has the source {name!r} already. Edit it there, or name another with --source."
        )
    notes: list[str] = []

    def read(answers: list[str]) -> Any:
        notes.clear()
        return read_newest(files, home, name, _with_answers(args, answers), notes.append)

    try:
        answers, release, tables = interview(read)
        for note in notes:
            say(note)
        print_summary(release)
        print_plans(tables)
        options = {key: value for key, value in _with_answers(args, answers).items() if key != "new_plan"}
        url = path.relative_to(home.root) if path.is_relative_to(home.root) else path
        table = as_config(name, [url.as_posix()], ReadOptions(**options))
        print(f"\n{table}\n")
        is_wanted = confirm(f"Add this to {home.config}?")
    except EOFError:
        is_wanted = False
    if not is_wanted:
        raise SettingsError(f"{home.config} was left as it is. Run the command again to answer differently.")
    append_to_config(home, table)
    print(f"Added {name!r} to {home.config}. `casecast refresh` will now read it.")
    if not settings.lists_sources:
        print("Only the sources listed there run. To keep a built-in one, add a line such as [sources.who].")
    return 0


class _AnswerParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingsError(f"{message}.")


def _with_answers(args: argparse.Namespace, answers: list[str]) -> dict[str, Any]:
    parser = _AnswerParser(add_help=False)
    add_read_flags(parser)
    return read_flag_values(parser.parse_args(answers, copy.copy(args)))
