"""Which cases the fast engine can clear exactly."""

from ..case import Case


def fast_engine_obstacle(case: Case) -> str | None:
    """Say why the fast engine cannot take this case, or return None if it can."""
    return "the fast engine is not built yet"
