"""A station's bill and dividend for a day (§2.3.2), and the share of the dividend that is passed on to it (§2.4)."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.money import Exact, exact_sum, fen
from vpp_desk.core.parties import Contract
from vpp_desk.markets.shanxi_ev.pay.precision import EXACT, LONG, Arithmetic, Number, is_near_half_fen, trusted
from vpp_desk.markets.shanxi_ev.pay.split import Part

_KWH_PER_MWH = 1000


class StationTerms(NamedTuple):
    """A contract's terms, with everything that a dividend needs. Prices are in yuan/MWh."""

    base_price: Fraction  # 基准电价
    network_price: Fraction  # 输配电费及政府基金
    passed_on_share: Fraction  # α

    @classmethod
    def of(cls, contract: Contract | None) -> "StationTerms | None":
        """None if there is no contract, or if it lacks one of its two prices."""
        if contract is None or contract.terms.price is None or contract.terms.network_price is None:
            return None
        return cls(contract.terms.price, contract.terms.network_price, contract.terms.member_gain)

    @property
    def break_even_price(self) -> Fraction:
        """The dearest purchase price at which the station's energy makes no loss."""
        return self.base_price - self.network_price

    def margin_yuan_per_kwh(self, arithmetic: Arithmetic[Number]) -> Number:
        """What a kWh of added energy brings in before the generators are paid."""
        return (arithmetic.of(self.base_price) - arithmetic.of(self.network_price)) / _KWH_PER_MWH


class Bill(NamedTuple):
    """One station's day. The figures in yuan are not rounded."""

    terms: StationTerms
    part: Part[Exact]  # over the day's slots that pay
    dividend_yuan: Exact
    pool_fen: int  # the dividend, rounded
    member_fen: int  # what is passed on, rounded

    @property
    def charge_yuan(self) -> Fraction:
        """The station's bill: its added energy at its base price."""
        return Fraction(self.part.added_kwh) * self.terms.base_price / _KWH_PER_MWH

    @property
    def network_yuan(self) -> Fraction:
        return Fraction(self.part.added_kwh) * self.terms.network_price / _KWH_PER_MWH


def _dividend_yuan(part: Part[Number], terms: StationTerms, arithmetic: Arithmetic[Number]) -> Number:
    """§2.3.2: the station's bill, less the network charges, less what the generators were paid."""
    return part.added_kwh * terms.margin_yuan_per_kwh(arithmetic) - part.cost_yuan


def _passed_on_yuan(dividend_yuan: Number, terms: StationTerms, arithmetic: Arithmetic[Number]) -> Number:
    """§2.4: the contract's share of the dividend. On our reading a loss is not passed on."""
    if dividend_yuan <= 0:
        return arithmetic.divide(0, 1)
    return dividend_yuan * arithmetic.of(terms.passed_on_share)


def exact_bill(slot_parts: Sequence[Part[Fraction]], terms: StationTerms) -> Bill:
    """The bill in fractions, from the station's part of each slot that pays."""
    part = Part(
        added_kwh=exact_sum(each.added_kwh for each in slot_parts),
        bought_kwh=exact_sum(each.bought_kwh for each in slot_parts),
        cost_yuan=exact_sum(each.cost_yuan for each in slot_parts),
    )
    dividend_yuan = _dividend_yuan(part, terms, EXACT)
    passed_on_yuan = _passed_on_yuan(dividend_yuan, terms, EXACT)
    return Bill(terms, part, dividend_yuan, pool_fen=fen(dividend_yuan), member_fen=fen(passed_on_yuan))


def long_bill(part: Part[Decimal], terms: StationTerms) -> Bill | None:
    """The bill in long decimals, or None if an amount lies so near half a fen that only fractions can round it."""
    long_dividend_yuan = _dividend_yuan(part, terms, LONG)
    dividend_yuan = trusted(long_dividend_yuan)
    passed_on_yuan = trusted(_passed_on_yuan(long_dividend_yuan, terms, LONG))
    if is_near_half_fen(dividend_yuan) or is_near_half_fen(passed_on_yuan):
        return None
    return Bill(terms, trusted_part(part), dividend_yuan, pool_fen=fen(dividend_yuan), member_fen=fen(passed_on_yuan))


def trusted_part(part: Part[Decimal]) -> Part[Decimal]:
    return Part(trusted(part.added_kwh), trusted(part.bought_kwh), trusted(part.cost_yuan))
