from datetime import date

import numpy as np
import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from flows.cli import main
from models.contract import LEVELS
from tasks.errors import CasecastError
from tasks.output.hubs.choice import Target, choose_target, disease_of
from tasks.output.hubs.locations import hub_locations, refuse_twins
from tasks.output.hubs.metadata import abbreviation, write_metadata
from tasks.output.hubs.peaks import peak_rows
from tasks.output.hubs.rules import CHANGES, HUBS, usual_peak_weeks
from tasks.output.hubs.weekly import adding_to_one, change_chances


@pytest.mark.parametrize(
    ("regions", "level", "parent", "locations"),
    [
        ("US|US-CA|US-PR|US-GU", "state", None, "US 06 72 -"),
        ("6|48|72|78|USA", "fips", None, "06 48 72 - US"),
        ("Georgia|new york|DC|de|Springfield", "region", None, "13 36 11 10 -"),
        ("Texas, United States|Ohio, United States", "state", "United States", "48 39"),
        ("Georgia|France|Spain|United States", "region", None, "- - - US"),
        ("CA|DE|IN|US", "country", None, "- - - US"),
        ("1|2|3|4|5|6", "district", None, "- - - - - -"),
        ("Washington, Oregon, US", "area", "Oregon, US", "-"),
        ("Washington|Delaware", "county", None, "- -"),
        ("US-TX|North|South|East", "region", None, "48 - - -"),
    ],
)
def test_regions_become_locations_only_where_they_are_states(regions, level, parent, locations):
    table = pd.DataFrame({"region": regions.split("|"), "level": level, "parent": parent})
    found = hub_locations(table)
    assert [found.get(region, "-") for region in table.region] == locations.split()


def test_one_state_under_two_names_is_refused():
    with pytest.raises(CasecastError, match="'CA' and 'California'"):
        refuse_twins("ours", {"CA": "06", "TX": "48", "California": "06"})


def chosen(names, hub="flusight", configured=None, named=None, measure="count", period="week"):
    targets = [Target(name, measure, period, disease_of(name, configured, None)) for name in names.split()]
    return choose_target("ours", targets, HUBS[hub], named).name


@pytest.mark.parametrize(
    ("names", "options", "expected"),
    [
        ("cases", {}, "cases"),
        ("flu rsv covid_19", {"hub": "covid"}, "covid_19"),
        ("flu_admissions rsv_admissions", {"configured": "influenza"}, "flu_admissions"),
        ("influenza_deaths influenza_hospitalizations parainfluenza_admissions", {}, "influenza_hospitalizations"),
        ("a b", {"configured": {"b": "grippe"}}, "b"),
        ("admissions deaths", {"configured": "omicron", "hub": "covid"}, "admissions"),
        ("a b", {"named": "a"}, "a"),
    ],
)
def test_a_target_is_picked_by_its_disease(names, options, expected):
    assert chosen(names, **options) == expected


@pytest.mark.parametrize(
    ("names", "options", "message"),
    [
        ("measles", {}, "no target of influenza, only measles"),
        ("parainfluenza", {}, "no target of influenza"),
        ("flu_and_rsv", {}, "no target of influenza"),
        ("admissions", {"configured": "RSV"}, "no target of influenza"),
        ("cases deaths", {}, "not known which target .* --target"),
        ("flu_a flu_b", {}, "several targets of influenza: flu_a, flu_b"),
        ("flu rsv", {"named": "rsv"}, "another disease"),
        ("flu", {"named": "flue"}, "Did you mean 'flu'"),
        ("flu", {"measure": "rate"}, "is a rate"),
        ("admissions", {"measure": "level"}, "is a level"),
        ("flu", {"period": "month"}, "is monthly"),
    ],
)
def test_a_target_that_may_be_something_else_is_refused(names, options, message):
    with pytest.raises(CasecastError, match=message):
        chosen(names, **options)


def test_a_rate_of_the_disease_does_not_hide_the_only_count():
    targets = [Target("flu_rate", "rate", "week", "influenza"), Target("admissions", "count", "week", None)]
    assert choose_target("ours", targets, HUBS["flusight"], None).name == "admissions"


def category_of(change, population, horizon):
    """The hub's definition, in whole numbers."""
    stable, large = [(3, 17), (5, 30), (7, 40), (10, 50)][horizon]  # per million
    if abs(change) < 10 or abs(change) * 10**6 < stable * population:
        return "stable"
    return ("large_" if abs(change) * 10**6 >= large * population else "") + ("increase" if change > 0 else "decrease")


