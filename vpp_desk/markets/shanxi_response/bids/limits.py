"""What may be bid for each window of a period: its rules, what is won already, and the room that is left (Art. 23)."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import days_between
from vpp_desk.core.findings import Finding, error, warning
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination
from vpp_desk.markets.common.formatting import in_mw
from vpp_desk.markets.shanxi_response.eligibility import capacity_bar, registration_bar
from vpp_desk.markets.shanxi_response.pay import WindowRules
from vpp_desk.markets.shanxi_response.tables import (
    CapacityTests,
    WindowKey,
    award_rows,
    awards_between,
    bid_rows,
    total_mw,
)
from vpp_desk.markets.shanxi_response.words import DIRECTIONS, MARKET_ID, Period, commitments

STEP_MW = Decimal("0.1")
"""What proposed capacities are rounded down to. The text sets no step, so any figure may be typed."""


def stepped(mw: Fraction) -> Decimal:
    return max(mw // Fraction(STEP_MW), 0) * STEP_MW


@dataclass(frozen=True, kw_only=True)
class Opening:
    """One window, as a new bid finds it."""

    rules: WindowRules
    committed_mw: Fraction
    won_mw: Fraction  # in the other stages
    pending_mw: Fraction  # bid in other stages whose result has not been entered
    limit_mw: Fraction  # for all stages together
    bar: Words | None  # why nothing may be bid

    @property
    def room_mw(self) -> Fraction:
        """The most that the rules allow."""
        if self.bar:
            return Fraction(0)
        return max(self.limit_mw - self.won_mw, Fraction(0))

    @property
    def backed_mw(self) -> Fraction:
        """The most that is both allowed and committed by members, even if every pending bid wins."""
        unsold_mw = self.committed_mw - self.won_mw
        return max(min(self.room_mw, unsold_mw) - self.pending_mw, Fraction(0))


def openings(source: Source, stage: str, period: Period, combination: Combination) -> dict[WindowKey, Opening]:
    """The windows by direction and then by day. This stage's earlier result is left out: a new one replaces it."""
    rules = source.rules(MARKET_ID)
    tests = CapacityTests(source)
    awards = awards_between(source, period.first, period.last)
    pending_mw = _pending_mw(source, stage, period)
    days = days_between(period.first, period.last)
    registration_bars = {day: registration_bar(source, day) for day in days}
    found = {}
    for direction in DIRECTIONS:
        committed_mw = commitments(combination, direction).total_mw
        commitment_bar = None if committed_mw else msg("The combination has committed no capacity in this direction")
        for day in days:
            other_awards = [award for award in awards.get((day, direction), ()) if award.stage != stage]
            found[day, direction] = Opening(
                rules=WindowRules.of(rules, day, direction),
                committed_mw=committed_mw,
                won_mw=total_mw(other_awards),
                pending_mw=pending_mw[day, direction],
                limit_mw=tests.limit_mw(day, direction) or Fraction(0),
                bar=registration_bars[day] or capacity_bar(tests, day, direction) or commitment_bar,
            )
    return found


def _pending_mw(source: Source, stage: str, period: Period) -> dict[WindowKey, Fraction]:
    decided = {(award.day, award.direction, award.stage) for award in award_rows(source, period.first, period.last)}
    pending_mw: dict[WindowKey, Fraction] = defaultdict(Fraction)
    for bid in bid_rows(source, period.first, period.last):
        if bid.stage != stage and (bid.day, bid.direction, bid.stage) not in decided:
            pending_mw[bid.day, bid.direction] += Fraction(bid.bid_mw)
    return pending_mw


def capacity_finding(opening: Opening, bid_mw: Fraction, demand_mw: Decimal | None) -> Finding | None:
    """The gravest thing to say about a bid's capacity, if there is any. The caller gives it its cell."""
    if opening.bar:
        return error("barred", opening.bar)
    if bid_mw > opening.room_mw:
        cause = msg(
            "At most {room}: the test allows {limit} in all, and {won} is won already (Art. 23)",
            room=in_mw(opening.room_mw),
            limit=in_mw(opening.limit_mw),
            won=in_mw(opening.won_mw),
        )
        return error("above-tested-limit", cause)
    if bid_mw + opening.pending_mw > opening.room_mw:
        cause = msg("Above the limit if the {pending} bid in another stage wins too", pending=in_mw(opening.pending_mw))
        return warning("above-limit-with-pending", cause)
    if bid_mw + opening.won_mw > opening.committed_mw:
        cause = msg(
            "A full call would be above the {committed} that the members have committed",
            committed=in_mw(opening.committed_mw),
        )
        return warning("above-committed", cause)
    if demand_mw is not None and bid_mw > demand_mw:
        return warning("above-demand", msg("Above the whole demand of {demand}", demand=in_mw(demand_mw)))
    return None
