"""What a missing or low day-ahead bid would cost an account that holds monthly reserve (§8.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import month_of
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import fen, show_fen
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.bids.sheet import kw_text
from vpp_desk.markets.sichuan.pay.reserve import Holding, holdings
from vpp_desk.markets.sichuan.words import MARKET_ID


class ReserveHolders:
    """Projects the month as if this demand were its last, with the settlement's own formula."""

    def __init__(self, source: Source, day: date, hours: Sequence[int], regions: Sequence[str]) -> None:
        self.day = day
        self.launching = [(day, hour) for hour in hours]
        self.days_allowed = source.rules(MARKET_ID).whole("reserve_missed_days", day)
        self.held = {
            account: holding
            for account, holding in holdings(source, month_of(day)).items()
            if not regions or source.accounts[account].region in regions
        }
        self._known: dict[tuple, Words | None] = {}

    def warning(self, account: str, capacities: Mapping[int, Decimal]) -> Words | None:
        if account not in self.held:
            return None
        key = (account, *capacities.items())  # an edit changes one row, and every row is checked again
        if key not in self._known:
            self._known[key] = self._warning(self.held[account], capacities)
        return self._known[key]

    def _with(self, holding: Holding, capacities: Mapping[int, Decimal | Fraction]) -> Holding:
        others = {
            when: kw for when, kw in holding.bids_kw.items() if when not in self.launching and when[0] <= self.day
        }
        bids = {(self.day, hour): Fraction(kw) for hour, kw in capacities.items()}
        launched = sorted({*(when for when in holding.launched if when[0] <= self.day), *self.launching})
        return replace(holding, launched=launched, bids_kw={**others, **bids})

    def _warning(self, holding: Holding, capacities: Mapping[int, Decimal]) -> Words | None:
        then = self._with(holding, capacities)
        in_full = self._with(holding, {hour: holding.capacity_kw for _, hour in self.launching})
        lost = in_full.revenue_fen - then.revenue_fen
        held = kw_text(holding.capacity_kw)
        if then.assessment_fen > in_full.assessment_fen:
            return msg(
                "It holds {held} kW of reserve. Another day without a bid brings an assessment of {assessment} yuan, "
                "and costs {lost} yuan of revenue.",
                held=held,
                assessment=show_fen(then.assessment_fen),
                lost=show_fen(lost),
            )
        if self.day in then.missed_days and not then.assessment_fen and fen(holding.capacity_kw * holding.price):
            return msg(
                "It holds {held} kW of reserve. Not bidding costs {lost} yuan of revenue, "
                "and is day {count} of the {allowed} that bring an assessment.",
                held=held,
                lost=show_fen(lost),
                count=len(then.missed_days),
                allowed=self.days_allowed,
            )
        if lost > 0:
            return msg(
                "It holds {held} kW of reserve. Its mean bid this month would be {mean} kW, "
                "which costs {lost} yuan against bidding the reserve in full.",
                held=held,
                mean=kw_text(then.actual_kw),
                lost=show_fen(lost),
            )
        return None
