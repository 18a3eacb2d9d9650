"""The shape of a sheet of load, with the samples of its columns by which they are judged."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from vpp_desk.core.cells import is_no_value, number_in, tidy
from vpp_desk.importing.cells.stamps import has_clock, has_day
from vpp_desk.importing.structure.axes import Axis
from vpp_desk.importing.structure.headers import Head, Header

_SAMPLED_ROWS = 40


@dataclass
class Layout:
    head: Head
    header: Header
    axes: list[Axis] = field(default_factory=list)  # empty where time runs down the rows
    roles: dict[str, int] = field(default_factory=dict)  # the position of each key column, by one of `names.ROLES`
    labels: str = ""  # STARTS or ENDS, where the time column's name says which end of the interval it gives

    def sample(self, at: int) -> list[str]:
        """A column's texts in the first rows of data, without those that mean no value."""
        rows = self.head[self.header.end : self.header.end + _SAMPLED_ROWS]
        texts = [tidy(row[at]) for row in rows if at < len(row)]
        return [text for text in texts if not is_no_value(text)]

    def mostly(self, at: int, test: Callable[[str], object]) -> bool:
        """Whether a column has a sample, and at least half of it passes the test."""
        sample = self.sample(at)
        passed = sum(bool(test(text)) for text in sample)
        return bool(sample) and 2 * passed >= len(sample)

    def positions_of(self, *roles: str) -> list[int]:
        """The positions of those of the roles that the sheet has."""
        return [self.roles[role] for role in roles if role in self.roles]

    @property
    def free(self) -> list[int]:
        """The columns that have no role and belong to no axis."""
        taken = set(self.roles.values())
        for axis in self.axes:
            taken.update(axis.positions)
        return [at for at in range(self.header.width) if at not in taken]

    @cached_property
    def figures(self) -> list[int]:
        """The columns that may hold the load, where time runs down. Ask for them only once the roles are assigned."""
        return [at for at in self.free if self.header.parts[at] and self._may_hold_numbers(at)]

    def _may_hold_numbers(self, at: int) -> bool:
        sample = self.sample(at)
        return not sample or any(number_in(text) is not None for text in sample)


def holds_time(text: str) -> bool:
    """Whether a cell gives a time of day. Only a long decimal is taken for Excel's own number for one."""
    return has_clock(text, serials="." in text and len(text) > 7)


def holds_day(text: str) -> bool:
    """Whether a cell gives a day, in a column that is known to hold days or times."""
    return has_day(text, serials=True)
