"""Picks the columns that hold counts, and says what each one counts."""

import difflib
import re
from collections import Counter
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading.layout import vocabulary
from tasks.reading.layout.measures import Measure, is_not_events, kind_of, measure_named_after, measure_of
from tasks.reading.layout.samples import mostly, sample_of
from tasks.reading.numbers import looks_like_number
from tasks.reading.options import COLUMN_ROLES
from tasks.reading.words import folded, is_total_label, listed, words_of

GENERIC_ROLES = {"value": None, "new": "new", "total": "cumulative"}


def is_bookkeeping(header: str, cells: pd.DataFrame) -> bool:
    """Coordinates, parts of the date, and row numbers."""
    words = set(words_of(header))
    if words & vocabulary.NOT_COUNTS and words <= vocabulary.NOT_COUNTS | {"0", "iso", "epi", "of", "number"}:
        return True
    for axis, other in permutations((vocabulary.LATITUDES, vocabulary.LONGITUDES)):
        if folded(header) in axis and not other.isdisjoint(map(folded, cells)):
            return True
    may_number_rows = re.fullmatch(r"|id|fid|no|nr|row|s no|sno|x|column \d+", folded(header))
    numbers = pd.to_numeric(cells[header].iloc[:50], errors="coerce") if may_number_rows else []
    return header != cells.columns[-1] and len(numbers) > 1 and bool((np.diff(numbers) == 1).all())


def given_counts(cells: pd.DataFrame, given: dict[str, str]) -> dict[str, Measure]:
    counts = {}
    for role, header in given.items():
        if role in GENERIC_ROLES:
            counts[header] = Measure(None, GENERIC_ROLES[role])
        elif role not in COLUMN_ROLES:
            close = difflib.get_close_matches(role, COLUMN_ROLES, n=1)
            if close and not mostly(looks_like_number, sample_of(cells[header])):
                raise UnreadableFileError(
                    f"{role!r} is not a role, and {header!r} holds no counts. Did you mean {close[0]!r}?"
                )
            target = role.removeprefix("new_").removeprefix("total_")
            kind = measure_named_after(header).kind if target == role else GENERIC_ROLES[role.partition("_")[0]]
            counts[header] = Measure(target, kind)
    return counts


def find_counts(
    cells: pd.DataFrame, candidates: list[str], given: dict[str, Measure], has_places: bool, where: str
) -> tuple[dict[str, Measure], dict[str, str]]:
    """The columns of counts, and their regions if each is a region's."""
    events = [header for header in candidates if not is_not_events(header)]
    known = {header: measure for header in events if (measure := measure_of(header))}
    unknown = [header for header in events if header not in known]
    exact = {header: measure for header, measure in known.items() if not measure.qualifier}
    if not has_places and not given:
        totals = [header for header in known if _is_sum_of(header, [h for h in events if h != header], cells)]
        counted = [header for header in known if header not in totals and len(header) > 1]
        counted += [header for header in unknown if vocabulary.CLINICAL.intersection(words_of(header))]
        # Among many places, one may be called Fall River.
        if len(unknown) > max(1, 4 * len(counted)) and exact.keys().isdisjoint(counted):
            regions = [header for header in candidates if header not in totals and not is_total_label(header)]
            return dict.fromkeys(regions, Measure()), {header: header for header in regions}
        qualified = {header: measure for header, measure in known.items() if measure.qualifier}
        if len({measure.qualifier for measure in qualified.values()}) > 1 and _are_siblings(qualified, exact, totals):
            return qualified, {header: measure.qualifier for header, measure in qualified.items()}
    covered: set[str | None] = {measure.target or "cases" for measure in given.values()}
    counts = {header: measure for header, measure in exact.items() if measure.target not in covered}
    covered |= {measure.target for measure in counts.values()}
    counts |= {header: measure for header, measure in known.items() if measure.target not in covered}
    if given or any(measure.target for measure in counts.values()):
        counts = _with_generic_resolved(counts, given)
        counts |= {
            header: measure_named_after(header) for header in unknown if kind_of(header) in ("new", "cumulative")
        }
    elif not counts:
        counts = {header: _measure_of_unknown(header) for header in unknown or candidates}
    _refuse_rivals(counts, where)
    return given | counts, {}


def _measure_of_unknown(header: str) -> Measure:
    return Measure() if re.fullmatch(r"column \d+", header) else measure_named_after(header)


def _are_siblings(qualified: dict[str, Measure], exact: dict[str, Measure], totals: list[str]) -> bool:
    """`North cases` and `South cases` are regions; `cases` beside `imported cases` is one place."""
    repeated = Counter((measure.target, measure.kind) for measure in qualified.values()).most_common(1)[0][1] > 1
    return repeated and all(header in totals for header in exact)


def _with_generic_resolved(counts: dict[str, Measure], given: dict[str, Measure]) -> dict[str, Measure]:
    """A bare `Total` is the running total of the count before it, and is dropped if that is unclear."""
    resolved: dict[str, Measure] = {}
    for header, measure in counts.items():
        before = next(reversed(resolved.values()), None)
        if measure.target:
            resolved[header] = measure
        elif measure.kind and before and before.kind != measure.kind and len(resolved) == 1 and not given:
            resolved[header] = replace(measure, target=before.target)
    return resolved


def _is_sum_of(header: str, parts: list[str], cells: pd.DataFrame) -> bool:
    if not vocabulary.KINDS["total"].intersection(words_of(header)) and not is_total_label(header):
        return False
    digits = (
        cells[[header, *parts]].iloc[-50:].apply(lambda column: column.str.replace(r"\.0+$|[^\d-]", "", regex=True))
    )
    numbers = digits.apply(pd.to_numeric, errors="coerce")
    return bool(np.isclose(numbers[header], numbers[parts].sum(axis="columns"), rtol=0.1).mean() > 0.8)


def _refuse_rivals(counts: dict[str, Measure], where: str) -> None:
    by_meaning: dict[tuple[str | None, str | None], list[str]] = {}
    for header, measure in counts.items():
        kind = "cumulative" if measure.kind == "total" else measure.kind
        by_meaning.setdefault((measure.target, kind), []).append(header)
    for (target, _), headers in by_meaning.items():
        if len(headers) > 1:
            raise UnreadableFileError(
                f"{where} has several columns that may hold the {target or 'counts'}: {listed(headers)}. "
                f"Say which with --column {target or 'cases'}=HEADER."
            )
