"""What is refused says what to do, and doing that gives the right numbers."""

import argparse
import re
import shlex
from itertools import accumulate

import pytest

from flows.flags.reading import add_read_flags, read_flag_values
from tasks.errors import UnreadableFileError
from tests.tasks.reading.samples import as_csv, counts, dates, days

NOISY = [13, 29, 14, 28, 12, 27, 15, 29, 11, 26, 18, 13, 27, 12, 29, 14]
TOTALS = list(accumulate(NOISY))
BEDS = [100 + 3 * min(day, 30 - day) + day % 2 for day in range(40)]
DAYS, WEEKS = days(40), days(16, step=7)
_FLAGS = re.compile(r"""(?:--[a-z-]+ (?:"[^"]*"|'[^']*'|[^\s,;]*[^\s,;.])(?: (?=--))?)+""")


def offered(message):
    """Each run of flags in the message that needs nothing filled in, as options."""
    add_read_flags(parser := argparse.ArgumentParser(exit_on_error=False))
    runs = [run for run in _FLAGS.findall(message) if not re.search("HEADER|TARGET", run)]
    return [read_flag_values(parser.parse_args(shlex.split(run))) for run in runs]


def long(header, *parts):
    """Each part is a label or a tuple of labels, and its counts day by day."""
    labelled = [((labels,) if isinstance(labels, str) else labels, values) for labels, values in parts]
    return as_csv(
        [header], *((day, *labels, n) for labels, values in labelled for day, n in zip(DAYS, values, strict=False))
    )


def columns(header, *values):
    return as_csv([header], *zip(DAYS, *values, strict=False))


def town(**targets):
    return {("town", target): values for target, values in targets.items()}


def times(factor, values=NOISY):
    return [factor * value for value in values]


TWO_LABS = long("date,district,lab,new cases", (("a", "east"), NOISY), (("a", "west"), times(2)))
# For each file, the result of each remedy in the order in which they are offered.
CASES = {
    "a column tells rows apart": (
        TWO_LABS,
        [
            {("a", "cases"): NOISY},
            {("a", "east"): NOISY, ("a", "west"): times(2)},
            {("east, a", "cases"): NOISY, ("west, a", "cases"): times(2)},
            {("a", "cases"): times(3)},
        ],
    ),
    "the main count has an unknown header": (
        columns("date,Total_notified,Deceased so far", times(9, TOTALS), TOTALS),
        [town(cases=[117, *times(9)[1:]], deaths=NOISY), town(deaths=NOISY)],
    ),
    "the main count has a vague header": (
        columns("date,Total_reported,Deceased so far", times(9, TOTALS), TOTALS),
        [town(cases=times(9), deaths=NOISY), town(deaths=NOISY)],
    ),
    "fractions": (
        columns("date,flu", times(0.25, [2 * n + 1 for n in NOISY])),
        [town(flu=times(0.25, [2 * n + 1 for n in NOISY]))] * 3 + [None],
    ),
    "a rate in groups": (
        long("date,age,rate", ("0-4", times(0.5, [1, 3])), ("5+", times(0.5, [5, 7]))),
        [{("town / 0-4", "rate"): [0.5, 1.5], ("town / 5+", "rate"): [2.5, 3.5]}, town(rate=[0.5, 1.5])],
    ),
    "a total below its groups": (
        long("date,age,visits", ("00+", NOISY), ("0-4", times(3))),
        [town(visits=NOISY)] * 2,
    ),
    "beds or admissions": (columns("date,hospitalized", BEDS), [town(hospitalized=BEDS)] * 2),
    "a list of cases": (
        as_csv(
            ["Case number,notified,sex"], *((100 + at, DAYS[day], "F") for at, day in enumerate([0, 0, 1, 3, 3, 3]))
        ),
        [town(cases=[2, 1, 0, 3])],
    ),
    "many rows without a date": (
        f"date,new cases\n{DAYS[0]},4\nunknown,5\n,6\n{DAYS[1]},7\n",
        [town(cases=[4, 7])],
    ),
    "many rows without a place": (
        long("date,region,new cases", ("a", [1, 2]), ("", [5, 6])),
        [{("NAME", "cases"): [5, 6], ("a", "cases"): [1, 2]}, {("a", "cases"): [1, 2]}],
    ),
    "overlapping ages": (
        long("date,age,new cases", ("0-4", [1, 2]), ("0-59", [5, 6]), ("60+", [2, 2])),
        [town(cases=[7, 8])],
    ),
    "a group a little above the others together": (
        long("date,sex,new cases", ("9", [round(3.6 * n) for n in NOISY]), ("1", NOISY), ("2", times(2))),
        [town(cases=[round(3.6 * n) for n in NOISY]), town(cases=[round(3.6 * n) + 3 * n for n in NOISY])],
    ),
    "years, months and weeks": (
        "from,to,length,new cases\n2020-01-01,2020-12-31,year,900\n2021-01-01,2021-01-31,month,70\n"
        "2021-02-01,2021-02-28,month,60\n2021-03-01,2021-03-07,week,9\n2021-03-08,2021-03-14,week,8\n",
        [town(cases=[9, 8]), town(cases=[70, 60])],
    ),
    "totals since New Year": (
        "month,cumulative cases\n2021-01,5\n2021-02,30\n2021-12,90\n2022-01,7\n2022-02,9\n",
        [town(cases=[5, 25, 60, 7, 2])],
    ),
    "only a rate with whole numbers": (columns("date,incidence", NOISY), [town(incidence=NOISY)] * 2),
}


