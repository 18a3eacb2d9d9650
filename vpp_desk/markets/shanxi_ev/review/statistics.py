"""What the operator keeps count of besides its own money."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from vpp_desk.core.clock import first_day, last_day, month_of
from vpp_desk.core.grids import Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.source import Source
from vpp_desk.markets.common.formatting import quantity
from vpp_desk.markets.common.words import INDICATOR_FIELDS
from vpp_desk.markets.shanxi_ev.eligibility import Capacity, operator_capacities
from vpp_desk.markets.shanxi_ev.pay.day import EventDay
from vpp_desk.markets.shanxi_ev.pay.month import EventMonth, absorbed_kwh, earned_fen
from vpp_desk.markets.shanxi_ev.statement import advanced_fen, months_rewards, rewards_grid
from vpp_desk.markets.shanxi_ev.tables import PLANS


def statistics(source: Source, month: str) -> list[Grid]:
    event_month = EventMonth(source, month)
    settled_events = event_month.settled_events()
    advanced = advanced_fen(source, first_day(month), last_day(month))
    return [
        _summary(source, month, event_month.events),
        *months_rewards(settled_events, advanced),
        *_rewards_to_date(source, month, settled_events),
    ]


def _summary(source: Source, month: str, events: Sequence[EventDay]) -> Grid:
    judged = [slot for event in events for slot in event.slots if slot.valid is not None]
    valid = [slot for slot in judged if slot.valid]
    rows: list[list[Words]] = [
        [
            msg("Renewable energy absorbed"),
            quantity(absorbed_kwh(events) / 1000, "MWh"),
            msg("The smaller of plan and measured increase, over the valid quarter hours"),
        ],
        [msg("Valid quarter hours"), f"{len(valid)} / {len(judged)}", msg("Of those that can be judged")],
    ]
    rows += [_capacity_row(capacity) for capacity in operator_capacities(source, last_day(month))]
    return Grid(msg("The month's response"), INDICATOR_FIELDS, rows)


def _capacity_row(capacity: Capacity) -> list[Words]:
    least = quantity(capacity.least_mw, "MW")
    if capacity.is_enough:
        remark = msg("Meets the {least} for entry", least=least)
    else:
        remark = msg("Below the {least} for entry", least=least)
    return [capacity.label, quantity(capacity.held_mw, "MW"), remark]


def _rewards_to_date(source: Source, month: str, settled_events: Sequence[EventDay]) -> list[Grid]:
    """All advances up to the month's end against all dividends. `settled_events` are the month's own."""
    last = last_day(month)
    advanced = advanced_fen(source, None, last)
    if not advanced:
        return []
    planned_days = set(source.read(PLANS, None, last, ("day",))["day"])
    earlier_months = {month_of(date.fromisoformat(day)) for day in planned_days} - {month}
    earned = Counter(earned_fen(settled_events))
    for earlier_month in earlier_months:
        earned.update(earned_fen(EventMonth(source, earlier_month).settled_events()))
    accounts = sorted({*advanced, *earned})
    return [rewards_grid(msg("Rewards advanced to date"), accounts, advanced=advanced, earned=earned)]
