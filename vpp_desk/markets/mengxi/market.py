"""West Inner Mongolia as a `Market`. Its rules are imported when asked for: every command loads its tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from vpp_desk.core import clock
from vpp_desk.core.findings import Finding
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import msg
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.markets.interface.bidding import BidRound
from vpp_desk.markets.interface.calculators import Calculator
from vpp_desk.markets.interface.market import Baselines, Market, Sketch, Task
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.markets.mengxi import terms
from vpp_desk.markets.mengxi.tables import AWARDS, PRICES, TABLES

_TERMS = CONTRACTS.by_id
_PACKAGES = ("floor_share", "fixed")


class Mengxi(Market):
    id = terms.MARKET_ID
    regulation = msg("West Inner Mongolia demand response rules, version 1.0")
    in_force = (date(2022, 1, 1), None)
    price_unit = terms.PRICE_UNIT
    event_table = AWARDS
    price_columns = ((AWARDS, "spot_price"), (PRICES, "hour_price"))
    tables = TABLES
    packages = _PACKAGES
    contract_columns = (
        replace(_TERMS["package"], choices=tuple(each for each in _TERMS["package"].choices if each.id in _PACKAGES)),
        replace(_TERMS["price"], chinese="保底或固定价格", english="Floor or fixed price", unit=terms.PRICE_UNIT),
        _TERMS["member_gain_pct"],
    )
    payer = msg("The operator pays the member under their agency contract, out of its gains in the spot market.")
    example_price = Decimal(1000)
    example_award_kw = Decimal(2000)
    stages = terms.STAGES

    def __init__(self) -> None:
        self.items = {terms.RESPONSE_FEE: terms.RESPONSE_FEE_NAME}

    @cached_property
    def rounds(self) -> Sequence[BidRound]:
        from vpp_desk.markets.mengxi.rounds import ROUNDS

        return ROUNDS

    @cached_property
    def calculators(self) -> Sequence[Calculator]:
        from vpp_desk.markets.mengxi.calculators import ENTRY, RECOVERY
        from vpp_desk.markets.mengxi.simulator import CLEARING

        return CLEARING, RECOVERY, ENTRY

    def settle(self, source: Source, month: str) -> Settlement:
        from vpp_desk.markets.mengxi.settlement import MengxiSettlement

        return MengxiSettlement(source, month)

    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        from vpp_desk.markets.mengxi import baseline

        wanted = list(source.accounts) if accounts is None else accounts
        return baseline.baselines(source, day, wanted, stage or terms.DAY_AHEAD)

    def price_cap(self, source: Source, day: date) -> Fraction | None:
        return None

    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        from vpp_desk.markets.mengxi import entry

        return entry.eligibility(source, day, list(source.accounts.values()))

    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        from vpp_desk.markets.mengxi import tasks

        return tasks.tasks(source, now)

    def statistics(self, source: Source, month: str) -> Sequence[Grid]:
        from vpp_desk.markets.mengxi import standing

        return standing.statistics(source, month, clock.now())

    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        from vpp_desk.markets.mengxi import demo

        return demo.sketch(members, price)

    def demo(self, seed: int, today: date) -> MemorySource:
        from vpp_desk.markets.mengxi import demo

        return demo.demo(seed, today)


MARKET = Mengxi()
