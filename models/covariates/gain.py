"""What a covariate was worth to a target."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Gain:
    """From forecasts of the source's own past, each made with and without the covariate from what came before it."""

    covariate: str
    is_target: bool  # it is another target of the source
    verdict: Literal["helped", "no_gain", "too_short"]  # only one that helped changes the forecast
    lag: int | None  # the periods by which it goes before the target; None unless it helped
    gain: float | None  # the share of the error that it removed; negative if it added some; None if too short
    periods_tested: int
