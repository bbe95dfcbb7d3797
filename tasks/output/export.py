"""Writes forecasts as plain tables, or as a hubverse model-output folder."""

import hashlib
import re
from datetime import date, timedelta
from pathlib import Path

from tasks.errors import CasecastError, SettingsError, suggest
from tasks.home import Home
from tasks.lookup.stored import open_published
from warehouse import exports
from warehouse.connection import Database
from warehouse.exports import Wanted


def export_tables(home: Home, wanted: Wanted, folder: Path, file_type: str) -> int:
    with open_published(home) as database:
        _issued(database, wanted)
        folder.mkdir(parents=True, exist_ok=True)
        for view in exports.EXPORTED_VIEWS:
            exports.copy_view(database, view, wanted, folder.absolute() / f"{view}.{file_type}", file_type)
    return len(exports.EXPORTED_VIEWS)


def export_hubverse(home: Home, wanted: Wanted, folder: Path, file_type: str) -> int:
    """A hub has one set of locations, and sources are never blended, so each source gets a folder of its own."""
    with open_published(home) as database:
        issued = _issued(database, wanted)
        for source, model, origin in issued:
            model_id = f"casecast-{model}"
            target = folder.absolute() / _folder_name(source) / "model-output" / model_id
            target.mkdir(parents=True, exist_ok=True)
            path = target / f"{origin + timedelta(weeks=1)}-{model_id}.{file_type}"
            exports.copy_model_output(database, source, model, origin, path, file_type)
    return len(issued)


def _issued(database: Database, wanted: Wanted) -> list[tuple[str, str, date]]:
    if not (everything := exports.issued(database, Wanted())):
        raise CasecastError("There are no forecasts yet. Run `casecast refresh` or `casecast backtest` first.")
    for kind, names, known in (
        ("source", wanted.sources, {source for source, _, _ in everything}),
        ("model", wanted.models, {model for _, model, _ in everything}),
    ):
        if unknown := sorted(set(names) - known):
            raise SettingsError(f"There are no forecasts of {kind} {unknown[0]!r}. {suggest(unknown[0], known)}")
    if not (issued := exports.issued(database, wanted)):
        raise SettingsError("No forecast matches all of --source, --model and --from. Leave one of them out.")
    return issued


def _folder_name(source: str) -> str:
    safe = re.sub(r"[^a-z0-9_-]", "_", source.lower())
    return safe if safe == source else f"{safe}-{hashlib.sha256(source.encode()).hexdigest()[:6]}"
