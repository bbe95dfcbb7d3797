"""Reads a source's `sums`. A fault is kept for later, since it must not stop the day's release from being stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_EXAMPLE = 'sums = { respiratory = ["flu", "rsv"] }'


@dataclass(frozen=True)
class Sum:
    target: str
    parts: tuple[str, ...] = ()  # sorted
    problem: str | None = None


def read_sums(table: Any) -> tuple[Sum, ...]:
    if not isinstance(table, dict):
        return (Sum("", problem=f"It needs a name and a list of targets, as in {_EXAMPLE}, not {table!r}."),)
    return tuple(
        Sum(name, problem=problem) if (problem := _problem(name, table)) else Sum(name, tuple(sorted(parts)))
        for name, parts in table.items()
    )


def _problem(name: str, table: Mapping[str, Any]) -> str | None:
    parts = table[name]
    if not name or name != name.strip() or not name.isprintable():
        return "That cannot name a target. Use a short name such as respiratory."
    if not isinstance(parts, list) or not all(isinstance(part, str) for part in parts):
        return f"It needs a list of targets, as in {_EXAMPLE}, not {parts!r}."
    if repeated := [part for part in parts if parts.count(part) > 1]:
        return f"It has {repeated[0]!r} more than once. Name each part once."
    if len(parts) < 2:
        return f"It needs two parts or more, as in {_EXAMPLE}."
    if name in parts:
        return "It has the name of one of its parts. Give it a name of its own."
    if twins := [other for other in table if other != name and other.casefold() == name.casefold()]:
        return f"It differs from {twins[0]!r} only in its capitals. Give it a name of its own."
    return None
