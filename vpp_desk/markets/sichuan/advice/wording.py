"""A plan in words: a line for each bid, and the figures for the whole."""

import numpy as np

from vpp_desk.core.i18n import Words, msg, tr
from vpp_desk.markets.sichuan.advice.plan import Plan
from vpp_desk.markets.sichuan.advice.scenarios import Scenarios
from vpp_desk.markets.sichuan.bids.limits import Bidder

BAD_DAY = 0.1  # the share of scenarios that are worse
_NOTABLE_HEADROOM = 0.2  # of the account's cut
_NOTABLE_VOID_CHANCE = 0.15


def reason(plan: Plan, row: int, bidder: Bidder) -> str:
    """The account's record, and then the one thing that most moves its bid away from that record."""
    record = _record(plan.outlook, row)
    influence = _main_influence(plan, row, bidder)
    return tr("{first}; {second}", first=record, second=influence) if influence else record


def _record(outlook: Scenarios, row: int) -> str:
    events = int(outlook.events[row])
    acted = int(outlook.acted[row])
    cut = f"{outlook.cut_kw[row]:,.0f}"
    if not events:
        return tr("No record yet: taken to cut about {kw} kW, on some days only", kw=cut)
    if not acted:
        return tr("No clear cut in {events} past events", events=events)
    return tr("Cut load in {acted} of {events} events, by about {kw} kW", acted=acted, events=events, kw=cut)


def _main_influence(plan: Plan, row: int, bidder: Bidder) -> str:
    bids_kw = {hour: kw for hour, kw in plan.bids_kw_of(row).items() if kw}
    cut_kw = plan.outlook.cut_kw[row]
    headroom_kw = plan.outlook.headroom_kw[row]
    void_chance = plan.outlook.void_chance[row]
    if not bids_kw:
        return tr("even its minimum would cost more than it earns")
    if np.isnan(headroom_kw):
        return tr("too little load to judge its baseline by")
    if bidder.public:
        return tr("a public account is charged for excess, not for shortfall")
    if max(bids_kw.values()) == bidder.least_kw and bidder.least_kw > cut_kw:
        return tr("raised to its minimum response")
    if all(kw == bidder.most_kw[hour] for hour, kw in bids_kw.items()):
        return tr("held to its maximum response")
    if void_chance > _NOTABLE_VOID_CHANCE:
        return tr("{chance} risk of a point above the baseline maximum", chance=f"{void_chance:.0%}")
    if abs(headroom_kw) > _NOTABLE_HEADROOM * cut_kw and abs(headroom_kw) >= 1:
        return _headroom(headroom_kw)
    if bidder.reserve_kw:
        return tr("its bid also counts towards its reserve")
    return ""


def _headroom(headroom_kw: float) -> str:
    if headroom_kw > 0:
        return tr("its baseline is {kw} kW above its likely load", kw=f"{headroom_kw:,.0f}")
    return tr("its baseline is {kw} kW below its likely load", kw=f"{-headroom_kw:,.0f}")


def figures(plan: Plan, price: float) -> list[tuple[Words, Words]]:
    expected_yuan = plan.net_yuan.mean()
    bad_day_yuan = np.quantile(plan.net_yuan, BAD_DAY)
    return [
        (msg("Pool's expected net pay at {price} yuan/kWh", price=f"{price:g}"), _whole_yuan(expected_yuan)),
        (msg("On a bad day (1 in 10)"), _whole_yuan(bad_day_yuan)),
        (msg("Chance of an assessment"), f"{plan.assessed.mean():.0%}"),
    ]


def _whole_yuan(amount_yuan: float | np.floating) -> Words:
    """An estimate, which is not shown to the fen."""
    return msg("{amount} yuan", amount=f"{round(amount_yuan):,}")
