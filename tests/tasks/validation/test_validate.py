from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from expectations import evidence, runner
from expectations.checks import Check, between
from tasks.config.read_options import ReadOptions
from tasks.reading.tidy import complete_counts
from tasks.release import RawFile, Release
from tasks.sources.registry import read_releases
from tasks.validation.validate import validate

STEADY = [100.0] * 70
FIRST_DAY, AS_OF = "2021-03-01", date(2021, 5, 10)  # a Monday, and the day after STEADY ends


def rows(new=STEADY, regions=("DE",), target="cases", step=1, start=FIRST_DAY):
    days = pd.date_range(start, periods=len(new), freq=f"{step}D")
    series = [pd.DataFrame({"region": each, "target": target, "date": days, "new_count": new}) for each in regions]
    return complete_counts(pd.concat(series))


def changed(counts):
    return [counts.get(day, count) for day, count in enumerate(STEADY)]


def check(observations, previous=None, source="town", force=False, population=None):
    regions = pd.DataFrame({"region": observations["region"].unique(), "population": population})
    return validate(Release(observations, regions), source=source, as_of=AS_OF, previous=previous, force=force)


def problems(findings, severity):
    return {finding.check for finding in findings if finding.severity == severity}


def test_a_clean_release_lists_every_check_once_as_passed():
    findings = check(rows(), rows(STEADY[:-7]))
    assert {finding.severity for finding in findings} == {"passed"}
    assert len(findings) == len(problems(findings, "passed")) > 15


@pytest.mark.parametrize(
    ("observations", "error", "words"),
    [
        (rows().iloc[:0], "has_counts", "no rows"),
        (rows([np.nan]), "has_counts", "no rows"),
        (rows([np.inf]), "infinite_counts", "infinite"),
        (rows(regions=[""]), "missing_keys", "70 rows"),
        (
            pd.concat([rows(), rows([5.0])]),
            "conflicting_duplicates",
            "DE has conflicting duplicate rows for cases on 2021-03-01",
        ),
        (rows([1.0] * 72), "dates_after_release", "2021-05-11, which is after the release date, 2021-05-10"),
    ],
)
def test_errors_name_their_cause_and_cannot_be_forced(observations, error, words):
    (finding,) = (finding for finding in check(observations, force=True) if finding.severity == "error")
    assert finding.check == error
    assert words in finding.message


def test_a_region_that_is_not_listed_is_an_error():
    release = Release(rows(), pd.DataFrame({"region": ["FR"], "population": [None]}))
    findings = validate(release, source="town", as_of=AS_OF, previous=None, force=False)
    assert problems(findings, "error") == {"unlisted_regions"}


@pytest.mark.parametrize(
    ("now", "before", "errors"),
    [
        (rows().iloc[-21:], rows(), {"lost_history"}),
        (rows().drop(range(14, 49)), rows(), {"lost_history"}),
        (rows(), pd.concat([rows(), rows(target="deaths")]), {"lost_history"}),
        (rows(), rows(regions=["DE", "FR"]), {"lost_history", "lost_regions"}),
        (rows(STEADY * 5, start="2020-01-01").iloc[:-35], rows(STEADY * 5, start="2020-01-01"), {"lost_recent_days"}),
    ],
)
def test_losses_are_refused_unless_forced(now, before, errors):
    refused = check(now, before)
    assert problems(refused, "error") == errors
    remedy = "history_may_shorten" if now.date.min() > before.date.min() else "--force"
    assert all(remedy in finding.message for finding in refused if finding.severity == "error")
    forced = check(now, before, force=True)
    assert not problems(forced, "error")
    assert errors <= problems(forced, "warning")


def test_a_switch_to_weekly_rows_loses_nothing():
    findings = check(rows([700.0] * 10, step=7, start="2021-03-07"), rows())
    assert {finding.severity for finding in findings} == {"passed"}


def test_dropping_what_is_not_forecast_is_only_a_warning():
    findings = check(rows(), pd.concat([rows(), rows(target="recoveries")]))
    assert (problems(findings, "error"), problems(findings, "warning")) == (set(), {"series_dropped"})


