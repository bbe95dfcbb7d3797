"""The tables that expectations are run on: a release's rows and series, with the derived columns that checks need."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from expectations.first_reports import first_reports

SERIES = ["region", "target"]
WEEK, LONGEST_MONTH = 7, 31
SMALLEST_BACKLOG = 50  # the smallest report that can be a backlog
REPORTS_BEFORE, REPORTS_AFTER = 14, 7  # what a possible backlog is compared with
SMALLEST_WEEKLY_TOTAL = 14
SMALLEST_REVISION = 20
RECENT_WEEKS = 8  # a series with a row this near the end is still being reported


@dataclass(frozen=True)
class Candidate:
    """A release that waits to be accepted."""

    observations: pd.DataFrame
    regions: pd.DataFrame
    as_of: date
    previous: pd.DataFrame | None  # the observations of the release before
    silent_days: pd.Series  # by region and target: how many of the final days were not reported
    optional_targets: frozenset[str]  # whose loss refuses no release
    unsummed: Sequence[str] = ()  # the targets that are rates or levels
    monthly: Sequence[str] = ()
    # the targets whose weeks or months the file names, so that the last may be in progress
    labelled: Sequence[str] = ()
    settling_days: int = 0  # how many of a release's last days are known to be incomplete
    repeats: date | None = None  # the day of an earlier release with the same content
    cut_ends: Sequence[str] = ()  # the file and line of each last number that seems to lack digits


def gather(candidate: Candidate) -> dict[str, pd.DataFrame]:
    """The tables for the checks, by name. `earlier_series` is empty if there is no previous release."""
    rows = _rows(candidate)
    return {
        "rows": rows,
        "series": _series(rows, candidate),
        "ends": pd.DataFrame({"end": list(candidate.cut_ends), "is_whole": False}),
        "newest": first_reports(rows, candidate.previous, candidate.unsummed),
        **_changes(rows, candidate),
    }


def parents_and_parts(candidate: Candidate) -> pd.DataFrame:
    """Each parent's series, with how far its parts fall short on the last date, if they added up on earlier dates."""
    rows, keys = candidate.observations, [*SERIES, "date"]
    parents = candidate.regions.drop_duplicates("region").set_index("region")["parent"]
    parts = rows.assign(region=rows["region"].map(parents)).groupby(keys)["new_count"].sum()
    missing = (rows.groupby(keys)["new_count"].sum() - parts).dropna().rename("missing").reset_index()
    is_last = missing["date"] == missing.groupby(SERIES)["date"].transform("max")
    earlier = missing[~is_last].groupby(SERIES).tail(REPORTS_BEFORE).groupby(SERIES)["missing"].max().rename("earlier")
    last = missing[is_last].join(earlier, on=SERIES)
    return last.assign(newly_missing=last["missing"].where(last["earlier"] <= 0, 0))


def _day_numbers(dates: pd.Series) -> NDArray[np.int64]:
    return dates.to_numpy("datetime64[D]").astype(np.int64)


def _rows(candidate: Candidate) -> pd.DataFrame:
    observations = candidate.observations
    series = observations.groupby(SERIES).ngroup().to_numpy()
    day = _day_numbers(observations["date"])
    key = series * (np.ptp(day) + 1) + day - day.min()
    order = np.argsort(key, kind="stable")
    rows = observations.take(order).reset_index(drop=True)
    is_monthly, is_count = rows["target"].isin(candidate.monthly), ~rows["target"].isin(candidate.unsummed)
    days_ahead = day[order] - np.datetime64(candidate.as_of, "D").astype(np.int64)
    length = np.where(is_monthly, rows["date"].dt.day, WEEK) if candidate.labelled else 0
    in_progress = rows["target"].isin(candidate.labelled) & (days_ahead > 0) & (days_ahead < length)
    return rows.assign(
        series=series[order],
        day=day[order],
        series_day=key[order],
        is_monthly=is_monthly,
        is_count=is_count,
        days_after_release=np.where(in_progress, 0, days_ahead),
        days_to_come=np.where(in_progress, days_ahead, 0),
        times_neighbours=_times_neighbours((rows["new_count"].fillna(0) * is_count).to_numpy(), series[order]),
    )


