"""One form for names that look alike, so that they match across files and systems."""

import unicodedata

_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u202f"), " ")


def tidy(text: str) -> str:
    """Join accents to their letters, which macOS keeps apart, and make no-break spaces plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_SPACES)
