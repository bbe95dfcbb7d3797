"""Against the hubs' own rules, which are among the real files."""

from datetime import date

import pandas as pd
import pytest

from flows import jobs
from flows.cli import main
from reports.catalogue import MODELS
from tasks.output.hubs.metadata import abbreviation, write_metadata
from tasks.output.hubs.rules import HUBS
from tests.tasks.output.hubs.checker import metadata_faults, output_faults, read_output
from tests.tasks.output.hubs.homes import admissions, export, forecast, set_outlook


@pytest.fixture
def rules(real_data):
    return real_data / "seasons/hub-rules"


def faults(out, rules):
    [file], [metadata] = out.glob("*/model-output/*/*"), out.glob("*/model-metadata/*")
    return output_faults(file, rules) | metadata_faults(metadata, rules)


@pytest.mark.parametrize("file_type", ["csv", "parquet"])
@pytest.mark.parametrize("hub", HUBS)
def test_each_hub_accepts_its_file(rules, built_states, out, hub, file_type):
    assert export(built_states, out, hub, "--file-type", file_type) == 0
    assert faults(out, rules / hub) == set()


@pytest.mark.usefixtures("no_replay", "no_pages")
def test_values_stay_below_the_population(rules, home, out, capsys):
    set_outlook(forecast(home, admissions(["WY"]).assign(new_admissions=lambda table: 1000 * table.new_admissions)))
    assert (export(home, out, "flusight"), faults(out, rules / "flusight")) == (0, set())
    assert "were cut to stay below the population" in capsys.readouterr().err


@pytest.mark.parametrize("hub", HUBS)
def test_every_models_metadata_pass(rules, built_states, out, hub):
    assert main(["export", "--format", "hubverse", "--out", str(out), "--home", str(built_states.root)]) == 0
    methods = {name: text for name, (_, text) in MODELS.items()} | {"a-plug-in-with-a-long-name": "Wordy. " * 90}
    write_metadata({name: out / f"casecast-{abbreviation(name)}.yml" for name in methods}, "casecast", "s", methods)
    assert [metadata_faults(path, rules / hub) for path in out.rglob("*.yml")] == [set()] * (len(methods) + 2)


def changed(where, **values):
    def spoil(table):
        table.loc[table.query(where).index[0], list(values)] = list(values.values())
        return table

    return spoil


SPOILED = {
    "columns": lambda table: table.assign(model="ours"),
    "repeated rows": lambda table: pd.concat([table, table.head(1)]),
    "round": lambda table: table.assign(reference_date="2026-01-31"),
    "location": lambda table: table.replace({"location": {"06": "6"}}),
    "target": lambda table: table.replace({"target": {"wk inc flu hosp": "admissions"}}),
    "horizon": changed("target == 'peak inc flu hosp'", horizon="0"),
    "end date": changed("horizon == '1'", target_end_date="2026-01-24"),
    "ids": lambda table: table[table.output_type_id != "2026-05-23"],
    "order": changed("output_type_id == '0.99'", value=0),
    "bounds": changed("output_type_id == '0.01'", value=-1),
    "population": changed("output_type_id == '0.99'", value=1e9),
    "sum": changed("output_type_id == '2025-11-22'", value=1e-6),
    "whole": changed("output_type == 'sample'", value=1.5),
    "required output type": lambda table: table.query("output_type != 'quantile' or horizon != '2'"),
    "sample count": lambda table: table[table.output_type_id != "s06_001"],
    "sample weeks": lambda table: table.query("output_type_id != 's06_001' or horizon != '3'"),
    "compound task": changed("output_type_id == 's06_001'", output_type_id="s48_001"),
    "id length": lambda table: table.replace({"output_type_id": {"s06_001": "s" * 16}}),
}


def test_the_checker_finds_each_fault(rules, built_states, out):
    export(built_states, out, "flusight")
    [file], [metadata] = out.rglob("*.csv"), out.rglob("*.yml")
    good, flusight = read_output(file), rules / "flusight"
    assert "target" in output_faults(file, rules / "covid")
    for fault, spoil in SPOILED.items():
        spoil(good.copy()).to_csv(file, index=False)
        assert fault in output_faults(file, flusight)
    good.to_parquet(file.with_suffix(".parquet"))
    assert output_faults(file.with_suffix(".parquet"), flusight) == {"types"}
    assert "name" in output_faults(file.rename(file.with_stem("2026-01-24-other-ensemble")), flusight)
    metadata.write_text(metadata.read_text().replace("website_url:", "repo_url:"))
    assert metadata_faults(metadata, flusight) == {"'website_url' is a required property"}


@pytest.mark.usefixtures("no_replay", "no_pages")
@pytest.mark.parametrize(
    ("hub", "file", "targets"),
    [
        ("flusight", "2026-01-21_flu_target-hospital-admissions.csv.gz", 4),
        ("covid", "2026-08-19_covid_time-series.parquet", 1),
    ],
)
def test_the_cdcs_own_data_make_a_whole_submission(rules, real_data, home, out, hub, file, targets):
    jobs.refresh(home, ["cdc-nhsn"], [str(real_data / "live/cdc" / file)], date.fromisoformat(file[:10]))
    assert (export(home, out, hub), faults(out, rules / hub)) == (0, set())
    table = read_output(next(out.rglob("*.csv")))
    assert (table.target.nunique(), table[table.output_type == "sample"].location.nunique()) == (targets, 53)
