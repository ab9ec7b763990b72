"""The rounds of an unfinished game, a line each, from which it can go on."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...agents.game import BiddingGame, Round
from ...market.offers import Offers
from ..tables import round_notes
from .files import naming, write_result

JOURNAL = "journal.jsonl"


def start_journal(folder: Path, game: BiddingGame) -> None:
    write_result(folder, JOURNAL, "".join(_line(played) for played in game.history))


def append_round(folder: Path, played: Round) -> None:
    with naming(folder / JOURNAL), (folder / JOURNAL).open("a", encoding="utf-8") as journal:
        journal.write(_line(played))


def replay_journal(folder: Path, game: BiddingGame) -> None:
    """Bring a new game to the last whole line. The rounds keep the gaps that were reached when they were played."""
    offers: list[Offers] = []
    notes = []
    for line in (folder / JOURNAL).read_bytes().splitlines() if (folder / JOURNAL).exists() else []:
        try:
            entry = json.loads(line)
            arrays = {name: np.array(values, float) for name, values in entry["offers"].items()}
            if entry["round"] != len(offers) + 1 or any(a.shape != (len(game.case.units),) for a in arrays.values()):
                break
            notes.append(dict(entry["notes"]))
            offers.append(Offers(**arrays))
        except (ValueError, KeyError, TypeError, AttributeError):
            break
    game.replay(offers)
    game.history[:] = [replace(played, **noted) for played, noted in zip(game.history, notes, strict=False)]


def _line(played: Round) -> str:
    offers = {name: values.tolist() for name, values in vars(played.settlement.day.offers).items()}
    return json.dumps({"round": played.number, "offers": offers, "notes": round_notes(played)}) + "\n"
