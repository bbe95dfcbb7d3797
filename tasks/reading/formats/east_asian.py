"""Detects Chinese, Japanese and Korean code pages. A few place names are weak evidence, so a guess is checked."""

import re

from tasks.errors import UnreadableFileError

PAGES = ("gb18030", "euc_jp", "cp949", "cp950", "cp932")
# These three use the same byte ranges, but their common characters end at different lead bytes.
LAST_COMMON_LEAD_BYTE = {"cp949": 0xC8, "euc_jp": 0xCF, "gb18030": 0xD7}
FEWEST_LETTERS = 5  # to trust chardet; twice as many for the three pages above
MANY_LETTERS = 32  # to trust it even where many of them are rare ones
_WORD_BEYOND_ASCII = re.compile(rb'(?<![^\r\n,;\t" ])[^\r\n,;\t" \x80-\xff]*+[\x80-\xff][^\r\n,;\t" ]*')


def east_asian_page(content: bytes, name: str) -> tuple[str, str] | None:
    """The code page and an example word. None if the text is clearly in none of these pages."""
    sample = b" ".join(list(dict.fromkeys(_WORD_BEYOND_ASCII.findall(content[: 1 << 20])))[:2000])
    if sum(byte > 127 for byte in sample) < max(4, len(sample) / 3):
        return None
    import chardet

    guess = chardet.detect(sample)["encoding"]
    text = sample.decode(guess or "ascii", errors="replace")
    readings = {page: sample.decode(page, errors="replace") for page in PAGES}
    readings = {page: reading for page, reading in readings.items() if "\ufffd" not in reading}
    if text not in readings.values():
        return None
    page = next(page for page, reading in readings.items() if reading == text)
    letters = sum(not letter.isascii() for letter in text)
    needed = 2 * FEWEST_LETTERS if page in LAST_COMMON_LEAD_BYTE else FEWEST_LETTERS
    if letters >= needed and _fits_best(page, sample, readings):
        return page, text.split(" ")[0]
    if re.fullmatch(r"([А-ЯЁ]?[а-яё]++[ -]?)+", sample.decode("cp1251", errors="replace")):
        return None  # Cyrillic words of an even length are valid in these pages too
    choices = ", ".join(f"{reading.split(' ')[0][:30]!r} in {page}" for page, reading in readings.items())
    raise UnreadableFileError(
        f"{name} is not UTF-8, and its encoding is unclear: it has {choices}. "
        "Name the right one with --encoding, or save the file as UTF-8."
    )


def _fits_best(page: str, sample: bytes, readings: dict[str, str]) -> bool:
    """Whether `page` is the narrowest of the overlapping pages whose common characters cover the text."""
    lead_bytes = [pair[0] for pair in re.findall(rb"[\x80-\xff].", sample)]
    fitting = [
        each
        for each, last in LAST_COMMON_LEAD_BYTE.items()
        if each in readings and sum(byte > last for byte in lead_bytes) <= len(lead_bytes) / 25
    ]
    return (
        page not in LAST_COMMON_LEAD_BYTE or fitting[:1] == [page] or (not fitting and len(lead_bytes) >= MANY_LETTERS)
    )
