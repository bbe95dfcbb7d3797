"""Proposes a plan, one decision after another. Decisions that depend on the values apply the plan so far."""

from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from tasks.config.read_options import ReadOptions
from tasks.plurals import plural
from tasks.reading.applying.cells import chosen_rows, conditions, data_rows, filled_down
from tasks.reading.applying.conflicts import refuse_conflicts
from tasks.reading.applying.groups import add_groups, add_repeats, add_reports
from tasks.reading.applying.lengths import aligned_to_periods, is_monthly, refuse_mixed_periods
from tasks.reading.applying.missing_dates import with_estimated_dates
from tasks.reading.applying.regions import NO_PLACE, rename_regions
from tasks.reading.applying.stacking import stack, written_counts
from tasks.reading.applying.unusable_rows import without_unusable_rows
from tasks.reading.layout.counts.kinds import (
    DecidedKinds,
    UnclearKindError,
    decide_kinds_before_summing,
    decide_remaining_kinds,
)
from tasks.reading.layout.counts.totals import find_totals
from tasks.reading.layout.dates.calendars import find_calendar
from tasks.reading.layout.region_spellings import by_alias, by_spelling, note_similar_names
from tasks.reading.layout.roles import find_roles, given_columns
from tasks.reading.layout.samples import looks_merged
from tasks.reading.layout.stray_places import stray_lines
from tasks.reading.layout.targets import name_counts
from tasks.reading.numbers import find_decimal
from tasks.reading.plan import Counted, Plan, Roles
from tasks.reading.spacing import WEEK, usual_period
from tasks.reading.tables import Table

FEWEST_WEEKS = 4  # dates needed on one weekday to rule out chance


def propose(table: Table, options: ReadOptions, notes: list[str], known_regions: Iterable[str] = ()) -> Plan:
    """Infers a plan, and says how in `notes`. `known_regions` are spelled as in the source's earlier files."""
    where = table.name
    filters = [header for header, _, values in conditions(table.cells, options.where) if "" not in values]
    filled = tuple(header for header in filters if not options.rows and looks_merged(table.cells[header]))
    whole = filled_down(table.cells, filled)
    roles = find_roles(chosen_rows(whole, options.where, where), whole, options, where)
    plan = Plan(options, roles, filled=(*filled, *_merged_columns(whole, roles, options)))
    named = {header for headers in given_columns(list(whole), options).values() for header in headers}
    while True:
        inferred: list[str] = []
        try:
            plan = _completed(table, plan, known_regions, inferred)
        except UnclearKindError as error:
            plan = _without_unclear(table, plan, error, named)
        else:
            notes.extend(inferred)
            return plan


def _without_unclear(table: Table, plan: Plan, error: UnclearKindError, named: set[str]) -> Plan:
    """Leaves out columns of unclear kind if the user has named other counts to read. Otherwise raises the error."""
    roles = plan.roles
    counted = name_counts(table, data_rows(table.cells, plan, table.name, []), roles, plan.options, [])
    measures = {measure for (measure, _), each in counted.items() if each.target in error.targets}
    unclear = [header for header, measure in roles.counts.items() if measure in measures]
    if named.isdisjoint(roles.counts) or not named.isdisjoint(unclear) or not unclear:
        raise error
    counts = {header: measure for header, measure in roles.counts.items() if header not in unclear}
    left_out = {**roles.left_out, **dict.fromkeys(unclear, "not named, and it is unclear what kind of number it is")}
    return replace(plan, roles=replace(roles, counts=counts, left_out=left_out))


def _completed(table: Table, plan: Plan, known_regions: Iterable[str], notes: list[str]) -> Plan:
    """Fills in the rest of a plan that has only its roles."""
    where, roles, options = table.name, plan.roles, plan.options
    cells = data_rows(table.cells, plan, where, [])
    plan = replace(
        plan,
        calendar=find_calendar(cells, roles.timeline, options, where, notes),
        counted=name_counts(table, cells, roles, options, notes),
    )
    plan = replace(plan, decimals=_decimals(table, cells, plan, notes))

    rows, regions = stack(cells, plan, where, [])
    plan = replace(plan, renamed=_renamed(rows, regions, cells, plan, known_regions, where, notes))
    rows = with_estimated_dates(rename_regions(rows, regions, plan.renamed)[0], plan, where, [])
    rows = without_unusable_rows(rows, cells, plan, where, [])
    if roles.names_regions:
        note_similar_names(rows, where, notes)
    refuse_mixed_periods(rows, cells, where)
    by_target = rows.groupby("target", observed=True)
    plan = replace(plan, periods={str(target): options.period or _period(own, options) for target, own in by_target})
    rows = aligned_to_periods(rows, plan, where, [])

    decided = decide_kinds_before_summing(rows, roles, options, where, notes)
    rows = _with_decided_kinds(rows, decided)
    refuse_conflicts(rows, cells, plan, where)
    rows = add_reports(rows, plan) if roles.timeline.reported else add_repeats(rows, plan)
    plan = replace(plan, totals=find_totals(rows, roles.groups, options, where))
    decided = decide_remaining_kinds(add_groups(rows, plan, where, []), decided, roles, options, where, notes)
    return replace(
        plan,
        counted={key: decided[stated] for key, stated in plan.counted.items() if stated in decided},
        periods={now.target: plan.periods[stated.target] for stated, now in decided.items()},
    )


