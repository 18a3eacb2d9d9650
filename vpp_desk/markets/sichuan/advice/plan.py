"""A day's advised capacities: each event's pool is chosen for by itself, since offsets never cross events."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from vpp_desk.core.clock import month_of
from vpp_desk.core.progress import Progress, share, silent
from vpp_desk.core.source import Source
from vpp_desk.markets.sichuan.advice.choosing import Pool, choose
from vpp_desk.markets.sichuan.advice.history import KNOWN_LAG
from vpp_desk.markets.sichuan.advice.scenarios import Scenarios, scenarios
from vpp_desk.markets.sichuan.bids.limits import Bidder
from vpp_desk.markets.sichuan.pay.rates import Rates
from vpp_desk.markets.sichuan.pay.reserve import Holding, holdings
from vpp_desk.markets.sichuan.words import MARKET_ID

DREAD = {"cautious": 4.0, "balanced": 1.0, "bold": 0.5}

Areas = Mapping[int, Sequence[str]]
"""The hours of the demand, each with its regions; none for the whole province."""


@dataclass(frozen=True)
class Plan:
    """Pay is for all the accounts together, if every bid wins; it leaves out the monthly reserve."""

    bid_kw: np.ndarray  # by bidder and hour
    outlook: Scenarios
    net_yuan: np.ndarray  # by scenario
    assessed: np.ndarray  # by scenario: whether the pool is assessed in any hour


def plan(
    source: Source,
    day: date,
    areas: Areas,
    bidders: Sequence[Bidder],
    price: float,
    stance: str,
    progress: Progress = silent,
) -> Plan:
    rules = source.rules(MARKET_ID)
    outlook = scenarios(source, day, list(areas), bidders, share(progress, 0, 2))
    rates = Rates.of(rules, day)
    step_kw = rules.whole("bid_step_kw", day)
    held = holdings(source, month_of(day))
    reserve_kw, reserve_yuan = np.array([_reserve(held.get(b.account.account), day, areas) for b in bidders]).T
    least_kw = np.array([b.least_kw for b in bidders])
    public = np.array([b.public for b in bidders])
    bid_kw = np.zeros((len(bidders), len(areas)), dtype=np.int64)
    net_kw = np.zeros(outlook.response_kw.shape[1])
    assessed = np.zeros(outlook.response_kw.shape[1], dtype=bool)
    for column, (hour, regions) in enumerate(areas.items()):
        most_kw = np.array([bidder.most_kw[hour] for bidder in bidders])
        for (_, direct), rows in _pools(bidders, hour, regions).items():
            progress(len(areas) + column, 2 * len(areas))
            pool = Pool(
                rates,
                step_kw,
                outlook.response_kw[rows, :, column],
                least_kw[rows],
                most_kw[rows],
                public[rows],
                reserve_kw[rows],
                reserve_yuan[rows] / max(price, 0.1),
            )
            bid_kw[rows, column] = choose(pool, DREAD[stance])
            pay, assessment = pool.outcomes(bid_kw[rows, column])
            net_kw += pay - assessment
            assessed |= (assessment > 0) & (not direct)
    return Plan(bid_kw, outlook, net_kw * price, assessed)


def _pools(bidders: Sequence[Bidder], hour: int, regions: Sequence[str]) -> dict[tuple[str, str], list[int]]:
    """Rows by region and, for an account that trades directly and so is a pool of its own, by account."""
    pools = defaultdict(list)
    for row, bidder in enumerate(bidders):
        account = bidder.account.account
        region = (bidder.account.region or "") if regions else ""
        if bidder.most_kw[hour] and (not regions or region in regions):
            pools[region, account if bidder.terms.package == "direct" else ""].append(row)
    return pools


def _reserve(holding: Holding | None, day: date, areas: Areas) -> tuple[float, float]:
    """The hourly bid that brings a holder's mean for the month to D−2 up to its reserve, and the yuan per kW of it."""
    if holding is None or holding.is_void:
        return 0, 0
    hours = sum(not regions or holding.account.region in regions for regions in areas.values())
    earlier = [when for when in holding.averaged if when[0] <= day - KNOWN_LAG]
    lacking_kw = holding.capacity_kw * (len(earlier) + hours) - sum(holding.bids_kw.get(when, 0) for when in earlier)
    return (max(float(lacking_kw / hours), 1), float(holding.price / (len(earlier) + hours))) if hours else (0, 0)
