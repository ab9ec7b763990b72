"""Users' text in CSV cells, written so that spreadsheets and pandas keep it as text."""

import re

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_FORMULA = r"\s*[=+\-@＝＋－＠].*|[\t\r].*"
_SPECIAL_WORD = r"n/?a|nan|null|none|<na>|#n/?a.*|#\w+(/0)?[!?]|true|false|inf(inity)?"
_NUMBER_OR_DATE = rf"[$€£(]?[.,]?\d[\d.,:/\- ]*(e[+-]?\d+|[%)]|[ap]m)?|{_MONTH}[ \-/]?\d+|\d+[ \-/]?{_MONTH}"
_AT_RISK = re.compile(rf"{_FORMULA}|{_SPECIAL_WORD}|{_NUMBER_OR_DATE}", re.IGNORECASE | re.DOTALL)
_SHOWN_UNCHANGED = re.compile(r"0|[1-9][0-9]{0,10}")


def guard_text(text: str) -> str:
    """Put an apostrophe before text that would be run as a formula, or changed into a number, a date or a blank."""
    return "'" + text if _is_at_risk(text) else text


def unguard_text(cell: str) -> str:
    """Undo `guard_text`. An apostrophe that guards nothing, as in `'t Zandt`, is part of the text."""
    return cell[1:] if cell.startswith("'") and _is_at_risk(cell) else cell


def _is_at_risk(text: str) -> bool:
    bare = text.lstrip("'")
    return bool(_AT_RISK.fullmatch(bare)) and not _SHOWN_UNCHANGED.fullmatch(bare)
