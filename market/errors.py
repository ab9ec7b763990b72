"""What can go wrong, by who can put it right."""

import warnings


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
