"""Terms that give a wanted result. Each trial is a whole replay, so the search takes as few as it can."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from vpp_desk.analysis.overlay import Scenario
from vpp_desk.analysis.whatif.replay import Replay, Sides
from vpp_desk.core.clock import first_day
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import fen, round_div, scaled, show_fen, unscaled

_PRICE_PLACES = 4
_SHARE_PLACES = 2


class Solution(NamedTuple):
    terms: Row  # what to change in the scenario
    reached_fen: int
    wanted_fen: int


def nearest(amount: Callable[[int], int], highest: int, wanted: int) -> int | None:
    """The argument from 0 to `highest` at which a monotonic amount comes nearest; None if it never gets there."""
    low = 0
    high = highest
    if not min(amount(low), amount(high)) <= wanted <= max(amount(low), amount(high)):
        return None
    trials = 0
    while high - low > 1 and wanted not in (amount(low), amount(high)):
        share = Fraction(wanted - amount(low), amount(high) - amount(low))
        trials += 1
        # Amounts are nearly straight lines. Halving now and then bounds the search where they are not.
        guess = (low + high) // 2 if trials % 4 == 0 else low + scaled(share * (high - low), 0)
        guess = min(max(guess, low + 1), high - 1)
        is_on_lows_side = (amount(guess) < wanted) == (amount(low) < wanted)
        if is_on_lows_side:
            low = guess
        else:
            high = guess
    return min(low, high, key=lambda at: abs(amount(at) - wanted))


def _trials(replay: Replay, scenario: Scenario, terms: Callable[[int], Row]) -> Callable[[int], Sides]:
    """The result of the scenario with `terms(at)` laid over its own, where `at` counts steps of the last decimal."""
    return cache(lambda at: replay.under(replace(scenario, terms=scenario.terms | terms(at))).total)


def equal_fixed_price(replay: Replay, scenario: Scenario) -> Solution:
    """The fixed price at which the scenario's accounts get what the scenario gives them."""

    def terms(at: int) -> Row:
        return {"package": "fixed", "price": unscaled(at, _PRICE_PLACES)}

    market = replay.market
    last = replay.months[-1]
    cap = market.price_cap(last.source, first_day(last.month)) or 100 * market.example_price
    trial = _trials(replay, scenario, terms)
    highest = int(cap * 10**_PRICE_PLACES)
    if trial(0).members_fen == trial(highest).members_fen:
        raise Refused(msg("Nothing was delivered under a contract in this period, so the price makes no difference."))
    wanted_fen = replay.under(scenario).total.members_fen
    found = nearest(lambda at: trial(at).members_fen, highest, wanted_fen)
    if found is None:
        cause = msg("No fixed price within the market's limits gives {amount} yuan.", amount=show_fen(wanted_fen))
        raise Refused(cause)
    return Solution(terms(found), trial(found).members_fen, wanted_fen)


def share_for_margin(replay: Replay, scenario: Scenario, target: Decimal, in_percent: bool) -> Solution:
    """The member's share α that leaves the operator `target` yuan, or that percentage of the market's amount."""

    def terms(at: int) -> Row:
        return {"member_gain_pct": unscaled(at, _SHARE_PLACES)}

    trial = _trials(replay, scenario, terms)
    highest = 100 * 10**_SHARE_PLACES
    most_fen = trial(0).operator_fen
    least_fen = trial(highest).operator_fen
    if most_fen == least_fen:
        raise Refused(msg("α makes no difference here: no contract shares a gain at these prices."))
    if in_percent:
        basis_points = scaled(target, 2)
        wanted_fen = round_div(trial(0).market_fen * basis_points, 10_000)
    else:
        wanted_fen = fen(target)
    found = nearest(lambda at: trial(at).operator_fen, highest, wanted_fen)
    if found is None:
        cause = msg(
            "A margin of {wanted} yuan is out of reach: α from 100% to 0% gives {least} to {most} yuan.",
            wanted=show_fen(wanted_fen),
            least=show_fen(least_fen),
            most=show_fen(most_fen),
        )
        raise Refused(cause)
    return Solution(terms(found), trial(found).operator_fen, wanted_fen)
