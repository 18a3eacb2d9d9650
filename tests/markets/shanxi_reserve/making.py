"""Small portfolios that can be followed by hand."""

from datetime import date
from decimal import Decimal

from vpp_desk.core.portfolio_tables import ACCOUNTS, COMBINATIONS, CONTRACTS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.shanxi_reserve.market import MARKET
from vpp_desk.markets.shanxi_reserve.tables import AWARDS, CAPABILITY, DISPATCH

DAY = date(2026, 7, 15)
EVENING = range(64, 84)
PASS_THROUGH = {"package": "floor_share", "price": 0, "member_gain_pct": 100}


class Supplier(MemorySource):
    def member(self, account, committed_kw=20_000, **terms):
        key = {"account": account, "market": MARKET.id, "start": "2026-07-01", "end": "2026-07-31"}
        self.add(ACCOUNTS, {"account": account, "member": f"示例{account}", "category": "storage", "max_kw": 20_000})
        return self.add(CONTRACTS, key | PASS_THROUGH | terms).add(COMBINATIONS, key | {"committed_kw": committed_kw})

    def capable(self, **more):
        limits = {"upper_mw": 20, "lower_mw": 2, "ramp_mw": "0.9", "response_minutes": 15, "hold_hours": 2}
        return self.add(CAPABILITY, {"valid_from": "2026-01-01", **limits, "passed_test_on": "2026-01-01", **more})

    def award(self, period=16, day=DAY, **more):
        """10 MW at 10 yuan, with no surplus: 25 yuan a slot."""
        return self.add(AWARDS, {"day": day, "period": period, "cleared_mw": 10, "price": 10, "upper_mw": 10, **more})

    def follow(self, slots=range(96), day=DAY):
        return self.add(DISPATCH, *({"day": day, "time": slot, "instructed_mw": 10, "actual_mw": 10} for slot in slots))

    def record(self, slots, day=DAY, **values):
        return self.add(DISPATCH, *({"day": day, "time": slot, **values} for slot in slots))

    def fail_evening(self, day):
        return self.award(day=day).follow(EVENING, day).record(EVENING, day, actual_mw=0)

    def settle(self):
        return MARKET.settle(self, "2026-07")


def market_yuan(settled, item="capacity_fee"):
    return Decimal(sum(line.amount_fen for line in settled.lines if line.item == item)) / 100
