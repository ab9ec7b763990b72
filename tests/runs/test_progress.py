from types import SimpleNamespace

import pytest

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
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=iter([0, 20]).__next__))
    with progress.progress_bar("games", **given) as advance:
        advance()
    assert capsys.readouterr() == ("", line + "\n")