@pytest.mark.parametrize(
    ("observations", "context", "name", "day", "value"),
    [
        (rows(changed({20: -7})), {}, "negative_correction", date(2021, 3, 21), -7),
        (rows(changed({20: 900})), {}, "backlog_dump", date(2021, 3, 21), 900),
        (rows(changed({20: np.nan, 21: np.nan})), {}, "gaps", date(2021, 3, 22), 2),
        (rows(([0.0] * 6 + [700.0]) * 10), {}, "weekly_totals", date(2021, 5, 9), 9),
        (rows(STEADY[:49] + [0.0] * 21), {}, "silence", date(2021, 4, 18), 21),
        (rows().assign(new_count=changed({20: 90})), {}, "totals_disagree", date(2021, 3, 21), 1),
        (rows([1.0, 2.0]).assign(total_count=[-1.0, 1.0]), {}, "negative_totals", date(2021, 3, 1), 1),
        (rows(changed({20: 99.5})), {}, "fractional_counts", date(2021, 3, 21), 1),
        (rows(), {"population": 3500}, "total_above_population", None, 2),
        (rows(), {"previous": rows([80.0] * 63)}, "large_revision", date(2021, 5, 2), 0.25),
    ],
)
def test_each_oddity_gives_one_warning_that_says_where(observations, context, name, day, value):
    (finding,) = (finding for finding in check(observations, **context) if finding.severity != "passed")
    assert (finding.check, finding.severity, finding.region, finding.target) == (name, "warning", "DE", "cases")
    assert (finding.date, finding.value) == (day, value)


def test_true_zeros_and_quick_growth_are_not_odd():
    for counts in ([1.0, 0, 2] + [0] * 60, np.round(1.3 ** np.arange(40))):
        assert not problems(check(rows(counts)), "warning")


def test_warnings_beyond_the_bound_are_counted(monkeypatch):
    monkeypatch.setattr(runner, "MOST_WARNINGS", 2)
    found = [each for each in check(rows(changed(dict.fromkeys(range(10, 15), -1)))) if each.severity == "warning"]
    assert [(each.date, each.value) for each in found] == [(date(2021, 3, 15), -1), (date(2021, 3, 14), -1), (None, 3)]


def test_a_publishers_suite_knows_its_habits():
    observations = rows(regions=["Germany"], target="tests", start="2018-01-01")
    assert not problems(check(observations), "warning")
    expected = {"unusual_region_code", "unusual_target", "few_regions", "before_pandemic"}
    assert problems(check(observations, source="who"), "warning") == expected


def test_an_expectation_that_cannot_run_does_not_pass():
    broken = Check("broken", "error", "rows", *between("region", low=0), passed="", found="")
    with pytest.raises(RuntimeError, match="broken could not be run"):
        runner.run_checks([broken], {"rows": rows()}, "town", {})


@pytest.mark.long
@pytest.mark.parametrize(
    ("source", "folders"),
    [("who", ["who/*"]), ("kaggle", ["kaggle/20*"]), ("dataworld", ["dataworld/jhu-2020-03", "dataworld/shad"])],
)
def test_real_releases_follow_each_other_unforced(real_data, source, folders):
    files = [
        [RawFile(path, path.name) for path in each.iterdir()] for at in folders for each in sorted(real_data.glob(at))
    ]
    releases = [next(read_releases(source, each, ReadOptions())) for each in files]
    for before, release in [*pairwise(releases), (releases[0], releases[-1])]:
        findings = validate(release, source=source, as_of=date(2026, 5, 1), previous=before.observations, force=False)
        assert not problems(findings, "error")
        assert "negative_correction" in problems(findings, "warning")


def test_findings_do_not_depend_on_how_many_rows_are_summed_up_at_once(monkeypatch):
    flawed = [changed({10: -5.0}), changed({20: np.nan, 21: np.nan}), changed({30: 0.5}), STEADY]
    now = pd.concat([rows(new, regions=[region]) for new, region in zip(flawed, "ABCD", strict=True)])
    before = rows([50.0] * 63, regions="ABCDE")
    whole = check(now, before)
    assert {"gaps", "fractional_counts", "large_revision", "series_dropped"} <= problems(whole, "warning")
    monkeypatch.setattr(evidence, "ROWS_AT_ONCE", 100)
    assert check(now.sample(frac=1, random_state=0), before.iloc[::-1]) == whole