def _merged_columns(cells: pd.DataFrame, roles: Roles, options: ReadOptions) -> list[str]:
    if options.rows == "cases":
        return []
    dated = roles.timeline.columns
    headers = [*dated.values(), *roles.places.path[-1:], *roles.targets, *filter(None, [roles.timeline.reported])]
    return [header for header in headers if looks_merged(cells[header], may_repeat=header == dated.get("year"))]


def _decimals(table: Table, cells: pd.DataFrame, plan: Plan, notes: list[str]) -> dict[str, str | None]:
    written = {"counts": written_counts(cells, plan)[0]}
    if plan.roles.population:
        written["population"] = cells[plan.roles.population]
    return {
        role: plan.options.decimal or find_decimal(texts.drop_duplicates(), table.name, notes, table.delimiter)
        for role, texts in written.items()
    }


def _renamed(
    rows: pd.DataFrame,
    regions: pd.DataFrame,
    cells: pd.DataFrame,
    plan: Plan,
    known: Iterable[str],
    where: str,
    notes: list[str],
) -> dict[str, str]:
    if not plan.roles.names_regions:
        return {}
    aliased = by_alias(regions["region"], plan.options.alias, where, notes)
    chosen = set(aliased.values())
    known = [*chosen, *(each for each in known if each.casefold() not in map(str.casefold, chosen))]
    for header in plan.roles.places.path if plan.options.rows else ():
        is_named = rows["region"].isin([*aliased, *plan.options.alias.values()])
        strays = rows[rows["line"].isin(stray_lines(cells[header])) & ~is_named]
        if not strays.empty:
            aliased |= dict.fromkeys(strays["region"], plan.options.alias.get(NO_PLACE, NO_PLACE))
            notes.append(_describe_strays(strays["line"], header, where))
    respelled = by_spelling(rename_regions(rows, regions, aliased)[0], known, bool(plan.options.rows), where, notes)
    return respelled | {old: respelled.get(new, new) for old, new in aliased.items()}


def _describe_strays(lines: pd.Series, header: str, where: str) -> str:
    return (
        f"{where}: in {plural(lines.nunique(), 'row')}, the first on line {lines.min()}, {header!r} holds what looks "
        "like an address or a remark, so the place was read as blank. If it is a place, name it with --alias."
    )


def _period(rows: pd.DataFrame, options: ReadOptions) -> str | None:
    """The period of one target's rows: day, week, month or None."""
    if is_monthly(rows):
        return "month"
    if (rows["length"] == WEEK).all():
        return "week"
    if not options.fills_zeros:
        return usual_period(rows)
    if "reported" in rows and options.rows != "cases" and not options.absent:
        # One region's reports may be far apart, so the dates of all are judged together.
        spacing = usual_period(rows[["date"]].drop_duplicates().assign(region=""))
        if spacing != "day":
            return spacing
    # Few cases leave gaps of any length, so only the weekday tells.
    is_weekly = rows["date"].dt.day_of_week.nunique() == 1 and rows["date"].nunique() >= FEWEST_WEEKS
    return "week" if is_weekly else "day"


def _with_decided_kinds(rows: pd.DataFrame, decided: DecidedKinds) -> pd.DataFrame:
    if not decided:
        return rows
    grouped = rows.groupby(["target", "kind"], observed=True)
    now = [decided.get(Counted(*pair), Counted(*pair)) for pair in grouped.size().index]
    codes = grouped.ngroup().to_numpy()
    return rows.assign(
        **{name: pd.Categorical([each[at] for each in now]).take(codes) for at, name in enumerate(Counted._fields)}
    )
