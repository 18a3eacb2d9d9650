"""A day's money, which is the sum of its windows' rounded amounts."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.core.ledger import Line, Unsettled
from vpp_desk.markets.common.payees import Payees
from vpp_desk.markets.shanxi_response.pay.shares import Shares
from vpp_desk.markets.shanxi_response.words import ITEMS


@dataclass(frozen=True, kw_only=True)
class AwardDay:
    day: date
    payees: Payees
    windows: Sequence[Shares]  # in order of time
    unsettled: Sequence[Unsettled]

    def causes(self) -> Sequence[Unsettled]:
        return self.unsettled

    def row_of(self, account: str) -> int | None:
        """The account's row in the day's combination, or None if it is not in it."""
        return self.payees.combination.row_of.get(account)

    def pool_fen(self, item: str) -> int:
        return sum(shares.window.pool_fen(item) for shares in self.windows)

    def members_fen(self, item: str) -> np.ndarray:
        return np.sum([shares.members_fen[item] for shares in self.windows], axis=0)

    def member_fen(self, row: int, item: str) -> int:
        return sum(shares.members_fen[item][row] for shares in self.windows)

    def lines(self) -> list[Line]:
        """There are no lines if a window was won in a direction in which nothing is committed."""
        if not all(shares.committed.total for shares in self.windows):
            return []
        return self.payees.lines(
            pool_fen={item: self.pool_fen(item) for item in ITEMS},
            members_fen={item: self.members_fen(item) for item in ITEMS},
        )
