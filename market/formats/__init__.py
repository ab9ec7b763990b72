"""Cases as files."""

from .options import ImportOptions
from .sources import builtin_cases, load_case, write_case
from .text import guard_text, unguard_text

__all__ = ["ImportOptions", "builtin_cases", "guard_text", "load_case", "unguard_text", "write_case"]
