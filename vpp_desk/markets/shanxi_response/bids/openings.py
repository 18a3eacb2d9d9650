"""Each window of a period as a bid meets it: its rules, what is won already, and the room that is left."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from vpp_desk.core.clock import days_between
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import rounded
from vpp_desk.core.source import Source
from vpp_desk.markets.common.combinations import Combination
from vpp_desk.markets.shanxi_response.capacity import TestedCapacity
from vpp_desk.markets.shanxi_response.registration import registration_bar
from vpp_desk.markets.shanxi_response.tables import AWARDS, BIDS
from vpp_desk.markets.shanxi_response.terms import DIRECTIONS, MARKET_ID, WindowRules, commitments
from vpp_desk.markets.shanxi_response.trades import WindowKey, awards_between, won_mw

STEP_MW = Decimal("0.1")
"""What proposed capacities are rounded down to. The text sets no step, so any figure may be typed."""


def stepped(mw: Fraction) -> Decimal:
    return max(mw // Fraction(STEP_MW), 0) * STEP_MW


@dataclass(frozen=True)
class Opening:
    rules: WindowRules
    committed_mw: Fraction
    won_mw: Fraction  # in the other stages
    pending_mw: Fraction  # bid in other stages whose result has not been entered
    limit_mw: Fraction
    bar: Words | None  # why nothing may be bid

    @property
    def room_mw(self) -> Fraction:
        return Fraction(0) if self.bar else max(self.limit_mw - self.won_mw, Fraction(0))

    @property
    def backed_mw(self) -> Fraction:
        """The most that is both allowed and committed by members, even if every pending bid wins."""
        return max(min(self.room_mw, self.committed_mw - self.won_mw) - self.pending_mw, Fraction(0))

    @property
    def shown_room_mw(self) -> Decimal:
        return rounded(self.room_mw, 9)


def openings(source: Source, stage: str, first: date, last: date, combination: Combination) -> dict[WindowKey, Opening]:
    """A direction's days, then the other's. This stage's own earlier result is left out: a new one replaces it."""
    rules = source.rules(MARKET_ID)
    tested = TestedCapacity(source)
    awards = awards_between(source, first, last)
    decided = {AWARDS.key_of(row) for row in source.rows(AWARDS, first, last)}
    pending: dict[WindowKey, Fraction] = defaultdict(Fraction)
    for row in source.rows(BIDS, first, last):
        if row["stage"] != stage and BIDS.key_of(row) not in decided:
            pending[row["day"], row["direction"]] += Fraction(row["bid_mw"])
    outside = {day: registration_bar(source, day) for day in days_between(first, last)}
    found = {}
    for direction, day in ((direction, day) for direction in DIRECTIONS for day in outside):
        committed = commitments(combination, direction).total_mw
        idle = None if committed else msg("The combination has committed no capacity in this direction")
        found[day, direction] = Opening(
            WindowRules.of(rules, day, direction),
            committed,
            won_mw([each for each in awards.get((day, direction), ()) if each.stage != stage]),
            pending[day, direction],
            tested.limit_mw(day, direction) or Fraction(0),
            outside[day] or tested.bar(day, direction) or idle,
        )
    return found
