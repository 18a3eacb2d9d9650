"""The ledger that every market settles into. Income is positive."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from vpp_desk.core.findings import Place
from vpp_desk.core.i18n import Words

OPERATOR_PARTY = "operator"

Key = TypeVar("Key", bound=Hashable)


class Line(NamedTuple):
    party: str  # an account, or OPERATOR_PARTY
    day: str  # "2026-07-15", or "2026-07" for a monthly item
    item: str
    amount_fen: int


class Unsettled(NamedTuple):
    """One cause that keeps a day from being settled."""

    day: str
    account: str  # "" if it is not one account's
    cause: Words
    place: Place  # where it is fixed


def totals(lines: Iterable[Line], key: Callable[[Line], Key]) -> dict[Key, int]:
    sums: dict[Key, int] = defaultdict(int)
    for line in lines:
        sums[key(line)] += line.amount_fen
    return dict(sums)


def summed(lines: Iterable[Line]) -> list[Line]:
    """One line for each party, day and item, in that order, without zeros."""
    return [Line(*key, amount) for key, amount in sorted(totals(lines, lambda line: line[:3]).items()) if amount]


def split_pool(day: str, item: str, pool_fen: int, members_fen: dict[str, int]) -> list[Line]:
    """The members' lines and the operator's, which takes the rest, so that they add up to the pool's amount."""
    lines = [Line(account, day, item, amount) for account, amount in members_fen.items()]
    return [*lines, Line(OPERATOR_PARTY, day, item, pool_fen - sum(members_fen.values()))]
