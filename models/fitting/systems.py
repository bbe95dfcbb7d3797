"""How a model's equations are written down: as plain Python, which both numba and SciPy can run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from models.panel import Floats

Numbers = tuple[float, ...]
Values = Mapping[str, Floats | float]

EVERYONE = 1e10  # bounds a count where the population is unknown


def most_people(population: Floats) -> Floats:
    return np.where(population > 0, population, EVERYONE)


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    default: float
    low: float
    high: float


POPULATION = Parameter("population", "people", 1.0, 1.0, EVERYONE)

# Every compartment model ends with these. Its states are shares of the population, and the count that it is
# compared with is population × scale × (share ever infected) + offset × days.
OUTBREAK = (
    Parameter("I0", "share infectious at the start", 1e-4, 1e-14, 0.5),
    Parameter("removed", "share removed at the start", 0.0, 0.0, 0.5),
    POPULATION,
    Parameter("scale", "counts per infection", 1.0, 1e-9, 1.0),
    Parameter("offset", "counts a day from outside the model", 0.0, 0.0, EVERYONE),
)


@dataclass(frozen=True)
class Compartments:
    """Differential equations. `p` holds the values of `constants`, in order.

    `initial(p, infectious, removed)` gives the states on day 0 and then the share infected so far.
    `rates(y, p, forcing)` gives their derivatives in the same order; `forcing` is that day's outside input.
    """

    name: str
    states: tuple[str, ...]
    constants: tuple[Parameter, ...]
    initial: Callable[[Numbers, float, float], Numbers]
    rates: Callable[[Numbers, Numbers, float], Numbers]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.constants + OUTBREAK


@dataclass(frozen=True)
class ClosedForm:
    """`solution(day, p)` gives the states and then the cumulative count, in people."""

    name: str
    states: tuple[str, ...]
    parameters: tuple[Parameter, ...]
    solution: Callable[[float, Numbers], Numbers]


System = Compartments | ClosedForm
