"""What was won and what was called, by day and direction."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from vpp_desk.core.source import Source
from vpp_desk.markets.shanxi_response.tables import AWARDS, CALLS, direction_at
from vpp_desk.markets.shanxi_response.terms import MARKET_ID, STAGES

WindowKey = tuple[date, str]


class Award(NamedTuple):
    stage: str
    mw: Fraction
    price: Fraction


def awards_between(source: Source, first: date, last: date) -> dict[WindowKey, list[Award]]:
    """In order of stage. A bid that won nothing is no award."""
    found: dict[WindowKey, list[Award]] = defaultdict(list)
    for row in sorted(source.rows(AWARDS, first, last), key=lambda row: STAGES.index(row["stage"])):
        if row["award_mw"]:
            award = Award(row["stage"], Fraction(row["award_mw"]), Fraction(row["price"]))
            found[row["day"], row["direction"]].append(award)
    return dict(found)


def won_mw(awards: Sequence[Award]) -> Fraction:
    return sum((award.mw for award in awards), Fraction(0))


def calls_between(source: Source, first: date, last: date) -> dict[WindowKey, dict[int, Fraction]]:
    """The called MW by slot. A call of 0, or one outside both windows, is no call."""
    rules = source.rules(MARKET_ID)
    found: dict[WindowKey, dict[int, Fraction]] = defaultdict(dict)
    for row in source.rows(CALLS, first, last):
        if row["called_mw"] and (direction := direction_at(rules, row["day"], row["time"])):
            found[row["day"], direction][row["time"]] = Fraction(row["called_mw"])
    return dict(found)
