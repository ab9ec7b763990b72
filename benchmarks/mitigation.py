"""A Greek round of best responses under mitigation, netting or a detailed mechanism, against a plain one."""

from harness import Ratio, seconds, show

import bidgame

ROUNDS, REPEATS = 12, 3
DESIGNS = {
    "plain": {},
    "conduct-impact": {"mitigation": "conduct-impact"},
    "pivotal": {"mitigation": "pivotal"},
    "capped": {"recovery": "capped"},
    "netting by period": {"netting": "period"},
}


def round_s(options: dict[str, str]) -> float:
    """Each round opens a new game with random offers, so that none is answered from memory."""
    games = [
        bidgame.BiddingGame("greece", start=start, **{"recovery": "bid"} | options) for start in range(1, ROUNDS + 1)
    ]
    return seconds(lambda: [game.step() for game in games]) / ROUNDS


def measure() -> list[Ratio]:
    in_turns = [[round_s(options) for options in DESIGNS.values()] for _ in range(REPEATS)]
    times_s = dict(zip(DESIGNS, map(min, zip(*in_turns, strict=True)), strict=True))
    plain_s = times_s.pop("plain")
    return [
        Ratio(
            f"A round under {name}, over a plain one",
            time_s / plain_s,
            at_most=4 if name == "conduct-impact" else None,
            detail=f"{1000 * time_s:.1f} ms against {1000 * plain_s:.1f} ms",
        )
        for name, time_s in times_s.items()
    ]


if __name__ == "__main__":
    show(measure())
