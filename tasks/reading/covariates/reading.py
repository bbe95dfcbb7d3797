"""Reads the covariates of a user's tables, once their counts have been read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import pandas as pd

from tasks.config.read_options import ReadOptions
from tasks.errors import UnreadableFileError
from tasks.reading.covariates.joining import EVERYWHERE, Versions, with_covariates, with_versions
from tasks.reading.covariates.splitting import Split
from tasks.reading.covariates.values import read_values
from tasks.reading.layout.proposal import has_changes_only
from tasks.reading.plan import Plan
from tasks.reading.words import listed
from tasks.release import Release


@dataclass(frozen=True)
class Covariates:
    undated: Sequence[pd.DataFrame]
    dated: Sequence[Versions]

    def added_to(self, releases: Iterator[Release]) -> Iterator[Release]:
        if self.dated:
            return with_versions(releases, self.dated)
        return (with_covariates(each, self.undated) for each in releases) if self.undated else releases


def read_covariates(
    planned: Sequence[tuple[Split, Plan]], options: ReadOptions, source: str, notes: list[str]
) -> Covariates:
    """`planned` has every table that is read, with or without covariates."""
    if not options.covariates:
        return Covariates((), ())
    if any(plan.roles.timeline.reported for _, plan in planned):
        raise UnreadableFileError(
            "Covariates do not go with report days, as nothing says when each value became known. Leave out "
            "--column covariate, or leave out --column reported and load each day's export as it comes."
        )
    dated = [split.whole.name for split, plan in planned if plan.roles.timeline.as_of]
    if 0 < len(dated) < len(planned):
        raise UnreadableFileError(
            f"Only {listed(dated)} has an as_of column. Give every table one, or none: an earlier release must not "
            "hold a covariate's later values."
        )
    undated, versions = [], []
    sheets = {split.whole.sheet for split, plan in planned if plan.sheet_is_region}
    for split, plan in planned:
        if not split.names:
            continue
        named = ", ".join(f"{name} in {written!r}" for written, name in split.names.items())
        notes.append(f"{split.whole.name}: the covariates are {named}.")
        place = EVERYWHERE
        if split.whole.sheet and split.whole.sheet in sheets:
            place = split.whole.sheet
        elif plan.counted and not plan.roles.names_regions:
            place = options.place or source
        for rows in read_values(split, plan, place, notes):
            if dated:
                versions.append(Versions(rows, plan.has_changes_only or has_changes_only(rows, options)))
            else:
                undated.append(rows)
    return Covariates(undated, versions)
