"""The public test systems, from the folder that `BIDGAME_DATA` names, and a cold MILP on them."""

import os
import warnings
from pathlib import Path

from harness import Unavailable, seconds

import bidgame
from bidgame.market.lp.highs import load
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers


def public_path(name: str) -> Path:
    path = Path(os.environ.get("BIDGAME_DATA", Path(__file__).parents[2] / "shared" / "data")) / name
    if not path.exists():
        raise Unavailable(f"it needs {name} in the folder that BIDGAME_DATA names")
    return path


def public_case(name: str, **options: object) -> bidgame.Case:
    with warnings.catch_warnings(action="ignore", category=bidgame.BidgameWarning):  # that slacks are left out
        return bidgame.load_case(public_path(name), **options)


def cold_milp_s(case: bidgame.Case, offers: Offers, gap: float) -> float:
    """Return the solve time alone of HiGHS, as it comes but on one thread, on the tight model."""
    program = Program(case)
    problem = program.tight_problem
    return seconds(load(problem, program.cost(offers, nudged=True), problem.integer, mip_rel_gap=gap).run)
