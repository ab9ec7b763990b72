"""How `--help` groups the options, in order. The everyday ones join a command's own, at the top."""

from ...agents.levers import LEVERS
from ..options.game import CASE_OPTIONS, SCENARIO_OPTIONS

EVERYDAY = "Options"
PANELS = {
    EVERYDAY: ("recovery", "epsilon", "alpha", "pricing", "strategy", "rounds", "out", "overwrite", "as_json"),
    "More market rules": (
        *("price_cap", "mitigation", "netting", "disclose_offers"),
        *("recovery_option", "pricing_option", "mitigation_option"),
    ),
    "How players bid": ("strategic", "firms", "anticipated", "strategy_of", "strategy_option", "price_step"),
    "Levers beyond a markup": tuple(LEVERS),
    "How the game is played": ("update", "inertia", "start", "seed", "burn_in", "nash_rounds"),
    "Demand, scenarios and changes to the case": ("demand_scale", "set", "scenario", "sequence", *SCENARIO_OPTIONS),
    "Reading the case": tuple(name for name in CASE_OPTIONS if name not in ("strategic", *SCENARIO_OPTIONS)),
    "Solvers and workers": ("engine", "gap", "time_limit", "solver", "extend", "workers", "scheduler"),
}
PANEL_OF = {name: panel for panel, names in PANELS.items() for name in names}
