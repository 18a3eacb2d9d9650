"""Shanxi up reserve as a `Market`."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import SLOTS
from vpp_desk.core.findings import Finding, Severity
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.markets.common.combinations import PAYER
from vpp_desk.markets.common.contracts import PACKAGES, contract_columns
from vpp_desk.markets.interface.market import Baselines, Market, Sketch, Task
from vpp_desk.markets.shanxi_reserve import demo, entry, sheets, tasks, terms
from vpp_desk.markets.shanxi_reserve.bidding import DayAheadRound
from vpp_desk.markets.shanxi_reserve.calculators import ALLOCATION, DEMAND, SPOT_LIMIT
from vpp_desk.markets.shanxi_reserve.monitoring import Monitoring
from vpp_desk.markets.shanxi_reserve.settlement import ReserveSettlement
from vpp_desk.markets.shanxi_reserve.simulator import CLEARING
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, BIDS, CAPABILITY, DISPATCH


class ShanxiReserve(Market):
    id = terms.MARKET_ID
    regulation = msg("Shanxi up reserve rules (2023 draft)")
    in_force = None
    price_unit = terms.PRICE_UNIT
    tables = (AWARDS, DISPATCH, COMBINATIONS, CAPABILITY, BIDS)
    event_table = AWARDS
    price_columns = ((AWARDS, "price"),)
    items = terms.ITEMS
    packages = PACKAGES
    contract_columns = contract_columns(terms.PRICE_UNIT, "member_gain_pct")
    payer = PAYER
    example_price = Decimal(20)
    example_award_kw = Decimal(10_000)
    uses_load = False
    rounds = (DayAheadRound(),)
    calculators = (CLEARING, DEMAND, SPOT_LIMIT, ALLOCATION)

    def settle(self, source: Source, month: str) -> ReserveSettlement:
        return ReserveSettlement(source, month)

    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        note = msg("Up reserve has no baselines: delivery is measured against dispatch's instruction")
        none = np.zeros((len(accounts or ()), SLOTS), dtype=np.int64)
        return Baselines(accounts or (), none, none, findings=[Finding("no-baselines", Severity.NOTE, note)])

    def price_cap(self, source: Source, day: date) -> Fraction:
        return max(each.price_cap for each in terms.periods(source.rules(self.id), day).values())

    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        return entry.eligibility(source, day)

    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        return tasks.tasks(source, now)

    def statistics(self, source: Source, month: str) -> Sequence[Grid]:
        return sheets.standing(Monitoring(source, month))

    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        return demo.sketch(members, price)

    def demo(self, seed: int, today: date) -> MemorySource:
        return demo.demo(seed, today)


MARKET = ShanxiReserve()
