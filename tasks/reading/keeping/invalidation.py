"""Drops the decisions in a kept plan that changed options have made out of date."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tasks.config.read_options import DATE_ROLES, several
from tasks.reading.keeping.kept_table import KeptTable, headers_in, is_count
from tasks.reading.layout.counts.count_columns import GENERIC_ROLES, target_of_role
from tasks.reading.words import header_named

# What must be proposed again when an option changes, besides that option.
_DEPENDENT_OPTIONS = {
    **dict.fromkeys(("rows", "layout", "sheet"), ("columns", "layout", "counts_of", "totals", "period", "target")),
    "counts": ("counts_of",),
    "target": ("counts_of",),
    "where": ("period", "week_dates"),
    "absent": ("period",),
    "period": ("week_dates",),
    "week_dates": ("period",),
    "date_order": ("period", "week_dates"),
}


def invalidated(table: KeptTable, changed: set[str], current: Mapping[str, Any], withdrawn: set[str]) -> KeptTable:
    """The table without its outdated decisions.

    `changed` names the options that differ from the plan's, and `current` has their values. `withdrawn` are the headers
    that the config no longer names.
    """
    named = current.get("columns", {}) if "columns" in changed else {}
    columns = table.columns()
    named = {role: own for role, own in named.items() if not set(several(own)) <= set(columns.get(role, ()))}
    counted = [role for role in named if is_count(role)]
    dropped = {
        *(changed - {"columns", "counts_of"}),
        *(each for name in changed for each in _DEPENDENT_OPTIONS.get(name, ())),
    }
    if named.keys() & set(DATE_ROLES):
        dropped |= {"period", "week_dates", "weeks", "layout"}
    if counted:
        dropped |= {"layout", "target"} | ({"counts_of"} if GENERIC_ROLES.keys() & set(counted) else set())
    columns = _columns_left(columns, named, changed, withdrawn)
    for target in current.get("counts_of", {}) if "counts_of" in changed else ():
        own = [role for role in columns if is_count(role) and target_of_role(role) == target]
        if len(own) == 1:  # the role must no longer imply a kind
            columns[target] = columns.pop(own[0])
    renamed = set(map(target_of_role, counted))
    kinds = {target: kind for target, kind in table.pinned.get("counts_of", {}).items() if target not in renamed}
    settled = {**table.pinned, "columns": columns, "counts_of": kinds}
    return replace(
        table,
        title_target=None if "target" in dropped else table.title_target,
        headers=None if {"columns", "counts"} & (changed | dropped) else table.headers,
        labels={} if {"totals", "where"} & (changed | dropped) or named else table.labels,
        parents=None if changed else table.parents,
        pinned={name: value for name, value in settled.items() if name not in dropped},
    )


def _columns_left(
    columns: Mapping[str, list[str]], named: Mapping[str, Any], changed: set[str], withdrawn: set[str]
) -> dict[str, list[str]]:
    def is_outdated(role: str) -> bool:
        if role == "ignore":
            return bool(changed & {"columns", "counts"})
        return (is_count(role) and "counts" in changed) or any(_replaces(new, role) for new in named)

    superseded = {*withdrawn, *headers_in(named)}
    left = {role: [each for each in own if not header_named(each, superseded)] for role, own in columns.items()}
    return {role: own for role, own in left.items() if own and not is_outdated(role)}


def _replaces(new: str, old: str) -> bool:
    """Whether a role that the user names takes the place of one in the plan."""
    if is_count(new) and is_count(old):
        is_pair = {new.partition("_")[0], old.partition("_")[0]} == {"new", "total"}
        return (
            new in GENERIC_ROLES or old in GENERIC_ROLES or (target_of_role(new) == target_of_role(old) and not is_pair)
        )
    if new == "date" or (new in DATE_ROLES and old == "date"):
        return old in (*DATE_ROLES, "first_day")
    return (new == old and new not in ("group", "ignore")) or {new, old} == {"week", "month"}
