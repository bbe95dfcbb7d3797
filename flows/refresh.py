"""The main job as a Prefect flow."""

from datetime import date
from pathlib import Path
from typing import Any

from prefect import flow
from pydantic import SecretStr

from flows import jobs
from tasks.home import Home


@flow(name="casecast-refresh", persist_result=False)
def refresh(
    home: str,
    sources: list[str] | None = None,
    files: list[str | SecretStr] | None = None,
    as_of: date | None = None,
    options: dict[str, Any] | None = None,
    force: bool = False,
    regions: list[str] | None = None,
    models: list[str] | None = None,
    replay_weeks: int | None = None,
    horizon: int | None = None,
) -> str:
    """Download, validate, store, refit, forecast, score, publish and report. Returns a summary.

    `replay_weeks` is how many weeks a source's first refresh replays; 12 unless given. Prefect stores the arguments,
    so give an address that holds a secret as a `SecretStr`.
    """
    return jobs.refresh(
        Home(Path(home).absolute()),
        sources or (),
        [file.get_secret_value() if isinstance(file, SecretStr) else file for file in files or ()],
        as_of,
        options,
        force,
        regions or (),
        models or (),
        replay_weeks,
        horizon,
    )
