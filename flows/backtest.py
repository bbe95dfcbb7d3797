"""Forecasts from past origins, as a Prefect flow."""

from datetime import date
from pathlib import Path

from prefect import flow

from flows import jobs
from tasks.home import Home


@flow(name="casecast-backtest", persist_result=False)
def backtest(
    home: str,
    source: str,
    span: tuple[date, date] | None = None,
    every: int = 7,
    regions: list[str] | None = None,
    models: list[str] | None = None,
    redo: bool = False,
    vintages: bool = True,
    as_of: list[date] | None = None,
    horizon: int | None = None,
) -> str:
    """Forecast from each origin of the span, or without one from each stored release. Returns a summary.

    `redo` replaces earlier backtests: with neither a span nor `vintages`, all of them. `as_of` keeps `vintages` to
    the releases of those days.
    """
    return jobs.backtest(
        Home(Path(home).absolute()),
        source,
        span,
        every,
        regions or (),
        models or (),
        redo,
        vintages,
        as_of or (),
        horizon,
    )
