"""What a market provides. Nothing outside `markets/` asks which market it has."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np

from vpp_desk.core.columns import Choice, Column, Row
from vpp_desk.core.findings import Finding, Place
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.portfolio_tables import MARKET
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.core.tables import Records, Table
from vpp_desk.markets.bidding import BidRound
from vpp_desk.markets.calculators import Calculator
from vpp_desk.markets.forms import FormMaker
from vpp_desk.markets.settlement import Settlement


@dataclass(frozen=True)
class Baselines:
    """Our own baselines for a day. A value is `sums ÷ counts` in 0.0001 kW; a count of 0 means that there is none."""

    accounts: Sequence[str]
    sums: np.ndarray  # (accounts, 96), integers
    counts: np.ndarray
    step: int = 1  # slots to a value: 4 where baselines are hourly, each then repeated in its hour's slots
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Task:
    """An entry of the desk page."""

    title: Words
    detail: Words
    place: Place
    due: datetime | None = None
    blocking: bool = False  # it costs money or bars bidding until it is dealt with
    ours: bool = True  # False for what the grid or the exchange is to do: awaited, and never overdue


@dataclass(frozen=True)
class Sketch:
    """One member of a what-if that has no data behind it."""

    account: str
    award_kw: Decimal
    delivered_kw: Decimal
    terms: Row  # the contract columns from `package` on


class Market(ABC):
    id: str
    regulation: Words  # the text's number
    in_force: tuple[date, date | None] | None  # None for a draft
    price_unit: str
    tables: Sequence[Table]  # what the bids page shows for it; may include a shared one such as combinations
    event_table: Table  # its days are the months that have something to settle
    price_columns: Sequence[tuple[Table, str]]  # the market's prices, which a replay can replace
    items: Mapping[str, Words]  # the ledger's items in statement order, with their names
    charge_items: Collection[str] = ()  # an exchange's statement may list these as positive amounts
    packages: Sequence[str]
    contract_columns: Sequence[Column]  # the terms that apply here, from `package` on, named in this market's words
    payer: Words  # the statement's sentence on who pays the member
    example_price: Decimal  # where the quick calculator starts, with `example_award_kw`
    example_award_kw: Decimal
    rounds: Sequence[BidRound] = ()
    calculators: Sequence[Calculator] = ()
    forms: Sequence[FormMaker] = ()
    stages: Sequence[Choice] = ()  # where the baseline depends on the stage; the first is the default
    appeal_workdays: int | None = None  # from a daily statement's publication, where the text sets a limit
    uses_load: bool = True  # False where the market settles on dispatch records alone
    ignores_late_corrections: bool = False  # a closed month's load stays as it was, for later baselines too

    @property
    def title(self) -> str:
        return MARKET.shown(self.id)

    def standing(self, first: date, last: date) -> Words | None:
        """The label that screens and statements carry when the text is not in force on all these days."""
        if self.in_force is None:
            return msg("Calculated under a consultation draft, which is not in force")
        start, end = self.in_force
        if end and last > end:
            return msg("These rules expired on {day}; calculated for reference", day=end)
        return (
            msg("These rules apply from {day}; earlier days are calculated for reference", day=start)
            if first < start
            else None
        )

    @abstractmethod
    def settle(self, source: Source, month: str) -> Settlement: ...

    @abstractmethod
    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        """For any day, with or without an event; for every account if none are named."""

    @abstractmethod
    def price_cap(self, source: Source, day: date) -> Fraction | None:
        """The highest cap, which also bounds a contract's price."""

    @abstractmethod
    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        """By account: errors bar it, warnings do not. Accounts with nothing to say may be absent."""

    @abstractmethod
    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        """Deadlines to come or lately missed, and warnings about the operator's standing. Cheap: no settlement."""

    @abstractmethod
    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        """A portfolio with one typical event in which these members deliver so much, and the month to settle."""

    @abstractmethod
    def demo(self, seed: int, today: date) -> MemorySource:
        """This market's part of the demo: its own accounts, contracts, load up to yesterday, and events."""

    def check_terms(self, source: Source, contract: Row) -> Sequence[Finding]:
        """Rules on a contract beyond its package and price cap, which are checked for every market."""
        return ()

    def check_combinations(self, source: Source, records: Records) -> Sequence[Finding]:
        """Rules on combinations beyond their overlaps. `records` may hold other markets' too."""
        return ()

    def appeal_deadlines(self, source: Source, day: date, published: date) -> Sequence[tuple[Words, datetime]]:
        """The steps of an appeal against `day`'s statement, ours first."""
        return ()

    def standing_figures(self, source: Source, month: str) -> Sequence[Grid]:
        """What the market keeps count of besides money, such as ratings or exempt energy: shown on the bids page."""
        return ()
