"""Advised bids, as a market's `advice` part gives them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from vpp_desk.core.columns import Column, Row
from vpp_desk.core.i18n import Words
from vpp_desk.core.progress import Progress
from vpp_desk.core.source import Source
from vpp_desk.markets.interface.bidding import BidSheet

REASON = Column("reason", "建议理由", "Reason for the advice")
STANCES = ("cautious", "balanced", "bold")


@dataclass(frozen=True)
class Advice:
    """Advised bids: the sheet's rows in its order, with the capacities and a `reason` filled in."""

    rows: Sequence[Row]
    figures: Sequence[tuple[Words, Words]] = field(default_factory=tuple)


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


Adviser = Callable[[Source, BidSheet, str, Progress], Advice]
"""Fills in a sheet that its round opened, for one of `STANCES`."""

DayAdviser = Callable[[Source, date, str], DayAdvice]
"""Advises on a day's recorded events, for one of `STANCES`."""