def _times_neighbours(new: NDArray[np.float64], series: NDArray[np.int64]) -> NDArray[np.float64]:
    """Each report as a multiple of the largest one around it. 0 for small reports and a series' first seven."""
    at = np.flatnonzero(new >= SMALLEST_BACKLOG)
    at = at[(at >= WEEK) & (series[at - np.minimum(at, WEEK)] == series[at])]
    largest = np.ones(len(at))
    for offset in (*range(-REPORTS_BEFORE, 0), *range(1, REPORTS_AFTER + 1)):
        other = np.clip(at + offset, 0, len(new) - 1)
        largest = np.maximum(largest, np.where((series[other] == series[at]) & (other != at), new[other], 0))
    ratio = np.zeros(len(new))
    ratio[at] = new[at] / largest
    return ratio


def _series(rows: pd.DataFrame, candidate: Candidate) -> pd.DataFrame:
    series = rows.drop_duplicates("series").set_index("series")[SERIES]
    numbers = rows.drop(columns=SERIES)
    known = numbers[numbers["new_count"].notna() | numbers["total_count"].notna()]
    spacing = known["day"].diff().where(known["series"].diff() == 0)
    is_daily = spacing.groupby(known["series"]).transform("median") < WEEK
    missing_days = (spacing - np.select([known["is_monthly"], is_daily], [LONGEST_MONTH, 1], WEEK)).clip(lower=0)
    reports = known[(known["new_count"] > 0) & is_daily & known["is_count"]]
    weekly = (reports["day"].diff() == WEEK) & (reports["series"].diff() == 0)
    mismatch = (known["total_count"].diff() - known["new_count"]).abs().where(spacing > 0)

    def add_sum_by_series(name: str, amounts: pd.Series) -> None:
        found = known.loc[amounts.index[amounts > 0], ["series", "date"]].assign(amount=amounts[amounts > 0])
        by_series = found.groupby("series")
        series[name] = by_series["amount"].sum().reindex(series.index, fill_value=0)
        series[f"{name}_date"] = by_series["date"].max()

    add_sum_by_series("days_to_come", known["days_to_come"])
    add_sum_by_series("missing_days", missing_days)
    after_gap = missing_days[missing_days > 0].groupby(known["series"]).tail(1).index
    gaps = _gaps(known.assign(spacing=spacing, is_daily=is_daily).loc[after_gap])
    series["missing_days_date"], series["last_gap"] = gaps["last"], gaps["words"]
    add_sum_by_series("weekly_reports", weekly & (reports["new_count"] >= SMALLEST_WEEKLY_TOTAL))
    add_sum_by_series("disagreements", mismatch > 0.5)
    add_sum_by_series("fractions", (known["new_count"] % 1 > 0) & known["is_count"])
    add_sum_by_series("negative_totals", known["total_count"] < 0)
    series["first_date"] = numbers.groupby("series")["date"].min()
    series["last_weekday"] = numbers.groupby("series")["date"].max().dt.day_name()
    series["first_year"] = series["first_date"].dt.year
    population = candidate.regions.drop_duplicates("region").set_index("region")["population"].astype("float64")
    series["times_population"] = known.groupby("series")["total_count"].last() / series["region"].map(population)
    series["is_listed"] = series["region"].isin(candidate.regions["region"])
    series = series.join(candidate.silent_days.rename("silent_days"), on=SERIES)
    series["silent_days_date"] = rows["date"][rows["days_to_come"] == 0].max() - pd.to_timedelta(
        series["silent_days"], unit="D"
    )
    return series


def _gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """By series, the last date that is missing before each of these rows, and the missing periods in words."""
    found = {}
    for series, day, spacing, is_monthly, is_daily in rows[
        ["series", "date", "spacing", "is_monthly", "is_daily"]
    ].values:
        step = pd.offsets.MonthEnd() if is_monthly else pd.Timedelta(days=1 if is_daily else WEEK)
        last = day - step
        first = min(day - pd.Timedelta(days=spacing) + step, last)
        dates = f"{last:%Y-%m-%d}" if first == last else f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"
        period = ("month" if is_monthly else "day" if is_daily else "week") + ("" if first == last else "s")
        found[series] = last, f"the {period} {dates}" if is_daily else f"the {period} ending {dates}"
    return pd.DataFrame.from_dict(found, orient="index", columns=["last", "words"]).astype({"last": rows["date"].dtype})


