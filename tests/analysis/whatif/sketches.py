"""Members and comparisons that have no data behind them."""

from decimal import Decimal

import pytest

from vpp_desk.analysis.whatif import compare
from vpp_desk.analysis.whatif.inputs import example_terms
from vpp_desk.markets import all_markets, market

SICHUAN = market("sichuan")
every_market = pytest.mark.parametrize("each", all_markets(), ids=lambda each: each.id)


def member(name, award, delivered, of=SICHUAN, **terms):
    return {"member": name, "award_kw": Decimal(award), "delivered_kw": Decimal(delivered)} | example_terms(of) | terms


def compared(**changes):
    return compare.compare(SICHUAN, compare.example(SICHUAN) | {id: Decimal(value) for id, value in changes.items()})
