"""Ten rounds of the pool engine on RTS-GMLC (73 thermal units, 48 hours), against cold clearings."""

import tempfile
from dataclasses import replace
from pathlib import Path

from harness import Ratio, run_bidgame, show
from public_cases import cold_milp_s, public_case

import bidgame
from bidgame.market.formats import write_case
from bidgame.market.milp.engine import POOL_DAY_GAP
from bidgame.market.offers import Offers

BASELINE_GAP, ROUNDS, MARKUPS = 1e-4, 10, 50


def measure() -> list[Ratio]:
    case = public_case("pglib-uc/rts_gmlc/2020-07-06.json", strategic="largest:8")
    # One cap serves all, so every unit has at least this many markups.
    case = replace(case, price_cap=max(unit.top_cost_per_mwh for unit in case.units if unit.strategic) + MARKUPS - 1)
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "case"), Path(folder, "run")
        write_case(case, source)
        game = run_bidgame("run", str(source), "--engine", "pool", "--rounds", str(ROUNDS), "--out", str(out))
        result = bidgame.load_run(out)
        rounds = [offers for _, offers in result.offers.groupby("round")]
    sampled = [Offers.by_name(case, dict(zip(one.unit, one.offer, strict=True))) for one in rounds[1::3]]
    same_s = sum(cold_milp_s(case, offers, POOL_DAY_GAP) for offers in sampled) / len(sampled)
    cold_s = cold_milp_s(case, Offers.truthful(case), BASELINE_GAP)
    game_s = game.wall_s * ROUNDS / result.rounds_played
    detail = f"{result.rounds_played} rounds in {game.wall_s:.0f} s; a clearing {cold_s:.0f} s; gap {result.gap:.1e}"
    return [
        Ratio("Ten pool rounds on RTS-GMLC, in cold clearings", game_s / cold_s, at_most=40, detail=detail),
        Ratio("  of its own offers, at its own gap", game_s / same_s, at_most=40, detail=f"{same_s:.0f} s"),
        Ratio("  peak MB of one process", game.peak_mb),
    ]


if __name__ == "__main__":
    show(measure())
