"""Sichuan as a `Market`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.portfolio_tables import CONTRACTS
from vpp_desk.core.source import MemorySource, Source
from vpp_desk.markets.interface.market import Baselines, Market, Sketch, Task
from vpp_desk.markets.interface.settlement import Settlement
from vpp_desk.markets.sichuan.pay.rates import REGULATION
from vpp_desk.markets.sichuan.tables.declared import EMERGENCY, EVENTS, MARKET_ID, PRICE_UNIT, TABLES
from vpp_desk.markets.sichuan.words import ITEMS

_TERMS = CONTRACTS.by_id
_RESERVE_SHARES = ("operator_reserve_pct", "operator_reserve_charge_pct")


class Sichuan(Market):
    """Each part is imported when it is first used, because opening any portfolio loads every market."""

    id = MARKET_ID
    regulation = REGULATION
    in_force = (date(2026, 6, 12), None)
    price_unit = PRICE_UNIT
    tables = TABLES
    event_table = EVENTS
    price_columns = ((EVENTS, "clearing_price"), (EMERGENCY, "clearing_price"))
    items = ITEMS
    charge_items = ("assessment", "excess_charge", "reserve_assessment")
    packages = ("floor_share", "fixed", "direct")
    contract_columns = (
        replace(_TERMS["package"], choices=tuple(c for c in _TERMS["package"].choices if c.id != "dividend")),
        replace(_TERMS["price"], chinese="保底或固定价格", english="Floor or fixed price", unit=PRICE_UNIT, note=""),
        *(_TERMS[name] for name in ("member_gain_pct", "member_charge_pct", *_RESERVE_SHARES)),
    )
    payer = msg(
        "The grid company settles this amount with the member directly, as a line on its electricity bill. "
        "It is not money that the operator owes."
    )
    example_price = Decimal("2.5")
    example_award_kw = Decimal(500)
    appeal_workdays = 1

    def settle(self, source: Source, month: str) -> Settlement:
        from vpp_desk.markets.sichuan.settlement import SichuanSettlement

        return SichuanSettlement(source, month)

    def baselines(
        self, source: Source, day: date, accounts: Sequence[str] | None = None, stage: str | None = None
    ) -> Baselines:
        from vpp_desk.markets.sichuan.baseline.own import baselines

        return baselines(source, day, accounts)

    def price_cap(self, source: Source, day: date) -> Fraction:
        return source.rules(MARKET_ID).number("price_cap", day)

    def eligibility(self, source: Source, day: date) -> Mapping[str, Sequence[Finding]]:
        from vpp_desk.markets.sichuan.eligibility import eligibility

        return eligibility(source, day)

    def tasks(self, source: Source, now: datetime) -> Sequence[Task]:
        from vpp_desk.markets.sichuan.deadlines import tasks

        return tasks(source, now)

    def appeal_deadlines(self, source: Source, day: date, published: date) -> Sequence[tuple[Words, datetime]]:
        from vpp_desk.markets.sichuan.deadlines import appeal_deadlines

        return appeal_deadlines(source, day, published)

    def sketch(self, members: Sequence[Sketch], price: Decimal) -> tuple[MemorySource, str]:
        from vpp_desk.markets.sichuan.demo.sketch import sketch

        return sketch(members, price)

    def demo(self, seed: int, today: date) -> MemorySource:
        from vpp_desk.markets.sichuan.demo.season import demo

        return demo(seed, today)

    def check_terms(self, source: Source, contract: Row) -> Sequence[Finding]:
        if not source.operator or source.operator["operator_kind"] != "retailer":
            return ()
        cause = msg("A retailer has no share in the reserve (§6), so γ and λ are taken as 0")
        return [warning("retailer-reserve-share", cause, column=name) for name in _RESERVE_SHARES if contract[name]][:1]


MARKET = Sichuan()