def _changes(rows: pd.DataFrame, candidate: Candidate) -> dict[str, pd.DataFrame]:
    previous = candidate.previous
    release = {"regions": rows["region"].nunique(), "lost_history": 0.0, "lost_regions": 0.0, "lost_days": 0}
    if previous is None or previous.empty:
        return {
            "release": pd.DataFrame([release | {"examples": "", "regions_gone": 0, "days_repeated": 0}]),
            "earlier_series": pd.DataFrame(),
        }
    names = pd.concat([rows[SERIES], previous[SERIES].astype("str")], ignore_index=True)
    ids = names.groupby(SERIES).ngroup().to_numpy()
    now, before = (
        pd.DataFrame(
            {
                "id": own_ids,
                "day": _last_days(frame, candidate.monthly),
                "total": frame["total_count"].to_numpy("float64"),
            }
        )[(frame["new_count"].notna() | frame["total_count"].notna()).to_numpy()]
        for frame, own_ids in ((rows, ids[: len(rows)]), (previous, ids[len(rows) :]))
    )
    earlier = names.iloc[len(rows) :].set_axis(ids[len(rows) :])
    earlier = earlier[~earlier.index.duplicated()].sort_index()
    earlier["is_kept"] = earlier.index.isin(ids[: len(rows)])

    # History is counted in weeks from Monday to Sunday, so a switch from daily to weekly rows loses none.
    needed = before[before["id"].isin(earlier.index[~earlier["target"].isin(candidate.optional_targets)])]
    weeks_now, weeks_before = (pd.Index(_key(each["id"], (each["day"] + 3) // WEEK)).unique() for each in (now, needed))
    is_lost = ~weeks_before.isin(weeks_now)
    lost = earlier.loc[pd.Series(weeks_before[is_lost].to_numpy() >> 32).value_counts().index[:3]]
    release |= {
        "lost_history": is_lost.sum() / max(1, len(is_lost)),
        "lost_regions": 1 - earlier["region"].drop_duplicates().isin(rows["region"].unique()).mean(),
        "lost_days": before["day"].max() - now["day"].max(),
        "regions_gone": _regions_gone(rows, previous),
        "repeats": candidate.repeats,
    }
    release["days_repeated"] = release["lost_days"] if candidate.repeats else 0
    release["starts_later"] = now["day"].min() > before["day"].min() and now["day"].max() >= before["day"].max()
    examples = ", ".join(f"{target} in {region}" for region, target in zip(lost["region"], lost["target"], strict=True))

    now, before = (each.dropna().assign(key=lambda part: _key(part["id"], part["day"])) for each in (now, before))
    shared = before[before["key"].isin(now["key"]) & (before["day"] <= before["day"].max() - candidate.settling_days)]
    last = shared.loc[shared.groupby("id")["day"].idxmax()].set_index("id")
    revised = now[now["key"].isin(last["key"])].groupby("id")["total"].first()
    change = revised - last["total"]
    earlier["total_before"], earlier["total_now"] = last["total"], revised
    earlier["revision"] = (change.abs() / last["total"].abs().clip(lower=1)).where(change.abs() >= SMALLEST_REVISION, 0)
    earlier["revision_date"] = pd.to_datetime(last["day"], unit="D")
    return {"release": pd.DataFrame([release | {"examples": examples}]), "earlier_series": earlier}


def _regions_gone(rows: pd.DataFrame, previous: pd.DataFrame) -> int:
    """How many regions had rows in the last weeks of the previous release, and now have none from those weeks on."""
    since = previous["date"].max() - pd.Timedelta(weeks=RECENT_WEEKS)
    then, now = (set(each["region"][each["date"] >= since].unique()) for each in (previous, rows))
    return len(then - now)


def _last_days(observations: pd.DataFrame, monthly: Sequence[str]) -> NDArray[np.int64]:
    """Day numbers, with months dated by their last day: an earlier release may have dated them differently."""
    dates = observations["date"]
    return _day_numbers(
        dates.mask(observations["target"].isin(monthly), dates + pd.offsets.MonthEnd(0)) if monthly else dates
    )


def _key(ids: pd.Series, numbers: pd.Series) -> NDArray[np.int64]:
    return (ids.to_numpy(np.int64) << 32) + numbers.to_numpy(np.int64) + (1 << 31)
