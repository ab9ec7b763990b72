"""One line about each built-in case and rule, for a user who is new to it."""

from typing import Any

from ...terms import RULES

CASES = {
    "greece": "Ten units on one day in Greece, from the study that bidgame reproduces.",
    "greece-ramped": "The Greek day with made-up limits on how fast units can change their output.",
    "starter": "Five made-up units, three of them strategic. A quick game to begin with.",
    "hydro-thermal": "A made-up day with cost steps, ramps, wind and a lake.",
    "utility-winter": "A made-up system on a winter day: four firms, wind, solar and a battery.",
    "utility-summer": "The made-up utility system on a summer day.",
    "utility-windy": "The made-up utility system on a windy day.",
    "utility-pocket": "The utility's winter day on four buses. A city cannot import all that it needs.",
    "utility-year": "365 days of the utility system. Under Scenarios, choose how many to sample.",
    "pjm5": "One hour on five buses, where full lines give the buses different prices.",
    "scarf": "Scarf's classic hour, in which no single price supports the best schedule.",
    "hogan-ring": "Scarf's example with a third kind of plant.",
    "gribik-hogan-pope": "A textbook hour with two units of two steps each.",
    "hua-baldick-1": "A textbook hour with a cheap block that is too large for the demand.",
    "hua-baldick-2": "Three textbook hours with a ramp.",
}


def rule_explanation(role: str, name: str, rule: Any) -> str:
    """A rule that has no line of its own is explained by the first line of its docstring."""
    return RULES[role].get(name) or (rule.__doc__ or "Your own rule.").strip().partition("\n")[0]
