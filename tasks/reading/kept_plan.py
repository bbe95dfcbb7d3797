"""The plan that a source keeps, so that tomorrow's file is read as today's was, or refused with what changed."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from tasks.errors import UnreadableFileError
from tasks.reading.applying.cells import chosen_rows
from tasks.reading.applying.table import Stack
from tasks.reading.layout.count_columns import GENERIC_ROLES, target_of_role
from tasks.reading.layout.measures import measure_of
from tasks.reading.layout.movement import movement
from tasks.reading.layout.samples import sample_of
from tasks.reading.layout.targets import find_target_columns, target_in_title
from tasks.reading.options import COLUMN_ROLES, DATE_ROLES, NO_TOTAL, ReadOptions, several
from tasks.reading.pinning import pinned
from tasks.reading.tables import Table
from tasks.reading.words import flag, folded, header_named, listed

AFRESH = "If the file has changed for good, add --new-plan to have it read afresh."
# What must be proposed again when an option changes, besides that option.
_DEPENDING = {
    **dict.fromkeys(("rows", "layout", "sheet"), ("columns", "layout", "counts_of", "totals", "period", "target")),
    "counts": ("counts_of",),
    "target": ("counts_of",),
    "where": ("period", "week_dates"),
    "absent": ("period",),
    "period": ("week_dates",),
    "week_dates": ("period",),
    "date_order": ("period", "week_dates"),
}
_MOST_LABELS = 500


@dataclass(frozen=True)
class KeptTable:
    title: str  # its name without digits, which change from day to day
    title_target: str | None  # where no header says what is counted
    headers: Sequence[str] | None  # None once its columns are to be looked at again
    labels: Mapping[str, Sequence[str]]  # of each column of groups
    pinned: Mapping[str, Any]  # fields of ReadOptions

    def lacks(self, table: Table) -> dict[str, str]:
        """Roles by header."""
        needed = {each: role for role, own in self.pinned.get("columns", {}).items() for each in several(own)}
        return {each: role for each, role in needed.items() if role != "ignore" and not header_named(each, table.cells)}

    def gains(self, table: Table) -> list[str]:
        known = {*(self.headers or ()), *_headers(self.pinned.get("columns", {}))}
        return [header for header in table.cells if not header_named(header, known)]

    def fits(self, table: Table) -> bool:
        """One of several counts may be gone, if no column has come in its place. Validation judges that loss."""
        if self.title_target and target_in_title(table) not in (None, self.title_target):
            return False
        lost, counts = set(self.lacks(table).values()), set(filter(_is_count, self.pinned.get("columns", {})))
        can_be_spared = lost <= {*counts, "population", "name"} and not (counts and counts <= lost)
        return not lost or (can_be_spared and not self.gains(table))


@dataclass(frozen=True)
class KeptPlan:
    configured: Mapping[str, Any] = field(default_factory=dict)  # fields of ReadOptions, as in the config
    flags: Mapping[str, Any] = field(default_factory=dict)  # likewise, as given to this run or to an earlier one
    tables: Sequence[KeptTable] = ()
    regions: Sequence[str] = ()

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(**{**self.configured, **self.flags})

    @property
    def encoding(self) -> str | None:
        return next(filter(None, (table.pinned.get("encoding") for table in self.tables)), None)

    def as_json(self) -> str:
        return json.dumps(asdict(self))

    @staticmethod
    def from_json(text: str) -> "KeptPlan":
        kept = json.loads(text)
        return KeptPlan(**{**kept, "tables": [KeptTable(**table) for table in kept["tables"]]})

    def told(self, configured: ReadOptions, flags: Mapping[str, Any]) -> "KeptPlan":
        """With today's config and flags. A flag holds until it is given anew, or its key in the config changes."""
        was, now = ReadOptions(**self.configured).given(), configured.given()
        flags = {**{name: each for name, each in self.flags.items() if was.get(name) == now.get(name)}, **flags}
        for name in ("alias", "counts_of", "totals"):  # these only ever grow
            if name in flags:
                earlier = {} if name == "counts_of" and flags.get("counts") != self.flags.get("counts") else self.flags
                flags[name] = {**now.get(name, {}), **earlier.get(name, {}), **flags[name]}
        plan = replace(self, configured=now, flags=ReadOptions(**flags).given())
        before, after = self.options.given(), plan.options.given()
        changed = {name for name in {*before, *after} if before.get(name) != after.get(name)}
        withdrawn = _headers(was.get("columns", {})) - _headers(now.get("columns", {}))
        return replace(plan, tables=[_loosened(table, changed, after, withdrawn) for table in self.tables])

    def matched(self, tables: Sequence[Table]) -> list[KeptTable | None]:
        """For each table, the one that it follows. None for a table that has come in addition."""
        found = [
            max(
                (kept for kept in self.tables if kept.fits(table)),
                key=lambda kept: (
                    kept.title == _title(table),
                    kept.title_target == target_in_title(table),
                    _shared(kept, table),
                ),
                default=None,
            )
            for table in tables
        ]
        strangers = [table for table, kept in zip(tables, found, strict=True) if kept is None]
        if strangers and (missed := [kept for kept in self.tables if not any(kept is each for each in found)]):
            raise _changed(
                *max(((kept, table) for kept in missed for table in strangers), key=lambda pair: _shared(*pair))
            )
        return found

    def after(self, stacks: Sequence[Stack]) -> "KeptPlan":
        tables = {repr(kept): kept for kept in (_kept(stack, self.options) for stack in stacks)}
        regions = {region for stack in stacks for region in stack.regions["region"]}
        gone = {old for stack in stacks for old in stack.plan.renamed}
        return replace(self, tables=list(tables.values()), regions=sorted({*self.regions} - gone | regions))


