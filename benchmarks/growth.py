"""How a Greek game's time grows at ten times the rounds, grid prices and periods, and that of one clearing."""

from dataclasses import replace

from harness import Ratio, seconds, show

import bidgame

ROUNDS = 20


def game_seconds(case: bidgame.Case, rounds: int = ROUNDS) -> float:
    def play() -> None:
        assert bidgame.run(case, rounds=rounds).rounds_played == rounds

    return min(seconds(play) for _ in range(2))


def clearing_seconds(greece: bidgame.Case, days: int) -> float:
    """Time all that `bidgame clear` reports, price ranges included."""
    case = replace(greece, demand_mw=greece.demand_mw * days, reserve_mw=greece.reserve_mw * days)
    return seconds(lambda: bidgame.clear(case).summary)


def measure() -> list[Ratio]:
    greece = bidgame.load_case("greece")
    base_s = game_seconds(greece)
    larger = {
        "rounds": game_seconds(greece, 10 * ROUNDS),
        "grid prices": game_seconds(replace(greece, price_step=0.1)),
        "periods": game_seconds(replace(greece, demand_mw=greece.demand_mw * 10, reserve_mw=greece.reserve_mw * 10)),
    }
    times_s = {name: (time_s, base_s) for name, time_s in larger.items()}
    _, short_s, long_s = (clearing_seconds(greece, days) for days in (1, 3, 30))  # the first loads the solvers
    times_s["periods of one clearing"] = long_s, short_s
    return [
        Ratio(
            f"Ten times the {name}: times as long", more / less, at_most=20, detail=f"{more:.2f} s against {less:.2f} s"
        )
        for name, (more, less) in times_s.items()
    ]


if __name__ == "__main__":
    show(measure())
