"""Sichuan's part of the demo: a season of events up to `today`, with a little of everything that the rules know."""

from datetime import date, timedelta

import numpy as np

from vpp_desk.core.money import rounded
from vpp_desk.core.portfolio_tables import ACCOUNTS, CONTRACTS, EXCLUDED_DAYS, MEMBERS
from vpp_desk.core.source import MemorySource
from vpp_desk.markets.sichuan.baseline import baselines, hourly
from vpp_desk.markets.sichuan.demo.season import WINDOWS, Season
from vpp_desk.markets.sichuan.demo.sites import account_rows, contract_rows, member_rows
from vpp_desk.markets.sichuan.tables import AWARDS, EMERGENCY, EVENTS, RESERVE

_ACCOUNTS_WITH_PUBLISHED_BASELINES = 6


def demo(seed: int, today: date) -> MemorySource:
    season = Season(np.random.default_rng([seed, 51]), today)
    source = MemorySource()
    source.add(MEMBERS, *member_rows(season.sites))
    source.add(ACCOUNTS, *account_rows(season.sites))
    source.add(CONTRACTS, *contract_rows(season.sites, season.days[0], today))
    source.add(EXCLUDED_DAYS, *season.manage_load())
    for account, points in season.metered_points().items():
        for day, curve in zip(season.days, points, strict=True):
            source.add_load(account, day, curve)
    open_for_bids = [{"day": today + timedelta(1), "hour": hour, "demand_kw": 450_000} for hour in WINDOWS[1]]
    source.add(EVENTS, *season.events, *open_for_bids)
    source.add(AWARDS, *(vars(bid) for bid in season.bids))
    source.add(EMERGENCY, *season.calls)
    source.add(RESERVE, *season.reserve_rows())
    _publish_baselines(source, season, season.event_days[10])
    return source


def _publish_baselines(source: MemorySource, season: Season, day: date) -> None:
    """Enters the grid's figures for a few accounts, a little off ours. The last also has a certified metering fault."""
    awards = season.awards_on(day)
    accounts = sorted({award.account for award in awards})[:_ACCOUNTS_WITH_PUBLISHED_BASELINES]
    ours = hourly(baselines(source, day, accounts))
    for award in awards:
        if award.account not in accounts:
            continue
        place = accounts.index(award.account)
        average_kw = ours.average_kw(place, award.hour)
        maximum_kw = ours.maximum_kw(place, award.hour)
        if average_kw is None or maximum_kw is None:
            continue
        has_metering_fault = place == _ACCOUNTS_WITH_PUBLISHED_BASELINES - 1
        entered = {
            "baseline_avg_kw": rounded(average_kw, 2) - 2 * place,
            "baseline_max_kw": rounded(maximum_kw, 2),
            "meter_excused_kw": 40 if has_metering_fault else None,
        }
        source.add(AWARDS, {**vars(award), **entered})