def options_for(table: Table, kept: KeptTable | None, options: ReadOptions, notes: list[str]) -> ReadOptions:
    """The user's options, and what was settled for the table that this one follows."""
    if kept is None:
        return options
    columns = {role: list(several(own)) for role, own in kept.pinned.get("columns", {}).items()}
    is_named = {header.casefold() for header in _headers(columns)}.__contains__
    for role, own in options.columns.items():
        columns.setdefault(role, []).extend(header for header in several(own) if not is_named(header.casefold()))
    if kept.headers is not None and kept.pinned.get("layout") == "long":
        if new := kept.gains(table):
            notes.append(f"{table.name} has new columns since the source's earlier files: {listed(new)}.")
        # A count of something else is a new target. In any other role, a new column would change the old series.
        is_free = {each: (found := measure_of(each)) and found.target and not found.qualifier for each in new}
        named = {*_headers(columns), *options.by}
        columns.setdefault("ignore", []).extend(
            each for each in new if not is_free[each] and not header_named(each, named)
        )
    columns["ignore"] = [each for each in columns.get("ignore", []) if not header_named(each, options.by)]
    # No group can have become the total unless there is a new one.
    unchanged = [(header_named(header, table.cells), labels) for header, labels in kept.labels.items()]
    totals = {
        header: NO_TOTAL for header, labels in unchanged if header and {*table.cells[header].unique()} <= {*labels}
    }
    merged = {
        "columns": {role: own for role, own in columns.items() if own},
        "counts_of": {**kept.pinned.get("counts_of", {}), **options.counts_of},
        "totals": {**totals, **kept.pinned.get("totals", {}), **options.totals},
    }
    return ReadOptions(**{**options.given(), **kept.pinned, **merged})


def refuse_changed_meaning(stack: Stack, kept: KeptTable, options: ReadOptions) -> None:
    """The columns are as they were, but reading them as before would be plainly wrong."""
    table, roles = stack.table, stack.plan.roles
    for target, rows in stack.rows[stack.rows["kind"] == "total"].groupby("target", observed=True):
        was_total = f"total_{target}" in kept.pinned.get("columns", {}) or target in kept.pinned.get("counts_of", {})
        move = movement(rows[rows["group"] == ""] if "group" in rows else rows)
        is_told = options.counts == "total" or target in options.counts_of or f"total_{target}" in options.columns
        if was_total and not is_told and move.falls >= max(5, 0.35 * (move.rises + move.falls)):
            raise UnreadableFileError(
                f"{table.name}: {target} were running totals in the source's earlier files, but now they often fall. "
                f"If they have become new counts, use {flag('counts-of', str(target), 'new')}; if not, "
                f"{flag('counts-of', str(target), 'total')}."
            )
    if options.rows:
        cells, ignored = chosen_rows(table.cells, options.where, table.name), several(options.columns.get("ignore", ()))
        varying = {each: sample_of(cells[each]) for each in roles.left_out if not header_named(each, ignored)}
        varying = {header: sample for header, sample in varying.items() if len(sample) > 1}
        if new := find_target_columns(cells, varying, roles.targets, is_line_list=True)[len(roles.targets) :]:
            raise UnreadableFileError(
                f"{table.name}: {new[0]!r} now holds {listed(varying[new[0]])}, which the source's plan would add up. "
                f"Pick one with {flag('where', new[0], varying[new[0]][0])}, or keep them apart with "
                f"{flag('column', 'target', new[0])}."
            )


def _kept(stack: Stack, options: ReadOptions) -> KeptTable:
    table, plan = stack.table, stack.plan
    labels = {header: sorted(table.cells[header].unique()[:_MOST_LABELS]) for header in plan.roles.groups}
    headers = [header for header in table.cells if header not in plan.roles.timeline.across]
    unnamed = next((each for (measure, label), each in plan.counted.items() if not measure.target and not label), None)
    title_target = (target_in_title(table) or unnamed.target) if unnamed and not options.target else None
    return KeptTable(_title(table), title_target, headers, labels, _settled(pinned(plan, table.encoding)))


