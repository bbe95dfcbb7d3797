from datetime import date, timedelta

import pytest

from flows import jobs
from tests.homes import epidemic, rows
from tests.tasks.output.hubs.homes import ORIGIN, admissions, export, exported, forecast, set_outlook

pytestmark = pytest.mark.usefixtures("no_replay", "no_pages")


def test_flusights_file_has_the_stored_values_under_its_names(built_states, out, capsys):
    table = exported(built_states, out, "flusight")
    assert (out / "FluSight-forecast-hub/model-output/casecast-ensemble/2026-01-24-casecast-ensemble.csv").exists()
    assert set(table.location) == {"US", "06", "48"} and "locations: Guam" in capsys.readouterr().err
    texas = table[table.location == "48"].set_index(["target", "output_type", "output_type_id"]).sort_index()
    medians = texas.loc["wk inc flu hosp", "quantile", "0.5"]
    stored = rows(
        built_states,
        f"""SELECT date, median FROM nowcasts WHERE region = 'TX' AND date = '{ORIGIN}' UNION ALL
        SELECT target_date, median FROM latest_forecasts WHERE region = 'TX' AND model = 'ensemble' ORDER BY 1""",
    )
    assert list(medians.horizon) == ["-1", "0", "1", "2", "3"]
    assert list(medians.target_end_date) == [str(day) for day, _ in stored]
    assert list(medians.value) == pytest.approx([median for _, median in stored], abs=0.5)
    assert len(texas.loc["wk inc flu hosp", "sample"]) == 100 * 4
    assert list(texas.loc["wk inc flu hosp", "sample", "s48_003"].value) == [3001, 3002, 3003, 3004]
    assert sorted(texas.loc["peak inc flu hosp"].value) == list(range(1001, 1024))
    weeks = texas.loc["peak week inc flu hosp", "pmf"].value
    assert (len(weeks), weeks[weeks > 0].to_dict()) == (27, {"2026-01-17": 0.75, "2026-01-24": 0.25})
    assert texas.loc["wk flu hosp rate change"].groupby("horizon").value.sum().round(9).to_dict() == dict.fromkeys(
        "0123", 1
    )


@pytest.mark.long
def test_earlier_origins_come_on_request_without_samples_or_a_nowcast_from_hindsight(built_states, out):
    assert export(built_states, out, "flusight", "--from", "2026-01-01", "--team", "Ours") == 0
    earlier, newest = (
        file.read_text() for file in sorted(out.glob("*/model-output/Ours-ensemble/*-Ours-ensemble.csv"))
    )
    assert ",sample," in newest and ",-1," in newest
    assert ",sample," not in earlier and ",-1," not in earlier and "rate change" in earlier


@pytest.mark.long
def test_another_model_does_not_borrow_the_ensembles_samples_or_peak(built_states, out):
    table = exported(built_states, out, "flusight", "--model", "baseline")
    assert set(table.target) == {"wk inc flu hosp", "wk flu hosp rate change"} and "sample" not in set(
        table.output_type
    )


@pytest.mark.long
def test_a_peak_in_other_weeks_is_left_out_with_the_key_to_set(states, out, capsys):
    set_outlook(states, chances=[0.5, *[0] * 23, 0.5, *[0] * 27])
    assert not exported(states, out, "flusight").target.str.startswith("peak").any()
    assert 'Set `season = ["11-20", "05-31"]` in [sources.states]' in capsys.readouterr().err


@pytest.mark.long
def test_a_later_season_has_the_usual_peak_weeks_or_those_given(home, out, capsys):
    set_outlook(forecast(home, admissions(last=date(2026, 12, 19))), first_week=date(2026, 8, 1))
    for flags, last in (((), "2027-05-22"), (("--peak-weeks", "2026-11-21", "2027-05-29"), "2027-05-29")):
        weeks = exported(home, out, "flusight", *flags).query("target == 'peak week inc flu hosp'").output_type_id
        assert (weeks.min(), weeks.max()) == ("2026-11-21", last)
        assert ("--peak-weeks" in capsys.readouterr().err) == (not flags)


@pytest.mark.long
def test_a_late_state_keeps_its_dates_and_a_silent_one_is_left_out(home, out, capsys):
    table = admissions(["CA", "TX", "OH"])
    weeks_late = table.region.map({"CA": 0, "TX": 1, "OH": 3})
    table = table[[day <= ORIGIN - timedelta(weeks=late) for day, late in zip(table.date, weeks_late, strict=True)]]
    forecast(home, table[table.date < ORIGIN])
    written = exported(set_outlook(forecast(home, table)), out, "covid")
    assert written.query("output_type == 'quantile'").groupby("location").horizon.agg(set).to_dict() == {
        "06": {"-1", "0", "1", "2", "3"},
        "48": {"-1", "0", "1", "2"},
    }
    assert list(written.query("output_type_id == 's48_001'").value) == [1002, 1003, 1004, 1005]
    assert "no forecast for these weeks: OH" in capsys.readouterr().err


@pytest.mark.long
def test_weeks_that_end_on_sunday_are_refused(home, out, capsys):
    assert export(forecast(home, admissions(last=date(2026, 1, 18))), out, "rsv") == 1
    assert "ends on Sunday 2026-01-18. Other weeks cannot" in capsys.readouterr().err and not out.exists()


@pytest.mark.long
def test_the_remedy_for_days_that_end_on_monday_works(home, out, capsys):
    assert export(forecast(home, admissions(last=date(2026, 1, 19), days=1)), out, "flusight") == 1
    assert "--from 2026-01-17 --to 2026-01-17" in capsys.readouterr().err
    jobs.backtest(home, "states", (ORIGIN, ORIGIN))
    table = exported(home, out, "flusight", "--from", ORIGIN)
    changes = table.query("location == '48' and horizon == '0' and output_type == 'pmf'")
    assert (
        set(table.reference_date) == {"2026-01-24"} and changes.value.max() < 0.9
    )  # against the week, not its last day


@pytest.mark.long
def test_a_source_is_found_among_others_unless_two_would_do(states, out, capsys):
    forecast(states, epidemic(days=58), source="towns")
    assert export(states, out, "rsv", "--source", "towns") == 1
    assert "such as 'North', are not states" in capsys.readouterr().err
    assert export(states, out, "rsv") == 0
    forecast(states, admissions(), source="again")
    assert export(states, out, "rsv") == 1
    assert "several would do: again, states. Choose with --source" in capsys.readouterr().err
