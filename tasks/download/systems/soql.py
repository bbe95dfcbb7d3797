"""Turns a question in Socrata's query language into one that can be paged, and still asks the same."""

import re
from dataclasses import dataclass

_LITERAL = re.compile(r"""'[^']*'|"[^"]*"|`[^`]*`|\([^()]*\)""")
_CLAUSE = re.compile(r"\b(select|where|group\s+by|having|order\s+by|search|limit|offset)\b", re.IGNORECASE)
_PAGING = ("order", "limit", "offset")


@dataclass(frozen=True)
class Question:
    parameters: list[tuple[str, str]]  # but for those of paging
    statement: str | None  # of `$query`, which allows no other parameter beside it
    order: str
    offset: int
    limit: int | None
    is_ordered: bool  # by the user, who then means the first so many rows

    def page(self, offset: int, limit: int) -> list[tuple[str, str]]:
        if self.statement:
            paged = f"{self.statement} ORDER BY {self.order} LIMIT {limit} OFFSET {offset}"
            return [*self.parameters, ("$query", paged)]
        return [*self.parameters, ("$order", self.order), ("$limit", str(limit)), ("$offset", str(offset))]


def question_in(parameters: list[tuple[str, str]]) -> Question:
    """Raises ValueError if a limit or an offset is no whole number."""
    clauses = {key[1:].lower(): value for key, value in parameters if key.startswith("$")}
    statement = clauses.get("query")
    if statement:
        statement, clauses = _without_paging(statement)
    others = [(key, value) for key, value in parameters if key.lower() not in ("$order", "$limit", "$offset", "$query")]
    order = ", ".join(filter(None, [clauses.get("order"), _tie_breaker(clauses)]))
    limit = _whole_number(clauses["limit"]) if "limit" in clauses else None
    return Question(others, statement, order, _whole_number(clauses.get("offset", "0")), limit, "order" in clauses)


def _whole_number(text: str) -> int:
    if not text.strip().isdecimal():
        raise ValueError
    return int(text)


def _tie_breaker(clauses: dict[str, str]) -> str:
    """What no two rows share. Groups and distinct rows have no `:id`."""
    if clauses.get("group"):
        return clauses["group"]
    if distinct := re.fullmatch(r"\s*distinct\b(.*)", clauses.get("select", ""), re.IGNORECASE | re.DOTALL):
        return re.sub(r"(?i)\s+as\s+[\w`]+", "", distinct[1]).strip()
    return ":id"


def _without_paging(statement: str) -> tuple[str, dict[str, str]]:
    """The statement without its order, limit and offset; and all of its clauses, by their first word."""
    masked, count = statement, 1
    while count:  # `WHERE note = 'no limit'` has no limit
        masked, count = _LITERAL.subn(lambda literal: "." * len(literal[0]), masked)
    last_stage = masked.rfind("|>") + 1
    keywords = list(_CLAUSE.finditer(masked, last_stage))
    ends = [*(keyword.start() for keyword in keywords), len(statement)]
    kept, clauses = [statement[: ends[0]]], {}
    for keyword, end in zip(keywords, ends[1:], strict=True):
        name = keyword[0].split()[0].lower()
        clauses[name] = statement[keyword.end() : end].strip()
        if name not in _PAGING:
            kept.append(statement[keyword.start() : end])
    return "".join(kept).strip(), clauses
