"""Cases as files.

`sources.py` finds a case and its format. `native/` reads and writes bidgame's own format, and `importers/` reads those
of other tools. Both build on `tables/`, which turns a CSV file or a sheet into typed rows, and on `text/`. A reader
collects its faults in a `Report` (`problems.py`), so that the user sees them all at once.
"""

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
