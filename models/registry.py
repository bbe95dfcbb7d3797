"""Finds the models, so that adding one is adding a file to `models/members`."""

import importlib
import pkgutil

from models import members
from models.contract import Model

BASELINE = "baseline"
ENSEMBLE = "ensemble"
LEARNERS = ("analogues", "autoregression", "boosting", "pooled")  # they learn from a whole source, and its covariates
EARLIER_YEARS = "earlier_years"  # the yardstick of long horizons, which is no member of the ensemble


def member_names() -> tuple[str, ...]:
    """A member's name is its file's name, so listing them compiles nothing."""
    return tuple(sorted(module.name for module in pkgutil.iter_modules(members.__path__)))


def model_names() -> tuple[str, ...]:
    return (*member_names(), ENSEMBLE)


def load_member(name: str) -> Model:
    package = "models.outlook" if name == EARLIER_YEARS else members.__name__
    model: Model = importlib.import_module(f"{package}.{name}").MODEL
    return model
