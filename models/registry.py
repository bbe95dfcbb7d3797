"""Finds the models, so that adding one is adding a file to `models/members`."""

import importlib
import pkgutil

from models import members
from models.contract import Model

BASELINE = "baseline"
ENSEMBLE = "ensemble"


def member_names() -> tuple[str, ...]:
    """A member's name is its file's name, so listing them compiles nothing."""
    return tuple(sorted(module.name for module in pkgutil.iter_modules(members.__path__)))


def model_names() -> tuple[str, ...]:
    return (*member_names(), ENSEMBLE)


def load_member(name: str) -> Model:
    model: Model = importlib.import_module(f"{members.__name__}.{name}").MODEL
    return model
