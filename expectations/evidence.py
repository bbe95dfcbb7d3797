"""The tables that expectations are run on: a release's rows and series, with the derived columns that checks need."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from expectations.first_reports import first_reports

SERIES = ["region", "target"]
WEEK, LONGEST_MONTH = 7, 31
SMALLEST_BACKLOG = 50  # the smallest report that can be a backlog
REPORTS_BEFORE, REPORTS_AFTER = 14, 7  # what a possible backlog is compared with
SMALLEST_WEEKLY_TOTAL = 14
SMALLEST_REVISION = 20
ROWS_AT_ONCE = 500_000  # summing up a series takes several copies of its rows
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
    rows, keys = candidate.observations.astype(dict.fromkeys(SERIES, "str")), [*SERIES, "date"]
    parents = candidate.regions.drop_duplicates("region").set_index("region")["parent"]
    parts = rows.assign(region=rows["region"].map(parents)).groupby(keys)["new_count"].sum()
    missing = (rows.groupby(keys)["new_count"].sum() - parts).dropna().rename("missing").reset_index()
    is_last = missing["date"] == missing.groupby(SERIES)["date"].transform("max")
    earlier = missing[~is_last].groupby(SERIES).tail(REPORTS_BEFORE).groupby(SERIES)["missing"].max().rename("earlier")
    last = missing[is_last].join(earlier, on=SERIES)
    return last.assign(newly_missing=last["missing"].where(last["earlier"] <= 0, 0))


def _day_numbers(dates: pd.Series) -> NDArray[np.int32]:
    return dates.to_numpy("datetime64[D]").astype(np.int32)


def _series_numbers(observations: pd.DataFrame) -> NDArray[np.int32]:
    return observations.groupby(SERIES).ngroup().to_numpy(np.int32)


def _rows(candidate: Candidate) -> pd.DataFrame:
    rows = candidate.observations.reset_index(drop=True)
    series, day = _series_numbers(rows), _day_numbers(rows["date"])
    key = _key(series, day)
    if (key[1:] < key[:-1]).any():
        order = np.argsort(key, kind="stable")
        rows, series, day, key = rows.take(order).reset_index(drop=True), series[order], day[order], key[order]
    is_monthly, is_count = rows["target"].isin(candidate.monthly), ~rows["target"].isin(candidate.unsummed)
    days_ahead = day - np.datetime64(candidate.as_of, "D").astype(np.int32)
    length = np.where(is_monthly, rows["date"].dt.day, WEEK) if candidate.labelled else 0
    in_progress = rows["target"].isin(candidate.labelled) & (days_ahead > 0) & (days_ahead < length)
    derived = {
        "series": series,
        "day": day,
        "series_day": key,
        "is_monthly": is_monthly,
        "is_count": is_count,
        "days_after_release": np.where(in_progress, 0, days_ahead),
        "days_to_come": np.where(in_progress, days_ahead, 0),
        "times_neighbours": _times_neighbours(np.where(is_count, rows["new_count"].fillna(0), 0), series),
    }
    return pd.DataFrame({**dict(rows.items()), **derived}, copy=False)


def _times_neighbours(new: NDArray[np.float64], series: NDArray[np.int32]) -> NDArray[np.float64]:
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
    number = rows["series"].to_numpy()
    starts = np.unique(np.searchsorted(number, number[::ROWS_AT_ONCE]))
    series = pd.concat([_summed_up(rows.iloc[start:stop]) for start, stop in pairwise([*starts, len(rows)])])
    population = candidate.regions.drop_duplicates("region").set_index("region")["population"].astype("float64")
    series["times_population"] = series.pop("last_total") / series["region"].map(population)
    series["is_listed"] = series["region"].isin(candidate.regions["region"])
    series = series.join(candidate.silent_days.rename("silent_days"), on=SERIES)
    series["silent_days_date"] = rows["date"][rows["days_to_come"] == 0].max() - pd.to_timedelta(
        series["silent_days"], unit="D"
    )
    return series


def _summed_up(rows: pd.DataFrame) -> pd.DataFrame:
    """What its own rows say of each series."""
    series = _names(rows, rows["series"].to_numpy())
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
    series["last_total"] = known.groupby("series")["total_count"].last()
    return series


def _names(rows: pd.DataFrame, series: NDArray[np.int32]) -> pd.DataFrame:
    """The region and target of each number in `series`, in order."""
    numbers = pd.Series(series, copy=False).drop_duplicates().sort_values()
    return rows[SERIES].take(numbers.index).astype("str").set_axis(pd.Index(numbers, name="series"))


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
    series_now, series_before = rows["series"].to_numpy(), _series_numbers(previous)
    names, earlier = _names(rows, series_now), _names(previous, series_before)
    ids_now, ids_before = np.split(_series_numbers(pd.concat([names, earlier])), [len(names)])
    now = _counted(rows, ids_now[series_now], candidate.monthly)
    before = _counted(previous, ids_before[series_before], candidate.monthly)
    earlier = earlier.set_axis(ids_before).assign(is_kept=np.isin(ids_before, ids_now)).sort_index()

    needed = before["id"].isin(earlier.index[~earlier["target"].isin(candidate.optional_targets)]).to_numpy()
    weeks_before = _weeks(before["id"].to_numpy()[needed], before["day"].to_numpy()[needed])
    is_lost = ~_is_among(weeks_before, _weeks(now["id"].to_numpy(), now["day"].to_numpy()))
    lost = earlier.loc[pd.Series(weeks_before[is_lost] >> 32).value_counts().index[:3]]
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

    last, revised = _last_shared_totals(now, before, candidate.settling_days)
    change = revised - last["total"]
    earlier["total_before"], earlier["total_now"] = last["total"], revised
    earlier["revision"] = (change.abs() / last["total"].abs().clip(lower=1)).where(change.abs() >= SMALLEST_REVISION, 0)
    earlier["revision_date"] = pd.to_datetime(last["day"], unit="D")
    return {"release": pd.DataFrame([release | {"examples": examples}]), "earlier_series": earlier}


def _counted(rows: pd.DataFrame, ids: NDArray[np.int32], monthly: Sequence[str]) -> pd.DataFrame:
    """The `id`, `day` and `total` of the rows that have a count, in that order."""
    counted = pd.DataFrame(
        {"id": ids, "day": _last_days(rows, monthly), "total": rows["total_count"].to_numpy("float64")}, copy=False
    )[(rows["new_count"].notna() | rows["total_count"].notna()).to_numpy()]
    key = _key(counted["id"], counted["day"])
    return counted.take(np.argsort(key, kind="stable")) if (key[1:] < key[:-1]).any() else counted


def _weeks(ids: NDArray[np.int32], days: NDArray[np.int32]) -> NDArray[np.int64]:
    """History is counted in weeks from Monday to Sunday, so a switch from daily to weekly rows loses none."""
    keys = _key(ids, (days + 3) // WEEK)
    return np.delete(keys, np.flatnonzero(keys[1:] == keys[:-1]))


def _is_among(keys: NDArray[np.int64], in_order: NDArray[np.int64]) -> NDArray[np.bool_]:
    """As `isin`, without its hash table of millions of keys."""
    if not len(in_order):
        return np.zeros(len(keys), bool)
    return np.asarray(in_order.take(np.searchsorted(in_order, keys), mode="clip") == keys)


def _last_shared_totals(now: pd.DataFrame, before: pd.DataFrame, settling_days: int) -> tuple[pd.DataFrame, pd.Series]:
    """By id, the last settled `day` on which both have a total, with the `total` before; and the total now."""
    now, before = now.dropna(), before.dropna()
    keys_now, keys_before = _key(now["id"], now["day"]), _key(before["id"], before["day"])
    is_settled = (before["day"] <= before["day"].max() - settling_days).to_numpy()
    shared = np.flatnonzero(_is_among(keys_before, keys_now) & is_settled)
    last_keys = keys_before[shared[np.diff(before["id"].to_numpy()[shared], append=np.int32(-1)) != 0]]
    last = before.take(np.searchsorted(keys_before, last_keys)).set_index("id")
    return last, now.take(np.searchsorted(keys_now, last_keys)).set_index("id")["total"]


def _regions_gone(rows: pd.DataFrame, previous: pd.DataFrame) -> int:
    """How many regions had rows in the last weeks of the previous release, and now have none from those weeks on."""
    since = previous["date"].max() - pd.Timedelta(weeks=RECENT_WEEKS)
    then, now = (set(each["region"][each["date"] >= since].unique()) for each in (previous, rows))
    return len(then - now)


def _last_days(observations: pd.DataFrame, monthly: Sequence[str]) -> NDArray[np.int32]:
    """Day numbers, with months dated by their last day: an earlier release may have dated them differently."""
    dates = observations["date"]
    return _day_numbers(
        dates.mask(observations["target"].isin(monthly), dates + pd.offsets.MonthEnd(0)) if monthly else dates
    )


def _key(ids: ArrayLike, numbers: ArrayLike) -> NDArray[np.int64]:
    keys = np.left_shift(np.asarray(ids), 32, dtype=np.int64)
    keys += np.asarray(numbers)
    keys += 1 << 31
    return keys
