"""Small portfolios that can be followed by hand. In July the up window is 19:00-21:00: slots 76 to 83."""

from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import first_day, last_day, month_of
from vpp_desk.core.curves import curve
from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS, PARAMETERS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.shanxi_response.market import MARKET
from vpp_desk.markets.shanxi_response.tables import AWARDS, BASELINES, CALLS, TESTS

DAY = date(2026, 7, 15)
MONTH = "2026-07"
UP_SLOTS = range(76, 84)
DOWN_SLOTS = range(44, 60)
PASS_THROUGH = {"package": "floor_share", "price": 0, "member_gain_pct": 100, "member_charge_pct": 100}


class Pool(MemorySource):
    def member(self, account, max_kw=5000, **terms):
        self.add(ACCOUNTS, {"account": account, "member": f"示例{account}", "category": "industrial", "max_kw": max_kw})
        period = {"market": MARKET.id, "start": "2026-01-01", "end": "2026-12-31"}
        return self.add(CONTRACTS, {"account": account, **period, **PASS_THROUGH, **terms})

    def combine(self, committed, start=None, end=None, month=MONTH):
        """`committed` is kW by account: one figure, or up and down."""
        period = {"market": MARKET.id, "start": start or first_day(month), "end": end or last_day(month)}
        for account, kw in committed.items():
            up, down = kw if isinstance(kw, tuple) else (kw, None)
            self.add(COMBINATIONS, {**period, "account": account, "committed_kw": up, "committed_down_kw": down})
        return self

    def award(self, mw, price, direction="up", stage="month", day=DAY):
        return self.add(AWARDS, {"day": day, "direction": direction, "stage": stage, "award_mw": mw, "price": price})

    def call(self, mw, slots=UP_SLOTS, day=DAY):
        return self.add(CALLS, *({"day": day, "time": slot, "called_mw": mw} for slot in slots))

    def publish(self, account, kw, month=MONTH, slots=(*DOWN_SLOTS, *range(68, 84))):
        return self.add(BASELINES, *({"account": account, "month": month, "time": s, "baseline_kw": kw} for s in slots))

    def meter(self, account, kw, changes=None, day=DAY):
        """Flat at `kw`, but for `changes` by slot; None is a gap."""
        values = [(changes or {}).get(slot, kw) for slot in range(96)]
        return self.add_load(account, day, curve(Decimal(each) if isinstance(each, str) else each for each in values))

    def tested(self, mw, direction="up", hours=2, on="2026-01-10"):
        return self.add(TESTS, {"tested_on": on, "direction": direction, "tested_mw": mw, "tested_hours": hours})

    def set(self, parameter, value, start="2026-01-01"):
        return self.add(PARAMETERS, {"market": MARKET.id, "parameter": parameter, "start": start, "value": value})

    def settle(self, month=MONTH):
        return MARKET.settle(self, month)


def alone(baseline_kw=10_000, day=DAY):
    """One account that passes everything through, on its baseline."""
    month = month_of(day)
    pool = Pool().member("A").combine({"A": 4000}, month=month)
    return pool.publish("A", baseline_kw, month).meter("A", baseline_kw, day=day)


def pair(**terms):
    """A has committed three quarters, and B one."""
    pool = Pool().member("A", **terms).member("B").combine({"A": 3000, "B": 1000})
    return pool.publish("A", 6000).publish("B", 4000).meter("A", 6000).meter("B", 4000).award(4, 100)


def market_yuan(settled):
    items = {line.item for line in settled.lines}
    return {item: Decimal(sum(each.amount_fen for each in settled.lines if each.item == item)) / 100 for item in items}


def ledger(settled):
    return {(line.party, line.item): Decimal(line.amount_fen) / 100 for line in settled.lines}
