"""What --rows must not add up unasked: different diseases, different places, and a total with its parts."""

from dataclasses import replace

import pandas as pd

from tasks.config.read_options import ReadOptions
from tasks.reading.applying.conflicts import ways_to_keep_apart
from tasks.reading.applying.groups import add_repeats
from tasks.reading.applying.stacking import group_column, group_labels
from tasks.reading.layout.counts.totals import holds_totals
from tasks.reading.layout.evidence import Evidence
from tasks.reading.layout.targets import disease_columns
from tasks.reading.plan import Plan, Roles
from tasks.reading.questions import Choice, OpenQuestionError, with_values
from tasks.reading.words import flag

_LEAST_ROWS = 3  # for each label, on average. A name or an id has fewer.
_MOST_LABELS = 2000


def refuse_blind_sums(roles: Roles, evidence: Evidence, texts: list[str], options: ReadOptions, where: str) -> None:
    """Asks about any of `texts`, the labels without a role, that may be diseases or places."""
    diseases = [] if roles.targets else disease_columns(evidence, texts)
    for header in texts:
        if header in diseases or (options.rows == "add" and _may_matter(header, roles, evidence, options)):
            raise OpenQuestionError(
                f"{where}: rows would be added up across {with_values(header, evidence.cells)}, which may be different "
                f"{'diseases' if header in diseases else 'diseases or places'}.",
                [
                    *ways_to_keep_apart(header, roles)[: 1 if header in diseases else 2],
                    Choice("If they are parts of one count", flag("column", "ignore", header)),
                ],
            )


def _may_matter(header: str, roles: Roles, evidence: Evidence, options: ReadOptions) -> bool:
    path = roles.places.path
    if not _is_label(header, roles, evidence):
        return False
    if not roles.are_counts_named and not roles.targets:  # in this language, a header for diseases would be missed
        return True
    if "region" in options.columns:
        return False
    has_places = roles.column_regions or evidence.distinct(path) > 1
    return not has_places or (bool(path) and evidence.is_inside(header, path[0], least_outer=2))


def _is_label(header: str, roles: Roles, evidence: Evidence) -> bool:
    keys = [*roles.timeline.columns.values(), *roles.places.path, *roles.targets, *roles.groups]
    return _LEAST_ROWS * evidence.distinct([header]) <= len(evidence.cells) and evidence.splits(header, keys)


def with_hidden_groups(rows: pd.DataFrame, cells: pd.DataFrame, plan: Plan) -> tuple[pd.DataFrame, Plan]:
    """Makes groups of any column that was left out, and in which some rows are the totals of others."""
    evidence, position = Evidence(cells), cells.index.get_indexer(rows["line"])
    for header in plan.roles.left_out:
        roles = plan.roles
        if (
            header in roles.other_dates
            or evidence.distinct([header]) > _MOST_LABELS
            or not _is_label(header, roles, evidence)
        ):
            continue
        left_out = {other: why for other, why in roles.left_out.items() if other != header}
        grouped = replace(plan, roles=replace(roles, groups=(*roles.groups, header), left_out=left_out))
        labelled = rows.assign(**{group_column(header): group_labels(cells[header]).take(position)})
        if holds_totals(add_repeats(labelled, grouped), header, grouped.roles.groups):
            rows, plan = labelled, grouped
    return rows, plan
