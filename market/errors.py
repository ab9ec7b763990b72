"""What can go wrong, by who can put it right."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class BidgameError(Exception):
    """A failure whose message is written for the user."""


class InputError(BidgameError, ValueError):
    """A wrong call or bad input. The command line exits with 2."""


class NoResultError(BidgameError, RuntimeError):
    """Valid input that has no answer. The command line exits with 1."""


class InfeasibleError(NoResultError):
    """No schedule meets demand and reserve within the units' limits."""


class SolverLimitError(NoResultError):
    """A solver stopped before it had a usable answer."""


class BidgameWarning(UserWarning):
    """A notice of something that was dropped or assumed, written for the user."""


def notify(message: str) -> None:
    warnings.warn(message, BidgameWarning, stacklevel=2)


def check_not_negative(name: str, value: float) -> None:
    if not 0 <= value < math.inf:
        raise InputError(f"{name} must be a number of 0 or more, not {value:g}.")


@contextmanager
def blaming(culprit: str) -> Iterator[None]:
    """Turn a failure of a user's own code into an error that names it."""
    try:
        yield
    except (BidgameError, OSError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{culprit} failed with {type(error).__name__}: {error}") from error
