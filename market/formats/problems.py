"""What a reader has to tell the user: faults, which are raised together, and notices, which are warnings."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from ..errors import InputError, notify
from ..faults import SHOWN_OF_A_KIND, listing, no_such, shown


@dataclass(frozen=True)
class Place:
    """A file or sheet, and within it a row as a spreadsheet numbers it, and a column or key."""

    source: str
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        if self.row is None:
            return ", ".join(filter(None, (self.source, self.column)))
        return f"{self.source}, row {self.row}" + (f", column {self.column}" if self.column else "")


@dataclass
class Report:
    """The faults of one case.

    Only the first fault of each place is kept. A cell that cannot be read also breaks the rules for its value, and that
    second fault would only confuse.
    """

    title: str
    faults: dict[Place, str] = field(default_factory=dict)
    file_faults: list[str] = field(default_factory=list)

    def fault(self, place: Place, problem: str) -> None:
        if place.row is None or Place(place.source, place.row) not in self.faults:
            self.faults.setdefault(place, problem)

    def no_such(self, kind: str, name: str, known: Iterable[str]) -> str:
        """Say that a name is unknown. The search for the nearest name is slow, so only the first faults get one."""
        return no_such(kind, name, known if len(self.faults) < SHOWN_OF_A_KIND else ())

    def whole_file(self, error: InputError) -> None:
        """Record an error of a whole file, so that the other files can still be read."""
        self.file_faults.append(str(error))

    def unknown(
        self, kind: str, places: Mapping[str, Place], advice: Callable[[str], str | None], source: str
    ) -> list[str]:
        """Refuse each unknown name for which `advice` has a message. List the others in one notice, and return them."""
        unread = []
        for name, place in places.items():
            if len(self.faults) < 5 * SHOWN_OF_A_KIND and (problem := advice(name)):
                self.fault(place, f"unknown {kind} {shown(name)}. {problem}")
            else:
                unread.append(name)
        if unread:
            names = some(map(shown, unread), SHOWN_OF_A_KIND)
            notify(f"{source}: the unknown {f'{kind}s {names} are' if unread[1:] else f'{kind} {names} is'} not read.")
        return unread

    def raise_faults(self) -> None:
        rank = {source: rank for rank, source in enumerate(dict.fromkeys(place.source for place in self.faults))}
        faults: list[tuple[object, str]] = [(message, message) for message in self.file_faults]
        for place in sorted(self.faults, key=lambda place: (rank[place.source], place.row or 0)):
            faults.append(((place.source, place.column if place.row else ""), f"{place}: {self.faults[place]}"))
        if faults:
            raise InputError(listing(self.title, faults))


def some(names: Iterable[str], most: int = 4) -> str:
    """Name the first few of a list."""
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:most]) + (f" and {len(distinct) - most:,} more" if len(distinct) > most else "")


def printable(name: str) -> str:
    """Return a name as it is, or quoted if it has control characters."""
    return name if name.isprintable() else shown(name)
