"""Keeps each of a source's names to one role, since its series would otherwise hold counts and covariates by turns."""

from tasks.errors import RefusedReleaseError
from tasks.release import Release
from warehouse.connection import Database
from warehouse.covariates import stored_roles


def refuse_changed_roles(database: Database, source: str, release: Release) -> None:
    stored, covariates = stored_roles(database, source), release.covariates
    if not (covariates or any(stored.values())):
        return
    anew = f"or start anew with `casecast remove --source {source}`"
    for name in map(str, release.observations["target"].unique()):
        if name in covariates and stored.get(name) is False:
            raise RefusedReleaseError(
                f"{name} has been a target of {source}, so it cannot become a covariate, and nothing was stored. As a "
                f"target it already helps to forecast the others. Keep it as one, rename its column, {anew}."
            )
        if name not in covariates and stored.get(name):
            raise RefusedReleaseError(
                f"{name} has been a covariate of {source}, so it cannot become a target, and nothing was stored. Keep "
                f"it as one, give the target another name with --column NAME=HEADER, {anew}."
            )
