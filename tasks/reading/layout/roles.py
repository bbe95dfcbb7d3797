"""Decides what each column of a table is, from the user's mapping, then its header, then its cells."""

import re
from dataclasses import dataclass, field

import pandas as pd

from tasks.reading.framing import NoTableError
from tasks.reading.layout import vocabulary
from tasks.reading.layout.count_columns import find_counts, given_counts, is_bookkeeping
from tasks.reading.layout.measures import Measure, is_derived, measure_of
from tasks.reading.layout.places import PlaceColumns, find_places
from tasks.reading.layout.samples import mostly, sample_of
from tasks.reading.layout.timeline import Timeline, find_timeline, repeats_dates
from tasks.reading.numbers import looks_like_number
from tasks.reading.options import ReadOptions
from tasks.reading.words import folded, listed, words_of


@dataclass(frozen=True)
class Roles:
    timeline: Timeline
    places: PlaceColumns
    counts: dict[str, Measure]  # by header
    column_regions: dict[str, str] = field(default_factory=dict)  # by header, in a table that is wide by region
    target: str | None = None
    population: str | None = None
    groups: tuple[str, ...] = ()  # age, sex and the like, to be added up
    left_out: tuple[str, ...] = ()


def given_columns(cells: pd.DataFrame, options: ReadOptions) -> dict[str, str]:
    """The part of the user's mapping that this table has, with its headers as the table spells them."""
    spelled = {" ".join(header.casefold().split()): header for header in cells}
    wanted = {role: " ".join(header.casefold().split()) for role, header in options.columns.items()}
    return {role: spelled[header] for role, header in wanted.items() if header in spelled}


def find_roles(cells: pd.DataFrame, options: ReadOptions, where: str) -> Roles:
    given = given_columns(cells, options)
    timeline = find_timeline(cells, given, where)
    taken = timeline.headers | set(given.values())
    free = {header: sample_of(cells[header]) for header in cells if header not in taken}
    numeric = {header for header, sample in free.items() if mostly(looks_like_number, sample)}
    has_keys = repeats_dates(cells, timeline)

    def claim(role: str, candidates: list[str], most: int | None = 1) -> list[str]:
        chosen = ([given[role]] if role in given else []) + candidates
        for header in chosen[:most]:
            free.pop(header, None)
        return chosen[:most]

    population = claim("population", [each for each in free if each in numeric and _is_population(each)])
    groups = claim("group", [each for each in free if has_keys and _is_group(each, each in numeric)], most=None)
    target = claim("target", [each for each in free if each not in numeric and _names_targets(each, free[each])])
    # Where every date has one row, ID is more likely Idaho than a region's code.
    labels = [each for each in free if each not in numeric or has_keys or folded(each) != "id"]
    places = find_places(cells, labels, numeric, given, timeline, [*groups, *target])
    free = {header: sample for header, sample in free.items() if header not in places.headers}
    column_regions: dict[str, str] = {}
    if timeline.along_header:
        counts = dict.fromkeys(timeline.along_header, Measure())
    else:
        candidates = [
            header
            for header, sample in free.items()
            if not is_derived(header)
            and not is_bookkeeping(header, cells)
            and (header in numeric or (sample and (measure := measure_of(header)) and not measure.qualifier))
        ]
        counts, column_regions = find_counts(cells, candidates, given_counts(cells, given), bool(places.path), where)
    if not counts:
        raise NoTableError(
            f"{where} has no column of counts: its columns are {listed(list(cells), 12)}. Rates, averages and lists "
            "of single cases are not counts. If one of them does hold counts, name it with --column cases=HEADER."
        )
    left_out = (*timeline.unused, *(header for header in free if header not in counts))
    return Roles(
        timeline,
        places,
        counts,
        column_regions,
        next(iter(target), None),
        next(iter(population), None),
        tuple(groups),
        left_out,
    )


def _is_population(header: str) -> bool:
    words = set(words_of(re.sub(r"\d", "", header))) - {"total", "size", "estimate", "data"}
    return bool(words) and words <= vocabulary.POPULATION_WORDS


def _is_group(header: str, is_numeric: bool) -> bool:
    return bool(vocabulary.GROUP_WORDS.intersection(words_of(header))) and not (
        is_numeric and (measure_of(header) or is_derived(header))
    )


def _names_targets(header: str, sample: list[str]) -> bool:
    words = words_of(header)
    return (len(words) <= 2 and not vocabulary.TARGET_COLUMN_WORDS.isdisjoint(words) and bool(sample)) or (
        mostly(lambda text: (measure := measure_of(text)) and measure.target and not measure.qualifier, sample)
    )
