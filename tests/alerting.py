"""Weekly tables whose level a test sets, and the rules to go with them."""

import json
from datetime import date, timedelta

import pandas as pd

FIRST_WEEK = date(2021, 1, 2)


def week(number):
    return FIRST_WEEK + timedelta(weeks=number)


def weeks(column="new_cases", **regions):
    """Each region's figures, a week apart. More of them extend the same series."""
    rows = [(week(at), region, figure) for region, figures in regions.items() for at, figure in enumerate(figures)]
    return pd.DataFrame(rows, columns=["date", "region", column])


def rule(name="Wards full", source="towns", target="cases", **keys):
    keys = {"name": name, "source": source, "target": target, **keys}
    return "[[alerts]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def configure(home, *parts, models=("baseline",)):
    home.root.mkdir(parents=True, exist_ok=True)
    home.config.write_text("\n".join([f"models = {list(models)!r}", *parts]), encoding="utf-8")
