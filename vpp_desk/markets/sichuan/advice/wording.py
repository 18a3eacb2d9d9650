"""A plan in words: a line for each bid, and the figures for the whole."""

from collections.abc import Sequence

import numpy as np

from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.markets.sichuan.advice.plan import Plan
from vpp_desk.markets.sichuan.bids.limits import Bidder

BAD_DAY = 0.1  # the share of scenarios that are worse
_NOTABLE_HEADROOM = 0.2
_NOTABLE_VOIDING = 0.15


def reason(plan: Plan, row: int, bidder: Bidder, hours: Sequence[int]) -> str:
    """Its record, then the one thing that most moves its bid away from that."""
    outlook = plan.outlook
    events = int(outlook.events[row])
    acted = int(outlook.acted[row])
    cut = f"{outlook.cut_kw[row]:,.0f}"
    if not events:
        record = tr("No record yet: taken to cut about {kw} kW, on some days only", kw=cut)
    elif not acted:
        record = tr("No clear cut in {events} past events", events=events)
    else:
        record = tr("Cut load in {acted} of {events} events, by about {kw} kW", acted=acted, events=events, kw=cut)
    more = _what_moves_it(plan, row, bidder, hours)
    return tr("{first}; {second}", first=record, second=more) if more else record


def _what_moves_it(plan: Plan, row: int, bidder: Bidder, hours: Sequence[int]) -> str:
    outlook = plan.outlook
    bid_kw = plan.bid_kw[row]
    headroom = outlook.headroom_kw[row]
    at_limit = (bid_kw == [bidder.most_kw[hour] for hour in hours])[bid_kw > 0]
    if not bid_kw.any():
        return tr("even its minimum would cost more than it earns")
    if np.isnan(headroom):
        return tr("too little load to judge its baseline by")
    if bidder.public:
        return tr("a public account is charged for excess, not for shortfall")
    if bid_kw.max() == bidder.least_kw > outlook.cut_kw[row]:
        return tr("raised to its minimum response")
    if at_limit.all():
        return tr("held to its maximum response")
    if outlook.voided[row] > _NOTABLE_VOIDING:
        return tr("{chance} risk of a point above the baseline maximum", chance=f"{outlook.voided[row]:.0%}")
    if abs(headroom) > _NOTABLE_HEADROOM * outlook.cut_kw[row] and abs(headroom) >= 1:
        if headroom > 0:
            return tr("its baseline is {kw} kW above its likely load", kw=f"{headroom:,.0f}")
        return tr("its baseline is {kw} kW below its likely load", kw=f"{-headroom:,.0f}")
    if bidder.reserve_kw:
        return tr("its bid also counts towards its reserve")
    return ""


def figures(plan: Plan, price: float) -> list[tuple[Words, Words]]:
    def in_yuan(amount: float | np.floating) -> Words:
        return msg("{amount} yuan", amount=f"{round(amount):,}")

    return [
        (msg("Pool's expected net pay at {price} yuan/kWh", price=f"{price:g}"), in_yuan(plan.net_yuan.mean())),
        (msg("On a bad day (1 in 10)"), in_yuan(np.quantile(plan.net_yuan, BAD_DAY))),
        (msg("Chance of an assessment"), f"{plan.assessed.mean():.0%}"),
    ]
