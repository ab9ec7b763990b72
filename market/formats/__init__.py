"""Cases as files."""

from .native.writing import write_case
from .options import ImportOptions
from .sources import builtin_cases, builtin_folder, load_case, name_of
from .text.guarding import guard_text, unguard_text

__all__ = [
    "ImportOptions",
    "builtin_cases",
    "builtin_folder",
    "guard_text",
    "load_case",
    "name_of",
    "unguard_text",
    "write_case",
]
