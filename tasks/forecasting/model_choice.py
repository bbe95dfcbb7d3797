"""Which models a run fits and issues."""

from collections.abc import Sequence
from dataclasses import dataclass

from models.registry import ENSEMBLE, member_names, model_names
from tasks.errors import SettingsError, suggest


@dataclass(frozen=True)
class ModelChoice:
    issued: tuple[str, ...]
    fitted: tuple[str, ...]  # the ensemble's members are fitted even when only it is asked for


def choose_models(configured: Sequence[str], asked: Sequence[str]) -> ModelChoice:
    for name in (*configured, *asked):
        if name not in model_names():
            raise SettingsError(f"There is no model {name!r}. {suggest(name, model_names())}")
    issued = {*(asked or configured or model_names())}
    members = ({*configured} - {ENSEMBLE} or {*member_names()}) if ENSEMBLE in issued else set()
    return ModelChoice(tuple(sorted(issued)), tuple(sorted((issued | members) - {ENSEMBLE})))
