"""Imports Great Expectations, without telemetry and without the libraries that casecast's checks never call."""

import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

# For its charts and its tests of distributions. They take a third of the import.
_PUT_OFF = ("altair", "scipy.stats")


class _PutOff(ModuleType):
    """Stands in for a module until something in it is asked for."""

    def __getattr__(self, name: str) -> Any:
        if name == "__file__":  # `inspect` asks every module for this
            raise AttributeError(name)
        _withdraw(self)
        return getattr(import_module(self.__name__), name)


def _withdraw(stand_in: ModuleType) -> None:
    if sys.modules.get(stand_in.__name__) is stand_in:
        del sys.modules[stand_in.__name__]


def _import() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    stand_ins = [_PutOff(name) for name in _PUT_OFF if name not in sys.modules]
    sys.modules.update({stand_in.__name__: stand_in for stand_in in stand_ins})
    try:
        return import_module("great_expectations")
    finally:
        for stand_in in stand_ins:
            _withdraw(stand_in)


gx = _import()
