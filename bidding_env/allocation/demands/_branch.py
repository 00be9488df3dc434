"""A branch of the search: the items that are given out, and what is left to decide."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self


class Column(NamedTuple):
    """A bundle that would meet one seat's need."""

    seat: int
    items: frozenset[int]


@dataclass
class Branch:
    """All numbers are whole, and each seat's are in a unit of her own."""

    n_items: int
    needs: dict[int, int]
    """What each seat still lacks. A seat that has enough is left out."""
    options: dict[int, dict[int, int]]
    """For those seats, the positive value of each item that she may still get."""
    owners: dict[int, int] = field(default_factory=dict)
    """The seat of each item that is given out."""
    columns: list[Column] = field(default_factory=list)
    """Bundles that were useful higher up in the search. They may no longer be possible."""

    @classmethod
    def root(cls, values: Sequence[Sequence[int]], demands: Mapping[int, int]) -> Self:
        needs = {seat: demand for seat, demand in demands.items() if demand > 0}
        options = {}
        for seat in needs:
            options[seat] = {item: value for item, value in enumerate(values[seat]) if value > 0}
        return cls(len(values[0]), needs, options)

    def copy(self) -> "Branch":
        options = {seat: dict(values) for seat, values in self.options.items()}
        return Branch(self.n_items, dict(self.needs), options, dict(self.owners), self.columns)

    def is_enough(self, seat: int, items: Iterable[int]) -> bool:
        """Whether these options of hers meet her need."""
        return sum(map(self.options[seat].__getitem__, items)) >= self.needs[seat]

    def give(self, seat: int, item: int) -> None:
        self.owners[item] = seat
        self.needs[seat] -= self.options[seat][item]
        for values in self.options.values():
            values.pop(item, None)
        if self.needs[seat] <= 0:
            del self.needs[seat]
            del self.options[seat]

    def forbid(self, seat: int, item: int) -> None:
        del self.options[seat][item]

    def make_forced_moves(self) -> bool:
        """Give out the items about which there is no choice. Return False if some need cannot be met."""
        while True:
            given_before = len(self.owners)
            for seat in list(self.needs):
                if not self._give_indispensable(seat):
                    return False
            self._give_uncontested()
            if len(self.owners) == given_before:
                return True

    def _give_indispensable(self, seat: int) -> bool:
        # Value beyond her need is of no use. Capping it changes no answer, and makes the linear programs tighter.
        need = self.needs[seat]
        values = {item: min(value, need) for item, value in self.options[seat].items()}
        self.options[seat] = values

        spare = sum(values.values()) - need
        if spare < 0:
            return False
        for item, value in list(values.items()):
            if value > spare and seat in self.needs:
                self.give(seat, item)
        return True

    def _give_uncontested(self) -> None:
        takers = defaultdict(list)
        for seat, values in self.options.items():
            for item in values:
                takers[item].append(seat)
        for item, seats in takers.items():
            if len(seats) == 1 and seats[0] in self.needs:
                self.give(seats[0], item)
