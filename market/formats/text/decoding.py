"""Decoding a file. A code page is guessed only if the words in the file rule out every other one."""

import codecs
import re
from pathlib import Path

from ...errors import InputError, notify
from ...faults import shown

MAX_FILE_BYTES = 128 * 2**20
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The letters beyond ASCII of the languages that each Windows code page serves.
LATIN_LETTERS = {
    "cp1252": "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž",
    "cp1250": "áâäăąçćčďđéëęěíîĺľłńňóôöőŕřśşšţťúüůűýźżžß",
    "cp1254": "âçğıİîöşûü",
    "cp1257": "āąäčēėęģīįķļņõöšūųüž",
}
# Other scripts: their vowels, and their other letters.
OTHER_LETTERS = {
    "cp1251": ("аеёиоуыэюяєії", "бвгджзйклмнпрстфхцчшщъьґўјљњ"),
    "cp1253": ("αεηιουωάέήίόύώϊϋ", "βγδζθκλμνξπρσςτφχψ"),
}
LEAST_VOWEL_SHARE = 0.3
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f\xa0€£°·–—‘’“”„«»…№]+")


def read_bytes(path: Path) -> bytes:
    if not path.is_file():
        raise InputError(f"{path} is not a file.")
    if (size := path.stat().st_size) > MAX_FILE_BYTES:
        raise InputError(f"{path} has {size / 2**20:,.0f} MB; the limit is {MAX_FILE_BYTES // 2**20} MB.")
    return path.read_bytes()


def unicode_text(data: bytes) -> str | None:
    """Decode what is marked as Unicode or is valid UTF-8, and return None for anything else."""
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError:
        return None


def decode(data: bytes, name: str, encoding: str | None) -> str:
    """Decode a file. `encoding` applies only if it is not Unicode, so one folder can have files of both kinds."""
    if not data.startswith(b"PK\x03\x04") and (text := unicode_text(data)) is not None and "\0" not in text:
        return text
    if b"\0" in data:
        raise InputError(f"{name} is not a text file, or is damaged. Save it again as UTF-8 text.")
    if encoding is None:
        return _decode_by_evidence(data, name)
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError(f"{name} is not in the encoding {encoding}. Name another, or save it as UTF-8.") from None
    except (LookupError, ValueError):
        raise InputError(f"Unknown encoding {shown(encoding)}. Examples are cp1252 and cp1253.") from None


def _decode_by_evidence(data: bytes, name: str) -> str:
    lines = data.splitlines()
    foreign = b"\n".join([line for line in lines if not line.isascii()][:1000])
    pages = [page for page in (*LATIN_LETTERS, *OTHER_LETTERS) if _reads_as_words(foreign, page)]
    readings = {data.decode(page, "replace"): page for page in reversed(pages)}
    number = next(number for number, line in enumerate(lines, 1) if not line.isascii())
    if len(readings) == 1 and "\ufffd" not in (text := next(iter(readings))):
        notify(f"{name} is not UTF-8. It is read as {pages[0]}, in which line {number} has {_sample(text)}.")
        return text
    choices = " or ".join(f"{_sample(text)} ({page})" for text, page in reversed(readings.items()))
    raise InputError(
        f"{name}, line {number}: the text is not UTF-8, and does not show which code page it is in"
        f"{': it could be ' + choices if choices else ''}. Save the file as UTF-8, or name its encoding: "
        f'--encoding {(pages or ["cp1252"])[0]}, or encoding = "{(pages or ["cp1252"])[0]}" in case.toml.'
    )


def _foreign_words(text: str) -> list[str]:
    return [word for word in _WORD.findall(text) if not word.isascii()]


def _sample(text: str) -> str:
    return shown(" ".join(list(dict.fromkeys(_foreign_words(text)))[:3]) or re.sub(r"[\x00-\x7f]", "", text)[:3])


def _reads_as_words(data: bytes, page: str) -> bool:
    words = _foreign_words(data.decode(page, "replace"))
    if not all(word.islower() or word.isupper() or word.istitle() for word in words):
        return False
    letters = "".join(words).replace("İ", "ı").lower()
    if page in LATIN_LETTERS:
        known = all(letter.isascii() or letter in LATIN_LETTERS[page] for letter in letters)
        return known and not any(len(word) > 2 and not re.search("[A-Za-z]", word) for word in words)
    vowels, others = OTHER_LETTERS[page]
    vowel_count = sum(letter in vowels for letter in letters)
    return set(letters) <= set(vowels + others) and vowel_count >= LEAST_VOWEL_SHARE * len(letters)
