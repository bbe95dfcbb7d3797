"""Small generated files in the layouts of the CDC, RKI and ECDC."""

import io
from datetime import date, timedelta

import pandas as pd

FIRST_SATURDAY, FIRST_SUNDAY = date(2024, 1, 6), date(2024, 1, 7)
STATES = {"01": ("Alabama", 1), "48": ("Texas", 3), "US": ("US", 4)}
LAENDER = {"00": ("Deutschland", 4), "04": ("Bremen", 1), "09": ("Bayern", 3)}
COUNTRIES = ("Austria", "Belgium", "Croatia", "Czechia", "EU/EEA", "Greece", "Ireland", "Italy", "Malta", "Spain")


def saturday(week):
    return FIRST_SATURDAY + timedelta(weeks=week - 1)


def wednesday(week):
    """On which the CDC first publishes that week."""
    return saturday(week) + timedelta(days=4)


def sunday(week):
    return FIRST_SUNDAY + timedelta(weeks=week - 1)


def count(week, newest):
    """The newest week's report lacks a fifth."""
    return (100 + 5 * week) * (4 if week == newest else 5)


def flusight(weeks):
    rows = [
        (saturday(week), code, name, size * count(week, weeks), 1.5)
        for week in range(weeks, 0, -1)
        for code, (name, size) in STATES.items()
    ]
    return pd.DataFrame(rows, columns=["date", "location", "location_name", "value", "weekly_rate"])


def time_series(releases, virus="covid"):
    """`releases` are the newest weeks of each."""
    rows = [
        (saturday(week), value, code, wednesday(newest), f"wk inc {virus} {what}")
        for newest in releases
        for week in range(1, newest + 1)
        for code, (_, size) in STATES.items()
        for what, value in (("hosp", 2.0 * size * count(week, newest)), ("prop ed visits", 0.01))
    ]
    return pd.DataFrame(rows, columns=["target_end_date", "observation", "location", "as_of", "target"])


def flusight_archive(releases, dated_rightly_from):
    """The releases before that week are dated by their newest Saturday, as FluSight's were."""
    tables = [
        flusight(newest).assign(as_of=wednesday(newest) if newest >= dated_rightly_from else saturday(newest))
        for newest in releases
    ]
    admissions = pd.concat(tables).rename(columns={"date": "target_end_date", "value": "observation"})
    visits = admissions.assign(target="wk inc flu prop ed visits", observation=0.01, weekly_rate="NA")
    return pd.concat([admissions.assign(target="wk inc flu hosp"), visits])


def rki(weeks, factor=1.0):
    rows = [
        (f"{sunday(week):%G-W%V}", name, code, age, size * round(factor * share * count(week, weeks)), "NA")
        for week in range(1, weeks + 1)
        for code, (name, size) in LAENDER.items()
        for age, share in (("00+", 1), ("00-14", 0.4), ("60+", 0.6))
    ]
    return pd.DataFrame(rows, columns=["Meldewoche", "Region", "Region_Id", "Altersgruppe", "Fallzahl", "Inzidenz"])


def erviss(weeks, first=1, series=(("Influenza", "hospitaladmissions"), ("RSV", "deaths"))):
    rows = [
        ("non-sentinel", country, f"{sunday(week):%G-W%V}", pathogen, pathogen, indicator, age, share * (10 + week))
        for country in COUNTRIES
        for pathogen, indicator in series
        for week in range(first, weeks + 1)
        for age, share in (("total", 2), ("65+", 1))
    ]
    headers = ["survtype", "countryname", "yearweek", "pathogen", "pathogentype", "indicator", "age", "value"]
    return pd.DataFrame(rows, columns=headers)


def as_bytes(table, name):
    if name.endswith(".parquet"):
        table.to_parquet(buffer := io.BytesIO())
        return buffer.getvalue()
    return table.to_csv(index=False, sep="\t" if name.endswith(".tsv") else ",").encode()


def saved(folder, name, table):
    (folder / name).write_bytes(as_bytes(table, name))
    return folder / name
