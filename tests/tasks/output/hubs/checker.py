"""Holds a submission to a hub's tasks.json and metadata schema, and to what hubValidations checks besides."""

import json
import re
from datetime import date, timedelta

import jsonschema
import pandas as pd
import pyarrow.parquet as pq
import yaml

from tasks.output.hubs.locations import known_population

TASK_IDS = ["reference_date", "target", "horizon", "target_end_date", "location"]
TYPES = dict.fromkeys([*TASK_IDS, "output_type", "output_type_id"], "string")
TYPES |= {"reference_date": "date32[day]", "target_end_date": "date32[day]", "horizon": "int32", "value": "double"}


def read_output(path):
    """All as text but `value`, with NA for what is missing."""
    if path.suffix == ".csv":
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
    else:
        rows = pq.read_table(path).to_pylist()
        table = pd.DataFrame([{key: "NA" if cell is None else str(cell) for key, cell in row.items()} for row in rows])
    return table.assign(value=pd.to_numeric(table.value, errors="coerce"))


def output_faults(path, rules):
    table = read_output(path)
    if set(table) != set(TYPES):
        return {"columns"}
    faults = _name_faults(path, table)
    if path.suffix == ".parquet" and {field.name: str(field.type) for field in pq.read_schema(path)} != TYPES:
        faults.add("types")
    if table.drop(columns="value").duplicated().any():
        faults.add("repeated rows")
    for reference, horizon, end in table[["reference_date", "horizon", "target_end_date"]].drop_duplicates().values:
        if horizon != "NA" and str(date.fromisoformat(reference) + timedelta(weeks=float(horizon))) != end:
            faults.add("end date")
    [round_] = json.loads((rules / "tasks.json").read_text(encoding="utf-8"))["rounds"]
    for target, rows in table.groupby("target"):
        tasks = [task for task in round_["model_tasks"] if target in _allowed(task["task_ids"]["target"])]
        faults |= _task_faults(rows, tasks[0]) if tasks else {"target"}
    return faults


def metadata_faults(path, rules):
    schema = json.loads((rules / "model-metadata-schema.json").read_text(encoding="utf-8"))
    metadata = yaml.safe_load(path.read_text(encoding="utf-8"))
    faults = {error.message for error in jsonschema.Draft202012Validator(schema).iter_errors(metadata)}
    if not re.fullmatch(r"https?://[\w./-]+", metadata.get("website_url", "https://unasked")):
        faults.add("website")  # jsonschema checks a `uri` only with a further package
    if path.stem != f"{metadata['team_abbr']}-{metadata['model_abbr']}":
        faults.add("name")
    return faults


def _name_faults(path, table):
    name = re.fullmatch(r"(\d{4}-\d\d-\d\d)-(\w+-\w+)", path.stem, re.ASCII)
    if not name or path.parts[-3:-1] != ("model-output", name[2]):
        return {"name"}
    return _failed(
        round=set(table.reference_date) == {name[1]},
        metadata=(path.parents[2] / "model-metadata" / f"{name[2]}.yml").exists(),
    )


def _failed(**checks):
    return {name.replace("_", " ") for name, passed in checks.items() if not passed}


def _allowed(values):
    return {str(each) for each in (values["required"] or []) + (values.get("optional") or [])} or {"NA"}


def _task_faults(rows, task):
    faults = {name for name, values in task["task_ids"].items() if not set(rows[name]) <= _allowed(values)}
    faults |= {name for name, values in task["task_ids"].items() if set(values["required"] or []) - set(rows[name])}
    if "location" not in faults and (rows.value >= rows.location.map(known_population)).any():
        faults.add("population")
    if not set(rows.output_type) <= set(task["output_type"]):
        faults.add("output type")
    for kind, rule in task["output_type"].items():
        own = rows[rows.output_type == kind]
        if rule["is_required"] and set(map(tuple, rows[TASK_IDS].values)) != set(map(tuple, own[TASK_IDS].values)):
            faults.add("required output type")
        if len(own):
            faults |= _value_faults(own.value, rule["value"])
            faults |= _sample_faults(own, rule["output_type_id_params"]) if kind == "sample" else _id_faults(own, rule)
    return faults


def _value_faults(values, rule):
    return _failed(
        bounds=values.between(rule["minimum"], rule.get("maximum", float("inf"))).all(),
        whole=rule["type"] != "integer" or (values % 1 == 0).all(),
    )


def _id_faults(rows, rule):
    faults, kind = set(), rows.output_type.iloc[0]
    for _, task in rows.groupby(TASK_IDS):
        faults |= _failed(ids=set(task.output_type_id) == _allowed(rule["output_type_id"]))
        if kind == "pmf":
            faults |= _failed(sum=abs(task.value.sum() - 1) < 1.5e-8)  # the tolerance of R's all.equal
        else:
            faults |= _failed(
                order=task.value.iloc[task.output_type_id.astype(float).argsort()].is_monotonic_increasing
            )
    return faults


def _sample_faults(rows, rule):
    compound = rule["compound_taskid_set"]
    samples = rows.groupby("output_type_id")
    counts = rows.groupby(compound).output_type_id.nunique()
    return _failed(
        id_length=rule["type"] == "character" and rows.output_type_id.str.len().max() <= rule["max_length"],
        compound_task=(samples[compound].nunique() == 1).all(axis=None),
        sample_count=counts.between(rule["min_samples_per_task"], rule["max_samples_per_task"]).all(),
        sample_weeks=(samples.horizon.nunique() == rows.horizon.nunique()).all(),
    )
