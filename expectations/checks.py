"""A check is one expectation on one table, and the words for what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Check:
    name: str
    severity: Literal["error", "warning"]
    table: str
    expectation: str  # a class of great_expectations.expectations, which is slow to import
    arguments: Mapping[str, Any]
    passed: str
    found: str  # formatted with the columns of one unexpected row
    remedy: str = ""
    value: str | None = None  # the column that becomes a finding's value
    forcible: bool = False  # whether --force turns the error into a warning
    remedies: Mapping[str, str] = field(default_factory=dict)  # others, by the column that calls for each


def between(column: str, low: float | None = None, high: float | None = None) -> tuple[str, dict[str, Any]]:
    return "ExpectColumnValuesToBeBetween", {"column": column, "min_value": low, "max_value": high}


def one_of(column: str, *values: object) -> tuple[str, dict[str, Any]]:
    return "ExpectColumnValuesToBeInSet", {"column": column, "value_set": list(values)}


def matching(column: str, pattern: str) -> tuple[str, dict[str, Any]]:
    return "ExpectColumnValuesToMatchRegex", {"column": column, "regex": f"^(?:{pattern})$"}


def unique(column: str) -> tuple[str, dict[str, Any]]:
    return "ExpectColumnValuesToBeUnique", {"column": column}
