"""Shanxi power response as a `Market`."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

import numpy as np

from vpp_desk.core.clock import first_day, last_day, month_of
from vpp_desk.core.findings import Finding
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import COMBINATIONS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.common.combinations import PAYER, Combinations
from vpp_desk.markets.common.contracts import PACKAGES, contract_columns
from vpp_desk.markets.interface.market import Baselines, Market, Sketch, Task
from vpp_desk.markets.shanxi_response import demo, entry, tasks, terms
from vpp_desk.markets.shanxi_response.baseline import BaselineBook
from vpp_desk.markets.shanxi_response.bids.rounds import ROUNDS
from vpp_desk.markets.shanxi_response.calculators.allocation import ALLOCATION
from vpp_desk.markets.shanxi_response.calculators.clearing import CLEARING
from vpp_desk.markets.shanxi_response.calculators.demand import DOWN_DEMAND, UP_DEMAND
from vpp_desk.markets.shanxi_response.entry_tables import CONDITIONS, REGISTRATION, RESOURCES, TESTS
from vpp_desk.markets.shanxi_response.lock import broken_locks
from vpp_desk.markets.shanxi_response.settlement import ResponseSettlement
from vpp_desk.markets.shanxi_response.tables import AWARDS, BASELINES, BIDS, CALLS


class ShanxiResponse(Market):
    id = terms.MARKET_ID
    regulation = msg("Shanxi power response rules (2025 No. 1)")
    in_force = (date(2025, 4, 1), date(2030, 1, 13))
    price_unit = terms.PRICE_UNIT
    tables = (AWARDS, CALLS, COMBINATIONS, BASELINES, BIDS, TESTS, RESOURCES, CONDITIONS, REGISTRATION)
    event_table = AWARDS
    price_columns = ((AWARDS, "price"),)
    items = terms.ITEMS
    charge_items = (terms.ASSESSMENT, terms.CLAWBACK)
    packages = PACKAGES
    contract_columns = contract_columns(terms.PRICE_UNIT, "member_gain_pct", "member_charge_pct")
    payer = PAYER
    example_price = Decimal(150)
    example_award_kw = Decimal(5000)
    rounds = ROUNDS
    calculators = (CLEARING, UP_DEMAND, DOWN_DEMAND, ALLOCATION)
    ignores_late_corrections = True  # Art. 35

    def settle(self, source: Source, month: str) -> ResponseSettlement:
        return ResponseSettlement(source, month)

    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        """Rounded to the unit of load: the exact values outgrow 64 bits."""
        book = BaselineBook(source, list(source.accounts) if accounts is None else accounts)
        month = month_of(day)
        own = book.own(month)
        contracted = source.contracts(self.id).by_account
        findings = book.coverage(month, [account for account in book.accounts if account in contracted])
        return Baselines(book.accounts, np.where(own.known, own.points, 0), own.known.astype(np.int64), 1, findings)

    def price_cap(self, source: Source, day: date) -> Fraction:
        return max(source.rules(self.id).number(f"{direction}_price_cap", day) for direction in terms.DIRECTIONS)

    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        return entry.eligibility(source, day)

    def check_combinations(self, source: Source, records: Records) -> Sequence[Finding]:
        rows = [row for row in records.rows() if row["market"] == self.id]
        first = min(row["start"] for row in rows)
        last = max(row["end"] or row["start"] for row in rows)
        months = first_day(month_of(first)), last_day(month_of(last))
        return list(broken_locks(source, Combinations(source, self.id), *months))

    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        return tasks.tasks(source, now)

    def statistics(self, source: Source, month: str) -> Sequence[Grid]:
        return [entry.entry_grid(source, last_day(month)), entry.tests_grid(source)]

    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        return demo.sketch(members, price)

    def demo(self, seed: int, today: date) -> MemorySource:
        return demo.demo(seed, today)


MARKET = ShanxiResponse()
