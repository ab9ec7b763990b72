"""What the package shows in an editor, in `help()` and in a notebook."""

import inspect
from dataclasses import replace

import pytest
from cases.small_games import PRICE_WAR
from support import keywords

import bidgame

CALLS = ["run", "sweep", "clear", "prices", "check", "equilibria", "invest", "app", "import_case", "load_case"]


def test_the_keywords_for_editors_are_those_declared():
    assert keywords.TARGET.read_text("utf-8") == keywords.source(), "run `make keywords`"


@pytest.mark.parametrize("name", [*CALLS, "BiddingGame"])
def test_a_call_shows_exactly_the_keywords_that_it_takes(name):
    call = getattr(bidgame, name)
    shown = inspect.signature(call).parameters
    assert all(parameter.kind != parameter.VAR_KEYWORD for parameter in shown.values())
    with pytest.raises(bidgame.InputError, match="The known ones are") as refusal:
        call("toy-day" if name == "invest" else "starter", nonsense=1)
    known = set(str(refusal.value).partition("The known ones are ")[2].rstrip(".").split(", "))
    function = call.__init__ if name == "BiddingGame" else call
    own = set(function.__code__.co_varnames[: function.__code__.co_argcount + function.__code__.co_kwonlyargcount])
    assert set(shown) - own == known - own - ({"seed"} if name == "BiddingGame" else set())
    assert all(f"\n    {option}: " in function.__doc__ for option in known - own)


def test_a_signature_has_types_and_defaults():
    assert "rounds: int | None = 1000" in str(inspect.signature(bidgame.run))


@pytest.mark.parametrize(
    "call",
    [
        bidgame.run,
        bidgame.clear,
        bidgame.check,
        lambda case: bidgame.prices(case, pricing="fixed,ip"),
        lambda case: bidgame.sweep(case, recovery="none,bid", workers=1),
        lambda case: bidgame.equilibria(case, starts=1),
    ],
)
def test_a_result_is_one_line_and_a_table_in_which_text_stays_text(call):
    units = [replace(unit, name=f"<i>{unit.name}") for unit in PRICE_WAR.units]
    result = call(replace(PRICE_WAR, name="<b>x", currency="<u>", units=units))
    assert "<b>x" in repr(result) and len(repr(result)) < 160
    page = result._repr_html_()
    assert "&lt;b&gt;x" in page and "<table" in page
    assert not any(tag in page for tag in ("<b>", "<i>", "<u>"))


def test_an_approximate_result_says_so_wherever_it_is_shown():
    result = replace(bidgame.run(PRICE_WAR, rounds=1), gap=0.01)
    assert "approximate" in repr(result) and "approximate" in result._repr_html_()
