"""Decides whether counts are new or cumulative: by the header, then --counts, then the values."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError

# New counts can rise for a while too, and weekly ones for longer.
LEAST_RISES = {"daily": 12, "weekly": 20}
MOST_CORRECTIONS = 0.07  # the share of a running total's changes that may be falls
LEAST_FALLS = 0.2  # the share of changes that are falls in new counts
WORDS = {"new": "new counts", "total": "running totals"}


@dataclass(frozen=True)
class Movement:
    rises: int
    falls: int
    repeated_falls: int
    has_negatives: bool
    spacing: str

    @property
    def may_be_total(self) -> bool:
        changes = self.rises + self.falls
        return self.falls <= MOST_CORRECTIONS * changes and self.repeated_falls <= 0.01 * changes

    @property
    def kind(self) -> str | None:
        if self.may_be_total:
            return "total" if self.rises >= LEAST_RISES[self.spacing] else None
        often = self.falls >= max(2, LEAST_FALLS * (self.rises + self.falls))
        return "new" if often or self.has_negatives else None


def settle_kinds(rows: pd.DataFrame, option: str | None, where: str, notes: list[str]) -> dict[tuple[str, str], str]:
    """`new` or `total` for each pair of target and what its header says: new, cumulative, total or nothing."""
    newest = rows[rows["as_of"] == rows["as_of"].max()] if "as_of" in rows else rows
    moves = {pair: _movement(part) for pair, part in newest.groupby(["target", "kind"], observed=True)}
    for pair, at in rows.groupby(["target", "kind"], observed=True).indices.items():
        if pair not in moves:
            moves[pair] = _movement(rows.take(at))
    # `Total` may be a sum of parts. --counts new says so, unless it was given for the sake of another column.
    is_overruled = option == "new" and all(said == "total" for _, said in moves)
    stated = {
        (target, said): "new" if said == "new" else "total"
        for (target, said), move in moves.items()
        if said in ("new", "cumulative") or (said == "total" and move.kind != "new" and not is_overruled)
    }
    if option and set(stated.values()) - {option} and len(stated) == len(moves):
        notes.append(f"{where}: the headers say which counts are new or cumulative, so --counts was not needed.")
    evident = {move.kind for (_, said), move in moves.items() if not said and move.kind}
    kinds = dict(stated)
    for (target, said), move in moves.items():
        if (target, said) in stated:
            continue
        beside = {kind for (other, _), kind in stated.items() if other == target}
        if len(beside) == 1:
            kind, why = ({"new", "total"} - beside).pop(), f"another column has its {WORDS[beside.pop()]}"
        elif option:
            kinds[target, said] = option
            continue
        elif move.kind and not said:
            kind, why = move.kind, "they rise and fall" if move.kind == "new" else "they hardly ever fall"
        elif not said and (alike := _like_the_others(move, evident, set(stated.values()))):
            kind, why = alike, "the other counts are"
        else:
            doubt = "is headed as a total, but often falls" if said else "may be new counts or running totals"
            raise UnreadableFileError(
                f"{where}: the count of {target} {doubt}. Say which with --counts new or --counts total (cumulative)."
            )
        kinds[target, said] = kind
        notes.append(f"{where}: {target} were read as {WORDS[kind]}, because {why}. If that is wrong, use --counts.")
    return kinds


def _like_the_others(move: Movement, evident: set[str], stated: set[str]) -> str | None:
    """For a count too sparse to speak for itself, such as a small town's deaths."""
    if (evident or stated) == {"total"} and move.falls <= 1:
        return "total"
    if evident == {"new"} or (not evident and stated == {"new"} and (move.falls or not move.rises)):
        return "new"
    return None


def _movement(rows: pd.DataFrame) -> Movement:
    known = rows.dropna(subset="count").sort_values([key for key in ("as_of", "region", "date") if key in rows])
    days = np.diff(known["date"].to_numpy()) / np.timedelta64(1, "D")
    follows = (np.diff(known["region"].cat.codes) == 0) & (days > 0)
    changes = np.where(follows, np.diff(known["count"]), 0)
    falls = changes < 0
    return Movement(
        rises=int((changes > 0).sum()),
        falls=int(falls.sum()),
        repeated_falls=int((falls[1:] & falls[:-1]).sum()),
        has_negatives=bool((known["count"] < 0).any()),
        spacing="weekly" if follows.any() and np.median(days[follows]) >= 7 else "daily",
    )