@pytest.mark.parametrize(("content", "results"), CASES.values(), ids=CASES)
def test_each_remedy_gives_what_it_promises(read, content, results):
    with pytest.raises(UnreadableFileError) as refusal:
        read(content)
    for options, expected in zip(offered(str(refusal.value)), results, strict=True):
        assert expected is None or counts(read(content, **options)) == expected


def test_rows_that_only_need_adding(read):
    content = as_csv(["date,new cases"], (DAYS[0], 2), (DAYS[0], 2), (DAYS[0], 3), (DAYS[1], 4))
    with pytest.raises(UnreadableFileError) as refusal:
        read(content)
    [added] = offered(str(refusal.value))
    assert counts(read(content, **added)) == town(cases=[7, 4])


def test_a_running_total_is_never_added_to_its_own_new_counts(read):
    content = long("date,state,is_ytd,cases", (("a", 0), NOISY), (("a", 1), TOTALS))
    with pytest.raises(UnreadableFileError) as refusal:
        read(content)
    some, *_, added = offered(str(refusal.value))
    assert counts(read(content, **some)) == {("a", "cases"): NOISY}
    with pytest.raises(UnreadableFileError, match="running total") as refusal:
        read(content, **added)
    assert offered(str(refusal.value)) == [some]


def test_numbers_that_may_be_weeks_or_months(read):
    content = "period,new cases\n202301,4\n202302,5\n"
    with pytest.raises(UnreadableFileError) as refusal:
        read(content)
    found = [dates(read(content, **options)) for options in offered(str(refusal.value))]
    assert found == [["2023-01-08", "2023-01-15"], ["2023-01-31", "2023-02-28"]]


def test_the_aliases_in_a_note_join_the_look_alikes(read):
    rows = [
        (day, f"{name}{' Province' * (at < 8)}", TOTALS[at]) for at, day in enumerate(WEEKS) for name in ("Ash", "Elm")
    ]
    content = as_csv(["date,province,cumulative cases"], *rows)
    [note] = [note for note in read(content).notes if "look alike" in note]
    [options] = offered(note)
    assert counts(read(content, **options)) == {("Ash", "cases"): NOISY, ("Elm", "cases"): NOISY}


def test_a_file_without_any_zero_is_offered_its_absent_ones(read):
    content = "week,region,new cases\n2023-W01,a,3\n2023-W02,a,4\n2023-W04,a,5\n2023-W02,b,1\n"
    [note] = [note for note in read(content).notes if "No count is zero" in note]
    release = read(content, **offered(note)[0])
    assert counts(release) == {("a", "cases"): [3, 4, 0, 5], ("b", "cases"): [0, 1, 0, 0]}
    assert counts(release, "total_count")["b", "cases"] == [0, 1, 1, 1]
