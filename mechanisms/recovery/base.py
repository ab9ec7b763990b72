"""What a recovery mechanism is."""

from typing import Protocol

import numpy as np

from ...market.errors import InputError
from ...market.stack import Floats
from ..accounts import Accounts


class Recovery(Protocol):
    """Decides the side payment that follows the auction.

    Bidders maximise their profit after that payment, unless the mechanism has an attribute `anticipated` that is false.
    """

    def payment(self, accounts: Accounts) -> Floats:
        """Return the payment for every entry of the accounts, each from that entry alone."""


def checked_payment(recovery: Recovery, accounts: Accounts) -> Floats:
    """Ask a mechanism, which may be a user's own, for its payments."""
    name, shape = type(recovery).__name__, accounts.revenue.shape
    try:
        payment = np.array(recovery.payment(accounts.read_only()), float)
    except Exception as error:
        raise InputError(f"{name}.payment, given arrays, failed with {type(error).__name__}: {error}") from error
    if payment.shape not in (shape, ()):
        raise InputError(f"{name}.payment must return an array of the accounts' shape {shape}, not {payment.shape}.")
    if not np.isfinite(payment).all():
        raise InputError(f"{name}.payment returned a value that is not a finite number.")
    return payment if payment.shape else np.full(shape, payment)


def is_anticipated(recovery: Recovery) -> bool:
    return bool(getattr(recovery, "anticipated", True))


def payoff(recovery: Recovery, accounts: Accounts) -> Floats:
    """Return what a bidder maximises under this mechanism."""
    if is_anticipated(recovery):
        return accounts.market_profit + checked_payment(recovery, accounts)
    return accounts.market_profit
