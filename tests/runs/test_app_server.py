"""What the app plays and says, and whom it answers. No browser is needed."""

import http.client
import io
import json
import shlex
import socket
import threading
import zipfile

import pytest

import bidgame
from bidgame.runs.pages.app import downloads
from bidgame.runs.pages.app.command import command_of
from bidgame.runs.pages.app.comparison import Comparison
from bidgame.runs.pages.app.explanations import CASES
from bidgame.runs.pages.app.launch import Launch
from bidgame.runs.pages.app.server import Server
from bidgame.runs.pages.app.views import VIEWS, view_of
from bidgame.runs.pages.app.workbench import Workbench
from bidgame.runs.terms import RULES


class Bench(Workbench):
    """The test's own thread is the engine's."""

    def ask(self, job):
        return job()

    def played(self, **choices):
        live = self.add(self.launch.opening | choices)
        while not live.is_over:
            live.step()
        return live


def words_of(bench, view, **asked):
    return " ".join(block.get("text", "") for block in view_of(bench, {"view": view, "game": "1", **asked})["blocks"])


def test_every_built_in_case_and_rule_has_its_line():
    menus = {
        menu["name"]: {option["value"] for option in menu["options"]} for menu in Launch("greece", {}).form()["menus"]
    }
    assert menus == {name: set(lines) for name, lines in {"case": CASES, **RULES}.items() if name in menus}


def test_a_unit_tells_what_it_expected_from_what_it_earned():
    bench = Bench(Launch("greece", {"recovery": "regulated", "rounds": 4}))
    settlements = bench.played().result.settlements.set_index(["round", "unit"])
    words = words_of(bench, "unit", unit="U8", round="3")
    assert round(settlements.loc[(3, "U8"), "profit"]) == 1200
    assert "Against round 2's offers, U8 expected 31,940 EUR" in words and "in round 3, it got 1,200 EUR" in words


@pytest.mark.parametrize(
    "choices",
    [
        {"recovery": "regulated", "recovery_option.epsilon": "2.123456789", "mitigation": "pivotal"},
        {"recovery": "cost", "recovery_option.anticipated": "true", "set": "base.cost_per_mwh=21\n*.start_cost=90"},
        {"demand_noise": "0.05", "draws": "2", "recovery": "bid", "update": "sequential"},
        {"demand_noise": "0.05", "draws": "2", "sequence": "true", "inertia": "0.5", "start": "1"},
        {"blocks": "hourly", "withhold": "0.2", "min_markup": "-2", "rounds": "2"},
        {"pricing": "pay-as-bid", "strategy": "fixed-markup", "strategy_option.markup": "3"},
        {"case": "pjm5", "engine": "milp", "price_step": "30", "rounds": "2"},
    ],
)
def test_every_view_shows_a_game_that_its_command_repeats(small, cli, tmp_path, choices):
    bench = Bench(Launch(small, {"rounds": 3}))
    live = bench.add(bench.launch.opening | choices)
    while not live.is_over:
        live.step()
        assert all(view_of(bench, {"view": view, "game": "1"})["blocks"] for view in VIEWS)
    for part in view_of(bench, {"view": "unit", "game": "1"})["pickers"].get("part", {"choices": []})["choices"]:
        assert "Why this offer" in words_of(bench, "unit", part=part)
    done = cli(*shlex.split(command_of(live.setting))[1:], "--workers", 1, "--out", tmp_path / "again", "--json")
    assert json.loads(done.out) | {"folder": None} == live.result.summary


def test_a_game_that_is_ended_early_is_the_game_of_that_many_rounds(small):
    bench = Bench(Launch(small, {"strategy": "q-learning"}))
    live = bench.add(bench.launch.opening)
    for _ in range(5):
        live.step()
    live.cut_short()
    live.step()
    assert command_of(live.setting).endswith("--rounds 6")
    assert live.result.summary == bidgame.run(small, strategy="q-learning", rounds=6).summary


def test_a_rule_gets_the_values_that_run_would_give_it(small):
    class Fee:
        def __init__(self, times=1, label=None, most=float("inf")):
            self.fee = len(label * times)

        def payment(self, accounts):
            return self.fee

    bench = Bench(Launch(small, {"recovery": Fee, "recovery_option": {"label": "ab"}, "rounds": 1}))
    assert bench.played(**{"recovery_option.times": "3", "recovery_option.most": "inf"}).game.recovery.fee == 6
    with pytest.raises(bidgame.InputError, match="Unknown choice"):
        bench.played(**{"recovery_option.label": "file.csv"})


