"""The page of `bidgame app`.

It uses Mesa's controls but not its `SolaraViz`, which in Mesa 3.3 needs a widget that ipyvuetify 3 no longer has.
"""

# mypy: disable-error-code="untyped-decorator"

import math
from collections.abc import Callable
from importlib import resources
from typing import Any

import solara
from mesa.visualization.solara_viz import ModelController
from mesa.visualization.utils import update_counter

from ..labels import with_unit
from ..options.game import GameOptions
from ..options.rules import rule_name
from ..sweeps.words import OPTION_LABELS
from .live_game import LiveGame, Setup, adjustable

VIEWS = {
    "Offers": "trajectories",
    "Surplus": "rounds",
    "Dispatch": "dispatch",
    "Profits": "profits",
    "Why this offer": "curves",
}
STYLE = (resources.files(__package__) / "app.css").read_text("utf-8")
SLIDER_STEPS = 30
PACE = {  # Mesa's controls take these only as reactive values
    "play_interval": solara.reactive(200),
    "render_interval": solara.reactive(1),
    "use_threads": solara.reactive(False),
}

served: Setup | None = None  # Solara imports this module by name, so the server leaves the setup here


@solara.component
def Page() -> None:
    if served is not None:
        GamePage(served)


@solara.component
def GamePage(setup: Setup) -> None:
    mechanism = solara.use_reactive(rule_name(setup.options, "recovery"))
    parameters = solara.use_reactive({})
    view = solara.use_reactive(next(iter(VIEWS)))
    options = setup.options_for(mechanism.value, parameters.value)
    live = solara.use_memo(lambda: solara.reactive(LiveGame(setup, options)), [options])
    solara.use_effect(lambda: lambda: live.value.stop(), [live])  # a game that was left would play on unseen

    solara.Title(f"bidgame: {setup.case.name}")
    solara.Style(STYLE)
    with solara.Div(classes=["page"]):
        with solara.Column(classes=["controls"], gap="14px"):
            solara.Text(f"bidgame: {setup.case.name}", classes=["heading"])
            solara.Select("Recovery mechanism", value=mechanism, values=setup.mechanisms)
            for name, step in {"epsilon": setup.outlook.first.case.price_step, "alpha": 0.01}.items():
                _slider(
                    setup, options, name, step, lambda name, value: parameters.set(parameters.value | {name: value})
                )
            controls = ModelController(live, model_parameters={"setup": setup, "options": options}, **PACE)
            controls.key(f"controls of {id(live)}")  # they remember whether their game has ended
            solara.Text("Step plays one round, and ▶ plays on until the offers repeat. A change starts a new game.")
        with solara.Column(classes=["game"]):
            solara.ToggleButtonsSingle(value=view, values=list(VIEWS), dense=True)
            GameView(live.value, VIEWS[view.value])


@solara.component
def Layout(children: list[Any]) -> None:
    """Solara's own layout lays its sidebar over the page under ipyvuetify 3."""
    solara.Div(children=children)


def _slider(
    setup: Setup, options: GameOptions, name: str, step: float, on_change: Callable[[str, float], None]
) -> None:
    if (value := adjustable(options, name)) is None:
        return
    top = step * max(SLIDER_STEPS, math.ceil((adjustable(setup.options, name) or value) / step))
    solara.Text(f"{with_unit(*OPTION_LABELS[name], setup.case.currency)}: {value:g}")
    solara.SliderFloat(
        "", value, 0, top, step, on_value=lambda moved: on_change(name, round(moved, 9)), thumb_label=False
    ).key(name)


@solara.component
def GameView(live: LiveGame, figure: str) -> None:
    update_counter.get()  # Mesa's controls raise it after each step
    status, picture = live.view(figure)
    solara.Text(status, classes=["heading", "status"])
    if live.error:
        solara.Error(live.error)
    if picture:
        solara.Image(picture)
    elif not live.error:
        solara.Text("Play a round to see this.")