def _settled(options: ReadOptions) -> dict[str, Any]:
    """Without what only the user can say, which comes from the config and the flags each time."""
    told = ("counts", "population", "place", "year", "sheet", "rows", "absent", "by", "where", "alias")
    settled = {name: value for name, value in options.given().items() if name not in told}
    return json.loads(json.dumps(settled))


def _loosened(table: KeptTable, changed: set[str], told: Mapping[str, Any], withdrawn: set[str]) -> KeptTable:
    dropped = {*(changed - {"columns", "counts_of"}), *(each for name in changed for each in _DEPENDING.get(name, ()))}
    columns = {role: list(several(own)) for role, own in table.pinned.get("columns", {}).items()}
    named = told.get("columns", {}) if "columns" in changed else {}
    named = {role: own for role, own in named.items() if not set(several(own)) <= set(columns.get(role, ()))}
    if named.keys() & set(DATE_ROLES):
        dropped |= {"period", "week_dates", "weeks", "layout"}
    if counted := [role for role in named if _is_count(role)]:
        dropped |= {"layout", "target"} | ({"counts_of"} if GENERIC_ROLES.keys() & set(counted) else set())
    is_loose = bool(changed & {"columns", "counts"})
    superseded = {*withdrawn, *_headers(named)}
    columns = {
        role: [header for header in own if not header_named(header, superseded)]
        for role, own in columns.items()
        if not (role == "ignore" and is_loose)
        and not (_is_count(role) and "counts" in changed)
        and not any(_replaces(new, role) for new in named)
    }
    for target in told.get("counts_of", {}) if "counts_of" in changed else ():
        is_alone = sum(_is_count(role) and target_of_role(role) == target for role in columns) == 1
        columns = {
            target if is_alone and target_of_role(role) == target else role: own for role, own in columns.items()
        }
    kinds = {
        name: kind
        for name, kind in table.pinned.get("counts_of", {}).items()
        if name not in map(target_of_role, counted)
    }
    settled = {**table.pinned, "columns": {role: own for role, own in columns.items() if own}, "counts_of": kinds}
    return replace(
        table,
        title_target=None if "target" in dropped else table.title_target,
        headers=None if is_loose or "columns" in dropped else table.headers,
        pinned={name: value for name, value in settled.items() if name not in dropped},
    )


def _is_count(role: str) -> bool:
    return role in GENERIC_ROLES or role not in COLUMN_ROLES


def _replaces(new: str, old: str) -> bool:
    """Whether a role that the user names takes the place of one in the plan."""
    if _is_count(new) and _is_count(old):
        is_pair = {new.partition("_")[0], old.partition("_")[0]} == {"new", "total"}
        return (
            new in GENERIC_ROLES or old in GENERIC_ROLES or (target_of_role(new) == target_of_role(old) and not is_pair)
        )
    if new == "date" or (new in DATE_ROLES and old == "date"):
        return old in (*DATE_ROLES, "first_day")
    return (new == old and new not in ("group", "ignore")) or {new, old} == {"week", "month"}


def _headers(columns: Mapping[str, Any]) -> set[str]:
    return {header for own in columns.values() for header in several(own)}


def _title(table: Table) -> str:
    return re.sub(r"[\d ]", "", folded(table.sheet or table.name))


def _shared(kept: KeptTable, table: Table) -> int:
    return len({*(kept.headers or _headers(kept.pinned.get("columns", {})))} & {*table.cells})


def _changed(kept: KeptTable, table: Table) -> UnreadableFileError:
    lacking = kept.lacks(table)
    if not lacking:
        titled = str(target_in_title(table))
        return UnreadableFileError(
            f"{table.name} is named as if it held {titled}, but the source's earlier files held {kept.title_target}. "
            f"Say which it is with {flag('target', titled)} or {flag('target', str(kept.title_target))}."
        )
    new = kept.gains(table)
    gone = ", ".join(f"{header!r} ({role})" for header, role in lacking.items())
    message = f"{table.name} no longer has the column{'s' * (len(lacking) > 1)} {gone} of the source's earlier files."
    if not new:
        return UnreadableFileError(f"{message} {AFRESH}")
    named = [new[0]] if len(new) == len(lacking) == 1 else ["HEADER"] * len(lacking)
    renaming = " ".join(flag("column", role, header) for role, header in zip(lacking.values(), named, strict=True))
    return UnreadableFileError(f"{message} New in it: {listed(new)}. If that is a renaming, use {renaming}. {AFRESH}")
