"""What a source's earlier files have settled, beyond what options can say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tasks.reading.plan import Sums


@dataclass(frozen=True)
class Earlier:
    regions: Sequence[str] = ()  # as they are spelled
    parents: Mapping[str, str] | None = None  # None if they have not been looked for
    unchanged_groups: frozenset[str] = frozenset()  # the headers under which no label is new
    sums: Sequence[Sums] = field(default_factory=tuple)
    has_roles: bool = False  # whether every column has been given its role