@pytest.mark.parametrize("population", [500_000, 3_333_333, 10_000_000])
@pytest.mark.parametrize("before", [0, 12, 600])
def test_a_certain_count_falls_in_the_hubs_category(population, before):
    counts, horizons = np.tile(np.arange(1200), 4), np.arange(4).repeat(1200)
    same = np.ones(len(counts))
    chances = change_chances(counts[:, None] * np.ones(23), before * same, population * same, horizons)
    expected = [
        category_of(count - before, population, horizon) for count, horizon in zip(counts, horizons, strict=True)
    ]
    assert (chances == (np.array(expected)[:, None] == np.array(CHANGES))).all()


def test_the_chances_of_change_are_those_of_the_distribution():
    chances = change_chances(1000 * LEVELS[None], np.array([500.0]), np.array([10e6]), np.array([1]))
    assert chances[0] == pytest.approx([0.2005, 0.25, 0.099, 0.25, 0.2005])


@given(st.lists(st.floats(0, 1), min_size=2, max_size=40).filter(lambda chances: sum(chances) > 0.01))
def test_rounded_chances_add_up_to_one(chances):
    [rounded] = adding_to_one(np.array([chances]))
    assert abs(rounded.sum() - 1) < 1e-12 and rounded.min() >= 0
    assert rounded == pytest.approx(np.array(chances) / sum(chances), abs=1e-4)


def test_the_usual_peak_weeks_are_the_listed_ones_and_go_on():
    assert usual_peak_weeks(2025) == (date(2025, 11, 22), date(2026, 5, 23))
    assert usual_peak_weeks(2027) == (date(2027, 11, 20), date(2028, 5, 20))


@pytest.mark.parametrize(
    ("first_week", "chances", "has_peak"),
    [
        (date(2025, 11, 22), [1 / 27] * 27, True),
        (date(2025, 11, 15), [0.04, 0.96, *[0] * 30], True),
        (date(2025, 11, 15), [0.06, 0.94, *[0] * 30], False),
        (date(2025, 11, 29), [1, *[0] * 40], False),
        (date(2025, 11, 22), [1, *[0] * 25], False),
        (date(2026, 8, 1), [1 / 90] * 90, False),
    ],
)
def test_a_seasons_peak_is_the_hubs_only_if_it_lies_in_its_weeks(first_week, chances, has_peak):
    season = {"location": "06", "quantiles": np.arange(23.0), "first_week": first_week, "chances": chances}
    assert bool(peak_rows(pd.DataFrame([season]), *usual_peak_weeks(2025))) == has_peak


def test_metadata_name_nobody_and_an_older_file_is_kept_with_a_warning(tmp_path, capsys):
    paths = {"ensemble": tmp_path / "casecast-ensemble.yml", "ours": tmp_path / "casecast-ours.yml"}
    paths["ours"].with_suffix(".yaml").write_text("team_name: Ours")
    assert write_metadata(paths, "casecast", "states", {}) == 1
    metadata = yaml.safe_load(paths["ensemble"].read_text())
    assert metadata["model_contributors"] == [] and metadata["website_url"].endswith(".invalid")
    assert paths["ours"].with_suffix(".yaml").read_text() == "team_name: Ours" and not paths["ours"].exists()
    assert "casecast-ours.yaml has no website_url" in capsys.readouterr().err


def test_shortened_names_stay_apart():
    names = [abbreviation(name) for name in ("two-weeks", "two_weeks", "a" * 20, "a" * 21, "größe")]
    assert len(set(names)) == 5 and all(len(name) <= 16 and name.isidentifier() and name.isascii() for name in names)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("csv --hub rsv", "--hub goes with --format hubverse"),
        ("hubverse --team Ours", "go with --hub"),
        ("hubverse --hub rsv --team our-team", "up to 16 letters"),
        ("hubverse --hub rsv --peak-weeks 2026-11-21 2027-05-29", "goes with --hub flusight"),
        ("hubverse --hub flusight --peak-weeks 2026-11-20 2027-05-29", "is a Friday"),
        ("hubverse --hub flusight --peak-weeks 2027-05-29 2026-11-21", "and then its last"),
    ],
)
def test_flags_that_do_not_fit_are_refused(flags, message, out, capsys):
    with pytest.raises(SystemExit):
        main(["export", "--out", str(out), "--format", *flags.split()])
    assert message in capsys.readouterr().err
