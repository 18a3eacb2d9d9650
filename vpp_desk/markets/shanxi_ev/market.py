"""The pilot as a `Market`. Its rules are imported when asked for: every command loads its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.markets.interface.bidding import BidRound
from vpp_desk.markets.interface.calculators import Calculator
from vpp_desk.markets.interface.market import Baselines, Market, Sketch, Task
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.markets.shanxi_ev import terms
from vpp_desk.markets.shanxi_ev.tables import PLANS, SUPPLY, TABLES

_TERMS = CONTRACTS.by_id


class ShanxiEv(Market):
    id = terms.MARKET_ID
    regulation = msg("Shanxi renewables and EV pilot plan, 2020-09-16")
    in_force = (date(2020, 10, 18), date(2023, 10, 17))
    price_unit = terms.PRICE_UNIT
    event_table = PLANS
    price_columns = ((SUPPLY, "price"),)
    tables = TABLES
    packages = (terms.DIVIDEND,)
    contract_columns = (
        replace(_TERMS["package"], choices=tuple(c for c in _TERMS["package"].choices if c.id == terms.DIVIDEND)),
        replace(
            _TERMS["price"],
            chinese="基准电价",
            english="Base price",
            unit=terms.PRICE_UNIT,
            note=msg("The agreed retail price, or else the catalogue tariff"),
        ),
        replace(
            _TERMS["member_gain_pct"],
            chinese="红利传导比例α",
            english="Passed on α",
            note=msg("The pilot sets a least share, higher for fleet depots than for public sites"),
        ),
        replace(_TERMS["network_price"], english="Network"),
    )
    payer = msg("The grid company collects the station's bill. The operator passes on the dividend as agreed.")
    example_price = Decimal(150)
    example_award_kw = Decimal(1000)

    def __init__(self) -> None:
        self.items = {terms.DIVIDEND: terms.DIVIDEND_NAME}

    @cached_property
    def rounds(self) -> Sequence[BidRound]:
        from vpp_desk.markets.shanxi_ev.day_ahead import DayAheadRound
        from vpp_desk.markets.shanxi_ev.listing import ListingRound

        return DayAheadRound(), ListingRound()

    @cached_property
    def calculators(self) -> Sequence[Calculator]:
        from vpp_desk.markets.shanxi_ev.calculators import MATCHING, SLOT_BILLS

        return MATCHING, SLOT_BILLS

    def settle(self, source: Source, month: str) -> Settlement:
        from vpp_desk.markets.shanxi_ev.settlement import EvSettlement

        return EvSettlement(source, month)

    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        from vpp_desk.markets.shanxi_ev import baseline

        return baseline.baselines(source, day, list(source.accounts) if accounts is None else accounts)

    def price_cap(self, source: Source, day: date) -> Fraction | None:
        return None

    def check_terms(self, source: Source, contract: Row) -> Sequence[Finding]:
        from vpp_desk.markets.shanxi_ev import entry

        return list(entry.check_terms(source, contract))

    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        from vpp_desk.markets.shanxi_ev import entry

        return entry.eligibility(source, day, list(source.accounts.values()))

    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        from vpp_desk.markets.shanxi_ev import tasks

        return tasks.tasks(source, now)

    def statistics(self, source: Source, month: str) -> Sequence[Grid]:
        from vpp_desk.markets.shanxi_ev import standing

        return standing.statistics(source, month)

    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        from vpp_desk.markets.shanxi_ev import sketch

        return sketch.sketch(members, price)

    def demo(self, seed: int, today: date) -> MemorySource:
        from vpp_desk.markets.shanxi_ev import demo

        return demo.demo(seed, today)


MARKET = ShanxiEv()
