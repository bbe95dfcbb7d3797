"""The tidy table that every source becomes. Nothing after it knows which publisher it came from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import pandas as pd

OBSERVATION_COLUMNS = ["region", "target", "date", "new_count", "total_count"]
REGION_COLUMNS = ["region", "name", "level", "parent", "population"]

# Stored and queryable, but never forecast. `vaccinations` counts people with a first dose.
UNFORECAST_TARGETS = frozenset({"recoveries", "vaccinations"})
COVARIATE = "covariate"  # the measure of what only helps to forecast the targets


@dataclass(frozen=True)
class RawFile:
    """A file as it was obtained. `path` may be a gzipped copy without a suffix, so readers go by its bytes."""

    path: Path
    name: str  # what the publisher or the user calls it, for messages and for telling a source's files apart


@dataclass(frozen=True)
class Target:
    measure: str = "count"  # or rate or level; or covariate, for what is stored like a level and only helps forecasts
    period: str | None = None  # day, week or month; None where only the spacing of its dates tells
    labelled: bool = False  # the file names its periods, so the one in progress may be among them


@dataclass(frozen=True)
class Release:
    """Everything that a source said on one day.

    `observations` has OBSERVATION_COLUMNS: text, text, datetime64 at midnight, and two float64 in which NaN is a
    blank. Whichever count the file lacks is derived from the other. Rows that repeat exactly are dropped;
    conflicting ones are left for validation to refuse. A rate, a level or a covariate stands in `new_count`, and has
    no total. The texts may be categorical, with their categories sorted.

    `regions` has REGION_COLUMNS and one row for each region observed; `parent` and `population` may be null.
    """

    observations: pd.DataFrame
    regions: pd.DataFrame
    as_of: date | None = None  # only where the file itself says
    notes: tuple[str, ...] = ()  # what was inferred while reading, as sentences for the user
    targets: Mapping[str, Target] = field(default_factory=dict)  # a target that is not here is a plain count
    settling_days: int = 0  # how many of the last days still lack many reports, where the file itself shows it
    published_totals: frozenset[str] = frozenset()  # the targets whose totals are the file's, and not sums of its rows
    kept_before: date | None = None  # where its file starts, if older rows were kept from the release before
    cut_ends: tuple[str, ...] = ()  # the file and line of each last number that seems to lack digits

    @property
    def unsummed(self) -> list[str]:
        """The targets that are rates or levels."""
        return [name for name, target in self.targets.items() if target.measure not in ("count", COVARIATE)]

    @property
    def covariates(self) -> list[str]:
        return [name for name, target in self.targets.items() if target.measure == COVARIATE]

    @property
    def covariate_rows(self) -> pd.DataFrame:
        return self.observations[self.observations["target"].isin(self.covariates)]

    def without_covariates(self) -> "Release":
        if not (covariates := self.covariates):
            return self
        observations = self.observations[~self.observations["target"].isin(covariates)].reset_index(drop=True)
        if isinstance(observations["target"].dtype, pd.CategoricalDtype):
            observations["target"] = observations["target"].cat.remove_unused_categories()
        targets = {name: target for name, target in self.targets.items() if name not in covariates}
        return replace(self, observations=observations, targets=targets)

    @property
    def monthly(self) -> list[str]:
        return [name for name, target in self.targets.items() if target.period == "month"]


@dataclass(frozen=True)
class Feed:
    """A file that a publisher updates regardless of its other files. Its releases hold only its own targets."""

    name: str
    targets: frozenset[str]  # those in the file
    owns: Callable[[str], bool]  # whether a target belongs in this file, be it there or not
    days: Sequence[date]  # of the releases that it holds, oldest first; none where it does not date itself
    read: Callable[[Sequence[date]], Iterator[Release]]  # the releases of those days, or the undated one