def test_a_limit_that_stops_the_opening_round_is_shown_on_the_page():
    options = {"pricing": "convex-hull", "pricing_option": {"max_iterations": 1}, "engine": "milp"}
    bench = Bench(Launch("hua-baldick-2", options))
    bench.open()
    (game,) = bench.state()
    assert game["state"] == "failed" and game["error"].startswith("Error: Convex hull pricing stopped")
    assert words_of(bench, "unit") == "No round has been played."


def test_a_removed_game_gives_up_the_round_under_way(small):
    bench = Bench(Launch(small, {}))
    bench.remove(live := bench.add(bench.launch.opening))
    with pytest.raises(bidgame.BidgameError, match="removed"):
        live.step()
    assert bench.state() == []


@pytest.mark.parametrize("recovery", ["none", "variable-cost"])
def test_every_view_compares_with_the_truthful_market_in_which_losses_are_refunded(small, recovery):
    paid = bidgame.clear(small, recovery="cost").consumer_payment
    assert paid != bidgame.clear(small, recovery=recovery).consumer_payment
    bench = Bench(Launch(small, {"recovery": recovery, "start": 1, "rounds": 2}))
    live = bench.add(bench.launch.opening)
    while not live.is_over:
        live.step()
        for view in ("result", "round"):
            blocks = view_of(bench, {"view": view, "game": "1"})["blocks"]
            figures = next(block for block in blocks if "Truthful market" in block.get("headers", ()))
            assert figures["rows"][0][::2] == ("Consumer payment (EUR)", f"{paid:,.0f}")
    assert Comparison([live]).frame["truthful_consumer_payment"][0] == pytest.approx(paid)


def test_one_game_downloads_as_figures_and_a_report(small, monkeypatch):
    monkeypatch.setattr(downloads, "usual_charts", lambda charts: {"profits": charts["profits"]})  # one is enough
    bench = Bench(Launch(small, {"rounds": 2}))
    with pytest.raises(bidgame.InputError, match="has not ended"):
        downloads.tables([bench.add(bench.launch.opening)])
    live = bench.played()
    assert zipfile.ZipFile(io.BytesIO(downloads.figures([live])[1])).namelist() == [
        "commands.txt",
        "game-2/profits.png",
    ]
    assert command_of(live.setting) in downloads.report([live])[1].decode()


def test_the_page_names_no_file_and_runs_none(small, tmp_path):
    rule = "def Flat(fee=7):\n    return type('Rule', (), {'payment': lambda self, accounts: fee})()\n"
    (own := tmp_path / "own.py").write_text(rule)
    bench = Bench(Launch("starter", {"recovery": f"{own}:Flat", "rounds": 1}))
    own.write_text("raise SystemExit('It was run again.')")
    assert set(bench.played(**{"recovery_option.fee": "9"}).result.settlements["recovery_payment"]) == {9}
    for choice in ("case", "pricing", "strategy", "strategy_of", "extend", "solver", "pricing_option.base"):
        with pytest.raises(bidgame.InputError, match="Unknown"):
            bench.played(**{choice: str(small) if choice == "case" else f"{own}:Flat"})


def test_the_app_answers_only_its_own_page(small):
    with Server(socket.create_server(("127.0.0.1", 0)), Bench(Launch(small, {}))) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        for method, path, headers, status in [
            ("GET", "/", {}, 200),
            ("GET", "/", {"Host": "elsewhere.invalid"}, 403),
            ("POST", "/games", {"Origin": "http://elsewhere.invalid"}, 403),
            ("GET", "/games", {"Sec-Fetch-Site": "cross-site"}, 403),
            ("GET", "/../server.py", {}, 404),
            ("GET", "/view?view=result&game=7", {}, 400),
            ("POST", "/games", {}, 400),
        ]:
            connection = http.client.HTTPConnection(*server.socket.getsockname(), timeout=60)
            connection.request(method, path, headers=headers)
            with connection.getresponse() as response:
                assert response.status == status, path
            connection.close()
        server.shutdown()


def test_the_app_refuses_a_wrong_call_before_it_serves(cli, small):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for flags, status, words in [
            (["--port", taken.getsockname()[1]], 2, "--port 0"),
            (["--port", 70000], 2, "65535"),
            (["--port", 0, "--epsilon", 3], 2, "does not apply"),
            (["--port", 0, "--recovery", "regulatd"], 2, "Did you mean 'regulated'"),
            (["--port", 0, "--demand-scale", 9], 1, "infeasible"),
        ]:
            done = cli("app", small, "--no-browser", *flags)
            assert done.status == status and words in done.err
