"""Features of another tool's case that a `Case` cannot hold. Each is refused, unless the user drops it by name."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import InputError, notify
from ...faults import shown
from ..options import names_in
from ..problems import printable, some


@dataclass(frozen=True)
class Feature:
    name: str  # as the user gives it to `drop`
    meaning: str
    when_dropped: str


NETWORK = Feature(
    "network",
    "several buses, and limits on the flows between them",
    "all is put on one bus, with one price and no limits, losses or costs of transport",
)
VARYING = Feature("varying-parameters", "a cost or a limit that changes by period", "its mean is used")


@dataclass
class Omissions:
    drop: Sequence[str] = ()  # as the user gave it
    found: dict[Feature, list[str]] = field(default_factory=dict)
    remarks: dict[str, list[str]] = field(default_factory=dict)

    @property
    def dropped(self) -> set[str]:
        return {name.lower().replace("_", "-") for name in names_in(self.drop)}

    def drops(self, feature: Feature) -> bool:
        return bool(self.dropped & {"all", feature.name})

    def add(self, feature: Feature, where: str) -> None:
        self.found.setdefault(feature, []).append(printable(where))

    def remark(self, text: str, where: str) -> None:
        """Keep a notice that needs no consent. It is given once, with all that it concerns."""
        self.remarks.setdefault(text, []).append(printable(where))

    def constant(self, values: Sequence[float], where: str) -> float:
        """Return the one value of a series that a case holds as a single number."""
        if not min(values) < max(values):
            return values[0]
        self.add(VARYING, where)
        return sum(values) / len(values)

    def settle(self, source: str) -> None:
        """Refuse the features that the user has not dropped, and give notice of the others."""
        present = dict.fromkeys(feature.name for feature in self.found)
        if refused := [feature for feature in self.found if not self.drops(feature)]:
            lines = [f"  {self._describe(feature)} If dropped, {feature.when_dropped}." for feature in refused]
            advice = f"To go on without, give --drop {','.join(present)}"
            raise InputError("\n".join([f"{source} has features that bidgame cannot represent:", *lines, advice]))
        for feature in self.found:
            notify(f"Dropped {self._describe(feature)} Instead, {feature.when_dropped}.")
        for text, places in self.remarks.items():
            notify(f"{text} ({some(places)}).")
        if unused := sorted(self.dropped - {"all", *present}):
            notify(f"{source} has no feature to drop called {some(map(shown, unused))}.")

    def _describe(self, feature: Feature) -> str:
        return f"{feature.name}: {feature.meaning} ({some(self.found[feature])})."
