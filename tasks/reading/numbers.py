"""Reads a column of counts, with whichever marks separate its thousands and decimals."""

import re
import unicodedata

import numpy as np
import pandas as pd

from tasks.errors import UnreadableFileError
from tasks.reading.options import ReadOptions
from tasks.reading.words import listed

MARKS = {"point": ".", "comma": ","}
LARGEST_COUNT = 1e15  # beyond this, a float no longer holds every whole number
_PLAIN = r"-?[0-9]{1,15}"
_BLANK = re.compile(
    r"|[-–—.…?]+|#?n[./]? ?[adr]\.?|nan|null|none|nil|\\n|<na>|k\.? ?a\.?|s/d|missing|unknown|no data|pending"
    r"|not (reported|available)"
)
_SUPPRESSED = re.compile(r"(<=?|≤) ?\d+|\*+|[01] ?(-|–|to) ?\d|x|suppressed")
_NUMBER = {
    ".": re.compile(r"[-+]?((\d+|[1-9]\d{0,2}((,\d\d)*|(,\d{3})*),\d{3})(\.\d*)?|\.\d+)(e[-+]?\d{1,3})?"),
    ",": re.compile(r"[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?(e[-+]?\d{1,3})?"),
}


def looks_like_number(text: str) -> bool:
    return any(pattern.fullmatch(_bare(text)) for pattern in _NUMBER.values())


def stands_for_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text.lower()) or _SUPPRESSED.fullmatch(text.lower()))


def parse_numbers(
    values: pd.Series, options: ReadOptions, where: str, notes: list[str] | None = None, delimiter: str | None = None
) -> pd.Series:
    """Floats for `values`, whose index holds line numbers; NaN for a blank. What was inferred is added to `notes`."""
    codes, distinct = pd.factorize(values)
    notes = [] if notes is None else notes
    texts = pd.Series(distinct, dtype="str")
    is_plain = texts.str.fullmatch(_PLAIN).to_numpy()
    numbers = np.full(len(texts), np.nan)
    numbers[is_plain] = texts[is_plain].astype("float64")

    def refuse(position: int, problem: str) -> UnreadableFileError:
        line = values.index[np.argmax(codes == position)]
        return UnreadableFileError(f"{where}, line {line}: {texts[position][:80]!r} {problem}")

    others = texts[~is_plain].to_dict()
    if placeholders := [text for text in others.values() if text and stands_for_blank(text)]:
        notes.append(f"{where}: {listed(placeholders)} was read as not reported, which is not the same as zero.")
    written = {position: _bare(text) for position, text in others.items() if not stands_for_blank(text)}
    fits = {mark: {at for at, text in written.items() if _NUMBER[mark].fullmatch(text)} for mark in MARKS.values()}
    if unreadable := written.keys() - fits["."] - fits[","]:
        raise refuse(min(unreadable), "is not a number. Correct it, or leave the cell blank if the count is unknown.")
    mark = MARKS[options.decimal] if options.decimal else max(fits, key=lambda each: len(fits[each]))
    if misfits := written.keys() - fits[mark]:
        raise refuse(
            min(misfits), f"does not fit the decimal mark {mark!r}. Write all numbers alike, or check --decimal."
        )
    marked = {at: text for at, text in written.items() if "." in text or "," in text}
    if marked and options.decimal is None and fits["."] == fits[","]:
        example = min(marked)
        if not _are_thousands(list(marked.values()), numbers[is_plain], delimiter):
            raise refuse(
                example,
                "is ambiguous: its mark may separate thousands or decimals. Use --decimal point or --decimal comma.",
            )
        mark = "," if "." in marked[example] else "."
        notes.append(f"{where}: {texts[example]!r} was read as {_value(marked[example], mark):.0f}.")
    for position, text in written.items():
        numbers[position] = _value(text, mark)
    if (too_large := np.abs(numbers) > LARGEST_COUNT).any():
        raise refuse(int(too_large.argmax()), "is too large to be a count. Correct it.")
    return pd.Series(numbers[codes] + 0.0, index=values.index)


def _bare(text: str) -> str:
    """Without footnote marks, and without the thousands separators that cannot be anything else."""
    text = unicodedata.normalize("NFKC", text.rstrip("*†‡¹²³ ")).lower().lstrip("'")
    text = re.sub(r"^[−–]|^\((?=.*\)$)", "-", text).removesuffix(")" if text.startswith("(") else "")
    return re.sub(r"(?<=\d)[ '’_](?=\d{3}(?!\d))", "", text)


def _value(text: str, decimal_mark: str) -> float:
    return float(text.replace("," if decimal_mark == "." else ".", "").replace(",", "."))


def _are_thousands(marked: list[str], plain: np.ndarray, delimiter: str | None) -> bool:
    """Whether numbers that all look like 1.234, or all like 1,234, are whole. Counts are, unless they are averages."""
    marks = {"." if "." in text else "," for text in marked}
    if len(marks) > 1:
        return False
    mark = marks.pop()
    if mark == delimiter:
        return True
    largest_plain = np.abs(plain).max(initial=0)
    if largest_plain >= 1000 or (len(marked) > 2 and all(text.endswith("000") for text in marked)):
        return False
    if (mark, delimiter) == (".", ";"):
        return True
    if largest_plain == 0:
        return mark == "," and delimiter != ";"
    # 987 beside 1.012 is a series passing a thousand; 12 beside 12.143 is an average.
    return bool(min(abs(float(text.replace(mark, ""))) for text in marked) < 20 * largest_plain)
