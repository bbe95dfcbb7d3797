"""Generated tables whose headers say nothing are read rightly or refused, and no remedy leads to a wrong sum."""

import argparse
import shlex
from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest

from flows.flags.reading import add_read_flags, read_flag_values
from tasks.errors import UnreadableFileError
from tasks.reading.questions import OpenQuestionError
from tests.tasks.reading.samples import as_csv, counts, days

WEEKS = days(20, step=7)
MOST_ANSWERS = 4


@dataclass
class Generated:
    content: str
    counts: dict  # by disease and district, week by week
    places: list  # the districts of each district, of each province and of the country
    diseases: list
    disease_header: str


def word(rng):
    return "".join(rng.choice(list("qxzjw")) + rng.choice(list("aeu")) for _ in range(4)).title()


def generate(seed):
    rng = np.random.default_rng(seed)
    header = {name: word(rng) for name in ("date", "province", "district", "disease", "count", "code", "asked", "row")}
    provinces = {word(rng): [word(rng) for _ in range(rng.integers(2, 5))] for _ in range(rng.integers(2, 5))}
    has_province_column = rng.random() < 0.6
    if has_province_column and len(provinces) > 2 and rng.random() < 0.4:  # two districts of one name
        first, second, *_ = provinces.values()
        second.append(first[0])
        for own in provinces.values():
            own += [word(rng), word(rng)]
    districts = [(province, district) for province, own in provinces.items() for district in own]
    diseases = [[""], [word(rng) for _ in range(3)], ["Dengue", "Cólera", word(rng)]][rng.integers(3)]
    cases = {key: rng.poisson(rng.uniform(8, 200), len(WEEKS)) for key in product(diseases, districts)}

    country, totals = word(rng), rng.choice(["none", "country", "named", "labelled"])
    members = {place: [place] for place in districts}
    if totals == "labelled" and has_province_column:
        members |= {(name, "Total"): [place for place in districts if place[0] == name] for name in provinces}
    elif totals == "named":
        members |= {(name, name): [place for place in districts if place[0] == name] for name in provinces}
    if totals != "none" and rng.random() < 0.7:
        members[("Total", "Total") if totals == "labelled" else (country, country)] = districts

    columns = ["date", "district", "count", *["province"] * has_province_column, *["disease"] * (len(diseases) > 1)]
    columns += [name for name in ("code", "row") if rng.random() < 0.5]
    columns += ["asked"] if len(diseases) > 1 and rng.random() < 0.5 else []
    columns, parts = list(rng.permutation(columns)), rng.choice([1, 1, 2])
    rows = []
    for week, (number, (place, own)) in product(range(len(WEEKS)), enumerate(members.items())):
        asked = rng.integers(900, 1200)
        for disease in diseases:
            count = sum(cases[disease, each][week] for each in own)
            for part in rng.multinomial(count, [1 / parts] * parts):
                cells = {"date": WEEKS[week], "province": place[0], "district": place[1], "disease": disease}
                cells |= {"count": part, "code": 7001 + 13 * number, "asked": asked, "row": len(rows) + 1}
                rows.append([cells[name] for name in columns])
    places = [*([place] for place in districts), districts]
    places += [[place for place in districts if place[0] == name] for name in provinces]
    return Generated(as_csv([header[name] for name in columns], *rows), cases, places, diseases, header["disease"])


def outcomes(read, content, flags):
    """The flags and the release at the end of every run of offered remedies."""
    add_read_flags(parser := argparse.ArgumentParser())
    try:
        yield flags, read(content, **read_flag_values(parser.parse_args(shlex.split(" ".join(flags)))))
    except OpenQuestionError as question:
        for choice in question.choices if len(flags) < MOST_ANSWERS else ():
            # Whoever knows the file knows that it holds new counts, and no single cases.
            if not choice.blank and not any(each in choice.flags for each in ("=total", "counts total", "rows cases")):
                yield from outcomes(read, content, [*flags, choice.flags])
    except UnreadableFileError:
        return


def assert_right(release, flags, table):
    said = " ".join(flags)
    sets_of_diseases = [[disease] for disease in table.diseases]
    if f"group={table.disease_header}" in said or f"ignore={table.disease_header}" in said:
        sets_of_diseases = [table.diseases]
    true_sums = {}
    for diseases, districts in product(sets_of_diseases, table.places):
        cells = set(product(diseases, districts))
        true_sums[tuple(sum(table.counts[cell] for cell in cells))] = cells
    covered = set()
    for series, values in counts(release).items():
        assert tuple(values) in true_sums, f"{series} with {said!r}"
        covered |= true_sums[tuple(values)]
    assert "--where" in said or covered == set(table.counts), said


@pytest.mark.parametrize(
    "seed", [0, 1, 3, 120, *(pytest.param(seed, marks=pytest.mark.long) for seed in (2, *range(4, 24), 169))]
)
def test_every_way_through_the_questions_gives_true_sums(read, seed):
    table = generate(seed)
    read_in_the_end = [*outcomes(read, table.content, []), *outcomes(read, table.content, ["--rows add"])]
    assert any("--where" not in " ".join(flags) for flags, _ in read_in_the_end)
    for flags, release in read_in_the_end:
        assert_right(release, flags, table)
