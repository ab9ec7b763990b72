"""The phrases that explain an infeasible day."""

from collections.abc import Sequence

from ..case import Case

INFEASIBLE = "The market is infeasible"
MAX_NAMES = 6


def listing(names: Sequence[str]) -> str:
    """Return "A", "A and B", or "A, B, … and 4 more"."""
    shown = list(names) if len(names) <= MAX_NAMES else [*names[: MAX_NAMES - 1], f"{len(names) - MAX_NAMES + 1} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else shown[0]


def in_the_way(limits: Sequence[str]) -> str:
    return f" In the way: {'; '.join(limits)}." if limits else ""


def period_name(case: Case, t: int) -> str:
    if case.period_minutes == 60:
        return f"hour {t + 1}"
    return f"period {t + 1} (hour {t * case.period_minutes // 60 + 1})"


def mw(amount: float) -> str:
    """Give three decimals at most, but never round an amount to nothing."""
    return f"{round(amount, 3) or float(f'{amount:.1g}'):.12g} MW"
