import re
from types import SimpleNamespace

import pytest
from support.processes import wait_until

import bidgame
from bidgame.mechanisms.pricing.fixed import FixedPricing
from bidgame.runs import progress


@pytest.mark.parametrize(
    ("given", "line"),
    [
        ({"total": 10, "done": 4}, "5 of 10 games, up to 0:01:40 left"),
        ({"total": 10, "may_end_early": False}, "1 of 10 games, about 0:03:00 left"),
        ({"total": None}, "1 games in 0:00:20"),
    ],
)
def test_the_time_left_follows_from_the_steps_of_this_call(monkeypatch, capsys, given, line):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(progress, "time", clock)
    done = given.get("done", 0)
    display = progress.Progress("games", given["total"], may_end_early=given.get("may_end_early", True))
    with display.showing(done) as advance:
        clock.monotonic = lambda: 20
        advance()
        assert display.text() == line
    assert capsys.readouterr() == ("", "")


def test_a_long_first_round_has_its_folder_and_shows_each_response(small, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(progress, "LOG_SLOW_START_S", 0)
    monkeypatch.setattr(progress, "LOG_EVERY_S", 0.01)
    told, out = [], tmp_path / "out"

    class Slow(FixedPricing):
        def pricer(self, market):
            price = super().pricer(market)

            def slow_price(*arguments):
                assert (out / "manifest.json").exists()
                capsys.readouterr()
                wait_until(lambda: told.append(capsys.readouterr().err) or told[-1])
                return price(*arguments)

            return slow_price

    bidgame.run(small, pricing=Slow(), rounds=1, out=out, progress=True)
    assert re.search(r"0 of 1 rounds in 0:00:\d\d; now 2 of \d responses", "".join(told))
