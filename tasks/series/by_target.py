"""Holds something for each of a source's targets, or makes it on demand where all would take too much memory."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Generic, TypeVar

T = TypeVar("T")

# Of all targets together. As grids, nowcasts and panels, this many take about 500 MB.
HELD_SERIES_DAYS = 12_000_000


def by_target(targets: Iterable[str], make: Callable[[str], T], series_days: int) -> Mapping[str, T]:
    """`series_days` is the size of one target's grid. Go through the result a target at a time, and keep none."""
    names = list(targets)
    if len(names) * series_days <= HELD_SERIES_DAYS:
        return {name: make(name) for name in names}
    return _OnDemand(names, make)


class _OnDemand(Mapping[str, T], Generic[T]):
    def __init__(self, names: list[str], make: Callable[[str], T]) -> None:
        self._names = dict.fromkeys(names)
        self._make = lru_cache(maxsize=2)(make)  # deaths need cases beside them

    def __getitem__(self, name: str) -> T:
        if name not in self._names:
            raise KeyError(name)
        return self._make(name)

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
