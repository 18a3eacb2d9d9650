"""The dividend that was missed by not delivering in full. It ranks and scores, and never makes money.

Had every station met its plan, each one's added energy and its part of the purchase would both have equalled its plan.
What is missed is the dividend of that case less the one that was earned, worked in long decimals.
"""

from collections.abc import Iterable
from decimal import Decimal
from operator import mul

from vpp_desk.core.clock import SLOTS_PER_HOUR
from vpp_desk.core.money import fen
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.shanxi_ev.pay.day import NO_PART, EventDay
from vpp_desk.markets.shanxi_ev.pay.measures import Station
from vpp_desk.markets.shanxi_ev.pay.precision import LONG, as_long, long_decimals, trusted
from vpp_desk.markets.shanxi_ev.pay.slot import Slot
from vpp_desk.markets.shanxi_ev.pay.split import Part, split_purchase

_STORED_PER_KWH = SLOTS_PER_HOUR * KW_SCALE


def _is_priced(slot: Slot) -> bool:
    """A slot that cannot be judged, or has no trades, counts no loss."""
    return slot.valid is not None and slot.price is not None


def _missed_yuan(
    margin_yuan_per_kwh: Decimal, planned: int, planned_times_price: Decimal, part: Part[Decimal]
) -> Decimal:
    """`planned` is stored power added up over some slots, and `planned_times_price` each slot's × its price."""
    missed_kwh = Decimal(planned) / _STORED_PER_KWH - part.added_kwh
    full_cost_yuan = planned_times_price / (_STORED_PER_KWH * 1000)
    saved_cost_yuan = full_cost_yuan - part.cost_yuan
    return missed_kwh * margin_yuan_per_kwh - saved_cost_yuan


def _as_loss_fen(missed_yuan: Decimal) -> int:
    return max(fen(trusted(missed_yuan)), 0)


def lost_fen_by_station(event: EventDay) -> dict[str, int]:
    """Over the whole day, for each station that has a bill."""
    columns = [column for column, slot in enumerate(event.slots) if _is_priced(slot)]
    prices = [event.slots[column].long_price for column in columns]
    plans = event.measures.planned[:, columns].tolist()
    lost_fen = {}
    with long_decimals():
        for account, bill in event.bills.items():
            plan = plans[event.measures.row_of[account]]
            planned_times_price = sum(map(mul, plan, prices), Decimal(0))
            part = Part(as_long(bill.part.added_kwh), as_long(bill.part.bought_kwh), as_long(bill.part.cost_yuan))
            missed_yuan = _missed_yuan(bill.terms.margin_yuan_per_kwh(LONG), sum(plan), planned_times_price, part)
            lost_fen[account] = _as_loss_fen(missed_yuan)
    return lost_fen


def station_lost_fen(event: EventDay, account: str, slot: Slot, station: Station) -> int:
    """For one station in one slot."""
    bill = event.bills.get(account)
    if bill is None or not _is_priced(slot):
        return 0
    part = event.shown_part(slot, station)
    with long_decimals():
        margin = bill.terms.margin_yuan_per_kwh(LONG)
        return _as_loss_fen(_missed_yuan(margin, station.planned, station.planned * slot.long_price, part))


def lost_fen_by_slot(event: EventDay) -> list[int]:
    """For all stations together, in each of the day's slots. One station's surplus offsets another's shortfall."""
    with long_decimals():
        margins = {account: bill.terms.margin_yuan_per_kwh(LONG) for account, bill in event.bills.items()}
        return [_slot_lost_fen(event, column, margins) for column in range(len(event.slots))]


def _slot_lost_fen(event: EventDay, column: int, margins: dict[str, Decimal]) -> int:
    slot = event.slots[column]
    if not _is_priced(slot):
        return 0
    accounts = [event.accounts[row] for row in event.measures.rows_in(column).tolist()]
    missed_yuan = Decimal(0)
    for account, planned, part in zip(accounts, slot.stations.planned.tolist(), _parts(slot), strict=True):
        if account in margins:
            missed_yuan += _missed_yuan(margins[account], planned, planned * slot.long_price, part)
    return _as_loss_fen(missed_yuan)


def _parts(slot: Slot) -> Iterable[Part[Decimal]]:
    """The part of each of the slot's stations."""
    if not slot.pays:
        return [NO_PART] * len(slot.stations.planned)
    _, parts = split_purchase(slot, LONG)
    return map(Part, parts.added_kwh, parts.bought_kwh, parts.cost_yuan)
