"""What the operator keeps count of besides its own money."""

from collections import Counter

from vpp_desk.core.clock import last_day
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.words import INDICATOR_FIELDS
from vpp_desk.markets.shanxi_ev import sheets
from vpp_desk.markets.shanxi_ev.entry import operator_sizes
from vpp_desk.markets.shanxi_ev.rewards import advanced_fen, rewards
from vpp_desk.markets.shanxi_ev.settlement import EvSettlement
from vpp_desk.markets.shanxi_ev.tables import PLANS


def statistics(source: Source, month: str) -> list[Grid]:
    settlement = EvSettlement(source, month)
    return [_summary(settlement), *settlement.rewards(), *_rewards_to_date(settlement)]


def _summary(settlement: EvSettlement) -> Grid:
    events = list(settlement.days.values())
    judged = [slot.valid for event in events for slot in event.slots if slot.valid is not None]
    rows: list[list[Words]] = [
        [
            msg("Renewable energy absorbed"),
            quantity(sheets.absorbed_kwh(events) / 1000, "MWh"),
            msg("The smaller of plan and measured increase, over the valid quarter hours"),
        ],
        [msg("Valid quarter hours"), f"{sum(judged)} / {len(judged)}", msg("Of those that can be judged")],
    ]
    for label, held_mw, least_mw in operator_sizes(settlement.source, last_day(settlement.month)):
        least = quantity(least_mw, "MW")
        met = msg("Meets the {least} for entry", least=least)
        short = msg("Below the {least} for entry", least=least)
        rows.append([label, quantity(held_mw, "MW"), met if held_mw >= least_mw else short])
    return Grid(msg("The month's response"), INDICATOR_FIELDS, rows)


def _rewards_to_date(settlement: EvSettlement) -> list[Grid]:
    source = settlement.source
    last = last_day(settlement.month)
    if not (advanced := advanced_fen(source, None, last)):
        return []
    earned: Counter[str] = Counter()
    for month in {day[:7] for day in source.read(PLANS, None, last, ("day",))["day"]}:
        settled = settlement if month == settlement.month else EvSettlement(source, month)
        earned.update(sheets.earned_fen(settled.settled_days))
    return [rewards(msg("Rewards advanced to date"), sorted({*advanced, *earned}), advanced, earned)]
