"""What a recovery mechanism is."""

from typing import Any, Protocol

import numpy as np

from ...market.errors import InputError
from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE
from ..accounts import Accounts, SettledAccounts
from ..ledger import DetailedAccounts, Ledger, Stretches


class Recovery(Protocol):
    """Decides the side payment that follows the auction.

    Bidders maximise their profit after that payment, unless the mechanism has an attribute `anticipated` that is false.
    If it has an attribute `detailed` that is true, it gets `DetailedAccounts`.
    """

    def payment(self, accounts: Any) -> Floats:
        """Return the payment for every entry of the accounts, each from that entry alone."""


def unpaid_part(owed: Floats, revenue: Floats) -> Floats:
    """Return what the revenue leaves unpaid, or 0 if that is within the money tolerance."""
    unpaid = owed - revenue
    return np.where(unpaid > MONEY_TOLERANCE, unpaid, 0.0)


def checked_payment(recovery: Recovery, accounts: Accounts) -> Floats:
    """Ask a mechanism for its payments. Unless it is built in, it cannot write to its input, and they are checked."""
    if isinstance(accounts, SettledAccounts):
        return accounts.recovery_payment
    name, shape = type(recovery).__name__, accounts.revenue.shape
    if is_detailed(recovery) and not isinstance(accounts, DetailedAccounts):
        raise InputError(f"{name} needs the detailed accounts of an auction, and this command has only totals.")
    if type(recovery).__module__.startswith(f"{__package__}."):
        return recovery.payment(accounts)
    try:
        payment = np.array(recovery.payment(accounts.read_only()), float)
    except InputError:
        raise
    except Exception as error:
        wants_detail = isinstance(error, AttributeError) and hasattr(DetailedAccounts, error.name or "")
        hint = ". For that, set detailed = True in its class." if wants_detail else ""
        raise InputError(f"{name}.payment, given arrays, failed with {type(error).__name__}: {error}{hint}") from error
    if payment.shape not in (shape, ()):
        raise InputError(f"{name}.payment must return an array of the accounts' shape {shape}, not {payment.shape}.")
    if not np.isfinite(payment).all():
        raise InputError(f"{name}.payment returned a value that is not a finite number.")
    return payment if payment.shape else np.full(shape, payment)


def netted_payment(recovery: Recovery, netting: str, accounts: Accounts, ledger: Ledger) -> Floats:
    """Settle each stretch of the horizon on its own, and add up the payments."""
    stretches = None if netting == "horizon" else Stretches(ledger, netting)
    if stretches:
        accounts = stretches.accounts(accounts, ledger)
    if is_detailed(recovery):
        accounts = DetailedAccounts(**vars(accounts.read_only()), ledger=ledger, stretches=stretches)
    payment = checked_payment(recovery, accounts)
    return np.asarray((payment * stretches.real).sum(axis=0)) if stretches else payment


def is_detailed(recovery: Recovery) -> bool:
    return bool(getattr(recovery, "detailed", False))


def is_anticipated(recovery: Recovery) -> bool:
    return bool(getattr(recovery, "anticipated", True))


def payoff(recovery: Recovery, accounts: Accounts) -> Floats:
    """Return what a bidder maximises under this mechanism."""
    if is_anticipated(recovery):
        return accounts.market_profit + checked_payment(recovery, accounts)
    return accounts.market_profit
