"""Reads a source's `least_cases`: the fewest cases that a raised signal has."""

from collections.abc import Mapping
from typing import Any

from tasks.errors import SettingsError

USUAL_LEAST_CASES = 3

LeastCases = int | Mapping[str, int]  # for all targets, or by target


def read_least_cases(key: str, value: Any) -> LeastCases:
    if isinstance(value, dict):
        return {target: _whole(f"{key}.{target}", each) for target, each in value.items()}
    return _whole(key, value)


def least_cases_of(given: LeastCases, target: str) -> int:
    return given.get(target, USUAL_LEAST_CASES) if isinstance(given, Mapping) else given


def _whole(key: str, value: Any) -> int:
    if type(value) is not int or value < 1:
        raise SettingsError(
            f"{key} must be a whole number from 1 up, not {value!r}. "
            "For each target its own, write least_cases = { measles = 1, salmonella = 5 }."
        )
    return value
