"""Advised bids. A market with advice has a module here, named like its package, with `ADVISERS` by round id.

One whose events are bid for by account and hour also has `advise_day`, for the command line.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from vpp_desk.core.i18n import Words
from vpp_desk.core.progress import Progress
from vpp_desk.core.source import Source
from vpp_desk.markets.bidding import Advice, BidSheet

Adviser = Callable[[Source, BidSheet, str, Progress], Advice]
"""Fills in a sheet that its round opened, for one of `bidding.STANCES`."""


@dataclass(frozen=True)
class AdvisedAccount:
    account: str
    bids_kw: Mapping[int, int]  # by hour, where it is to bid at all
    reason: Words


@dataclass(frozen=True)
class DayAdvice:
    accounts: Sequence[AdvisedAccount]
    figures: Sequence[tuple[Words, Words]]
    left_out: Sequence[tuple[str, Words]]


def _module(market_id: str) -> ModuleType | None:
    name = f"{__name__}.{market_id.replace('-', '_')}"
    return import_module(name) if find_spec(name) else None


def adviser(round_id: str) -> Adviser | None:
    """A round's id starts with its market's: `sichuan.day_ahead`."""
    module = _module(round_id.partition(".")[0])
    return module.ADVISERS.get(round_id) if module else None


def day_adviser(market_id: str) -> Callable[[Source, date, str], DayAdvice] | None:
    return getattr(_module(market_id), "advise_day", None)
