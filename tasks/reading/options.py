"""What a user can say about a file. Each field is both a key of a source's config table and a flag."""

import codecs
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from tasks.errors import SettingsError, suggest

# What `columns` can name besides counts, whose role is their target: `cases`, `new_deaths`, `total_admissions`.
COLUMN_ROLES = ("date", "region", "parent", "name", "population", "as_of", "group", "target", "value", "new", "total")


def _option(help_text: str, kind: type = str, choices: tuple[str, ...] | None = None) -> Any:
    return field(default=None, metadata={"help": help_text, "type": kind, "choices": choices})


@dataclass(frozen=True)
class ReadOptions:
    counts: str | None = _option("whether counts are new or cumulative", choices=("new", "total"))
    population: float | None = _option("the population, for a file about one place", float)
    place: str | None = _option("the region's name, for a file about one place (default: the source's name)")
    target: str | None = _option("what is counted, where the file does not say (default: cases)")
    date_order: str | None = _option("the order of day, month and year in 01/02/03", choices=("dmy", "mdy", "ymd"))
    year: int | None = _option("the year of the first date, where dates have none", int)
    week_dates: str | None = _option("which day of its week a weekly row's date is", choices=("start", "end"))
    decimal: str | None = _option("the decimal mark; the other one separates thousands", choices=("point", "comma"))
    encoding: str | None = _option("the text encoding, such as cp1250")
    sheet: str | None = _option("the one sheet of a workbook to read")
    # `--column ROLE=HEADER` on the command line, a `columns` table in the config.
    columns: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata.get("choices")
            if choices and value is not None and value not in choices:
                raise SettingsError(f"{option.name} cannot be {value!r}. {suggest(str(value), choices)}")
        if self.population is not None and not 0 < self.population < math.inf:
            raise SettingsError(f"population must be a number above zero, not {self.population}.")
        if self.year is not None and not 1900 <= self.year <= 2099:
            raise SettingsError(f"year must be from 1900 to 2099, not {self.year}.")
        if self.encoding is not None:
            try:
                "".encode(codecs.lookup(self.encoding).name)
            except LookupError:
                raise SettingsError(
                    f"{self.encoding!r} is not a text encoding. Use a name such as utf-8, cp1252 or cp1250."
                ) from None
