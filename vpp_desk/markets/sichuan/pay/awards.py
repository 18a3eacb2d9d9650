"""One day's events and awards, as the rules take them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import compress

import numpy as np

from vpp_desk.core.tables import Records
from vpp_desk.markets.common.arrays import optional


@dataclass(frozen=True)
class Awards:
    """A row for each award above 0, by hour and then account. Capacities are as stored, MISSING where blank."""

    day: date
    accounts: Sequence[str]  # distinct, in order
    who: np.ndarray  # each row's place among `accounts`
    hour: np.ndarray
    award: np.ndarray
    published_average: np.ndarray
    published_maximum: np.ndarray
    exchange_response: np.ndarray
    certified: np.ndarray  # the deviation certified as a metering fault

    @classmethod
    def of(cls, day: date, records: Records) -> "Awards":
        award = np.array(records["award_kw"], dtype=np.int64)
        won = award > 0
        named = list(compress(records["account"], won.tolist()))
        accounts = sorted(set(named))
        position = {account: index for index, account in enumerate(accounts)}
        who = np.fromiter(map(position.__getitem__, named), np.intp, len(named))
        entered = ("baseline_avg_kw", "baseline_max_kw", "response_kw", "meter_excused_kw")
        hour = np.array(records["hour"], dtype=np.int8)[won]
        return cls(day, accounts, who, hour, award[won], *(optional(records[name])[won] for name in entered))

    def __len__(self) -> int:
        return len(self.who)

    @cached_property
    def hours(self) -> list[int]:
        return sorted(set(self.hour.tolist()))

    @cached_property
    def position(self) -> dict[str, int]:
        return {account: index for index, account in enumerate(self.accounts)}

    @cached_property
    def _by_account(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.who, kind="stable")
        return order, np.searchsorted(self.who[order], np.arange(len(self.accounts) + 1))

    def rows_of(self, account: str) -> list[int]:
        """In order of time."""
        if (index := self.position.get(account)) is None:
            return []
        order, starts = self._by_account
        return order[starts[index] : starts[index + 1]].tolist()
