"""How a Greek game's time grows at ten times the rounds, grid prices and periods."""

from dataclasses import replace

from harness import Ratio, seconds, show

import bidgame

ROUNDS = 20


def game_seconds(case: bidgame.Case, rounds: int = ROUNDS) -> float:
    def play() -> None:
        assert bidgame.run(case, rounds=rounds).rounds_played == rounds

    return min(seconds(play) for _ in range(2))


def measure() -> list[Ratio]:
    greece = bidgame.load_case("greece")
    base_s = game_seconds(greece)
    larger = {
        "rounds": game_seconds(greece, 10 * ROUNDS),
        "grid prices": game_seconds(replace(greece, price_step=0.1)),
        "periods": game_seconds(replace(greece, demand_mw=greece.demand_mw * 10, reserve_mw=greece.reserve_mw * 10)),
    }
    return [
        Ratio(f"Ten times the {name}: times as long", time_s / base_s, detail=f"{time_s:.2f} s against {base_s:.2f} s")
        for name, time_s in larger.items()
    ]


if __name__ == "__main__":
    show(measure())
