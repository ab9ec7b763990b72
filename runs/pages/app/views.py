"""Find the view that the page asks for."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

from ....agents.stage import Profile
from ...options.parsing import parse_count, refuse_unknown
from .blocks import Block, note
from .comparison import comparison_view
from .game_views import result_view, rounds_view
from .live_game import Snapshot
from .offer_curves import OfferCurve, OfferCurves
from .round_view import round_view
from .unit_view import unit_view
from .workbench import Workbench

VIEWS = ("result", "rounds", "round", "unit", "compare")
curves_of = lru_cache(1)(OfferCurves)  # of the game that was last looked at


def view_of(bench: Workbench, asked: Mapping[str, str]) -> dict[str, Any]:
    """Return the blocks of a view, and the choices for its pickers.

    The page may have shown another game before. If it asks for a round, unit or scenario that this game lacks, it gets
    one that the game has.
    """
    pickers: dict[str, dict[str, Any]] = {}

    def pick(name: str, choices: Sequence[str], usual: int = 0) -> int:
        position = choices.index(asked[name]) if asked.get(name) in choices else usual
        if len(choices) > 1:
            pickers[name] = {"choices": choices, "value": choices[position]}
        return position

    def showing(blocks: list[Block]) -> dict[str, Any]:
        return {"blocks": [block for block in blocks if block.get("text") != ""], "pickers": pickers}

    refuse_unknown("view", [view := asked.get("view", "")], VIEWS)
    if view == "compare":
        return showing(comparison_view(bench.games))
    live = bench.game(parse_count("game", asked.get("game")))
    game = Snapshot(live)
    if not game.rounds:
        return showing([note("No round has been played.")])
    if view in ("result", "rounds"):
        return showing(result_view(game) if view == "result" else rounds_view(game))

    last = len(game.rounds)
    played = game.rounds[min(parse_count("round", asked.get("round", last), least=1), last) - 1]
    if view == "round":
        shares = [part.share for part in played.parts]
        scenario = pick("scenario", [str(part.scenario) for part in played.parts], shares.index(max(shares)))
        return showing(round_view(game, played, scenario))

    strategic = [unit.strategic for unit in game.case.units]
    unit = pick("unit", list(game.case.unit_names), strategic.index(any(strategic)))
    menus = game.game.stage.menus
    generators = [generator for generator in game.game.generators if unit in menus[generator.position].units]
    part = pick("part", [menus[generator.position].part.replace("_", " ") for generator in generators])

    def find_curve(number: int, position: int, profile: Profile) -> OfferCurve:
        return bench.ask(lambda: curves_of(live).against(number, position, profile))

    follows_play = live.is_in_play and "round" not in asked  # curves of every passing round would slow it
    generator = generators[part] if generators else None
    return showing(unit_view(game, played, unit, generator, None if follows_play else find_curve))
