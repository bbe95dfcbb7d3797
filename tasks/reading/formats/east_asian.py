"""Recognises Chinese, Japanese and Korean code pages. A few place names are little to go by, so two libraries do."""

import re

from tasks.errors import UnreadableFileError

PAGES = ("gb18030", "euc_jp", "cp949", "cp950", "cp932")
# Three of them use the same bytes, but their everyday letters end at different first bytes.
LAST_EVERYDAY = {"cp949": 0xC8, "euc_jp": 0xCF, "gb18030": 0xD7}
FEWEST_LETTERS = 5  # for the libraries to be trusted where they agree; twice that among those three
ENOUGH_LETTERS = 16  # for chardet's to be trusted where the other library only finds it plausible
_WORD_BEYOND_ASCII = re.compile(rb'(?<![^\r\n,;\t" ])[^\r\n,;\t" \x80-\xff]*+[\x80-\xff][^\r\n,;\t" ]*')


def east_asian_page(content: bytes, name: str) -> tuple[str, str] | None:
    """The code page and one word in it. None for text that is evidently in none of them."""
    sample = b" ".join(list(dict.fromkeys(_WORD_BEYOND_ASCII.findall(content[: 1 << 20])))[:2000])
    if sum(byte > 127 for byte in sample) < max(4, len(sample) / 3):
        return None
    import chardet
    import charset_normalizer

    guess = chardet.detect(sample)["encoding"]
    text = sample.decode(guess or "ascii", errors="replace")
    readings = {page: sample.decode(page, errors="replace") for page in PAGES}
    readings = {page: reading for page, reading in readings.items() if "\ufffd" not in reading}
    if text not in readings.values():
        return None
    page = next(page for page, reading in readings.items() if reading == text)
    plausible = [str(match) for match in charset_normalizer.from_bytes(sample, cp_isolation=list(PAGES))]
    letters = sum(not letter.isascii() for letter in text)
    is_agreed = plausible[:1] == [text] and letters >= FEWEST_LETTERS * (1 + (page in LAST_EVERYDAY))
    if (is_agreed or (text in plausible and letters >= ENOUGH_LETTERS)) and _fits_best(page, sample, readings):
        return page, text.split(" ")[0]
    if re.fullmatch(r"([А-ЯЁ]?[а-яё]++[ -]?)+", sample.decode("cp1251", errors="replace")):
        return None  # Cyrillic words of an even length are valid in these pages too
    choices = ", ".join(f"{reading.split(' ')[0][:30]!r} in {page}" for page, reading in readings.items())
    raise UnreadableFileError(
        f"{name} is not UTF-8, and its encoding is unclear: it has {choices}. "
        "Name the right one with --encoding, or save the file as UTF-8."
    )


def _fits_best(page: str, sample: bytes, readings: dict[str, str]) -> bool:
    """Text that keeps to the everyday letters of a narrower page is hardly in a wider one."""
    firsts = [pair[0] for pair in re.findall(rb"[\x80-\xff].", sample)]
    fitting = [
        each
        for each, last in LAST_EVERYDAY.items()
        if each in readings and sum(byte > last for byte in firsts) <= len(firsts) / 25
    ]
    return page not in LAST_EVERYDAY or fitting[:1] == [page] or (not fitting and len(firsts) >= 2 * ENOUGH_LETTERS)
