"""How a line came about. Every figure is read from the `EventDay` that made the line."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from vpp_desk.core.clock import SLOTS, slot_span
from vpp_desk.core.curves import LOAD_SCALE, MISSING
from vpp_desk.core.explanations import Explanation, Section, Step, figure
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import Exact, show_fen
from vpp_desk.markets.common.formatting import in_yuan, signed
from vpp_desk.markets.common.words import DAY_FIELD
from vpp_desk.markets.shanxi_ev import sheets, terms
from vpp_desk.markets.shanxi_ev.baseline import SampleNote
from vpp_desk.markets.shanxi_ev.evaluation import EventDay, StationDay, shown_part
from vpp_desk.markets.shanxi_ev.review import verdict
from vpp_desk.markets.shanxi_ev.slots import Slot, Station

_SAMPLES_WRITTEN_OUT = 25
_WORDS: "WeakKeyDictionary[Slot, _SlotWords]" = WeakKeyDictionary()


def member(event: EventDay, account: str) -> Explanation:
    day = event.stations[account]
    notes = event.history.notes(event.day, account, event.samples, event.rows[account])
    loads = np.array([event.history.curve(account, note.day) for note in notes], dtype=np.int64).reshape(-1, SLOTS)
    used = loads[[note.used for note in notes]]
    sections = [
        Section(terms.DIVIDEND_NAME, list(_day(day))),
        Section(msg("Baseline"), [event.history.method(event.day), _samples(notes, loads)]),
        *(
            Section(slot_span(slot.index, 1), list(_slot(slot, station, used[:, slot.index].tolist())))
            for slot, station in event.held(account)
        ),
    ]
    title = msg("Dividend of account {account} on {day}", account=account, day=event.day)
    return Explanation(title, day.member_fen, sections)


def _exact_yuan(value: Exact) -> Words:
    return msg("{amount} yuan", amount=figure(value))


def _day(day: StationDay) -> Iterator[Step]:
    bill = day.bill
    article = terms.BILL_ARTICLE
    added = figure(bill.part.added_kwh)
    summed = msg("The sum over the valid quarter hours below")
    yield Step(msg("Added energy"), summed, f"{added} kWh", article)
    for label, price, amount in (
        (msg("Station's bill, at its base price"), bill.terms.price, bill.charge_yuan),
        (msg("Network charges and levies"), bill.terms.network_price, bill.network_yuan),
    ):
        yield Step(label, f"{added} × {figure(price or 0)} ÷ 1000", _exact_yuan(amount), article)
    yield Step(msg("Paid to generators"), summed, _exact_yuan(bill.part.cost_yuan), article)
    working = " − ".join(map(figure, (bill.charge_yuan, bill.network_yuan, bill.part.cost_yuan)))
    yield Step(terms.DIVIDEND_NAME, working, _exact_yuan(bill.dividend_yuan), article)
    working = f"max({figure(bill.dividend_yuan)}, 0) × {figure(bill.terms.member_gain * 100)}%"
    yield Step(msg("Passed on, rounded to the fen"), working, in_yuan(day.member_fen), terms.SHARE_ARTICLE)


def _samples(notes: Sequence[SampleNote], loads: np.ndarray) -> Grid:
    days = zip(notes, loads.sum(axis=1).tolist(), (loads != MISSING).all(axis=1).tolist(), strict=True)
    rows = [[note.day, note.use, Fraction(summed, 4 * LOAD_SCALE) if whole else None] for note, summed, whole in days]
    return Grid(msg("Sample days"), [DAY_FIELD, Field(msg("Use")), Field(msg("The day's energy (kWh)"), 2)], rows)


@lru_cache(maxsize=4096)
def _point(load: int) -> str:
    return figure(Fraction(load, LOAD_SCALE))


def _mean(points: Sequence[int]) -> str:
    """Method 2 may have a hundred days, too many to write out."""
    shown = points if len(points) <= _SAMPLES_WRITTEN_OUT else [sum(points)]
    return f"({' + '.join(map(_point, shown))}) ÷ {len(points)}"


class _SlotWords(NamedTuple):
    """What every station's explanation says of a slot."""

    test: Step
    bought: str
    added: str  # blank if no station added any
    planned: str
    price: str
    price_step: Step


def _slot_words(slot: Slot) -> _SlotWords:
    if slot in _WORDS:
        return _WORDS[slot]
    measured = figure(slot.measured_kw or 0)
    planned = figure(slot.planned_kw)
    price = figure(slot.price or 0)
    test = f"{measured} kW {'≥' if slot.valid else '<'} {figure(slot.pass_mark * 100)}% × {planned} kW"
    outcome = msg("Valid slot") if slot.valid else msg("Void slot")
    weighted = " + ".join(f"{figure(each.traded_kw)} × {figure(each.price)}" for each in slot.trades)
    added_kwh = shown_part(slot, None).added_kwh
    working = f"({weighted}) ÷ {figure(slot.traded_kw)}"
    _WORDS[slot] = _SlotWords(
        Step(msg("All stations' measured increase against their plan"), test, outcome, terms.TEST_ARTICLE),
        f"min({planned}, {measured}) × 0.25 h",
        figure(added_kwh) if added_kwh else "",
        planned,
        price,
        Step(msg("Purchase price"), working, msg("{price} yuan/MWh", price=price), terms.PURCHASE_ARTICLE),
    )
    return _WORDS[slot]


def _slot(slot: Slot, station: Station, sampled: Sequence[int]) -> Iterator[Step | Words]:
    load_kw = station.load_kw
    baseline_kw = station.baseline_kw
    if slot.measured_kw is None or load_kw is None or baseline_kw is None:
        yield verdict(slot)
        return
    shared = _slot_words(slot)
    yield shared.test
    if not slot.valid:
        return
    if slot.price is None:
        yield msg("No generator's trade has been entered for {times}", times=slot_span(slot.index, 1))
        return
    part = shown_part(slot, station)
    own = figure(station.planned_kw)
    added = figure(part.added_kwh)
    bought = figure(part.bought_kwh)
    yield Step(msg("Baseline"), _mean(sampled), f"{figure(baseline_kw)} kW", terms.BASELINE_ARTICLE)
    if station.fitted:
        yield msg("This quarter hour's load was missing, and was fitted on a straight line by VPP Desk.")
    working: Words = f"{figure(load_kw)} × {own} ÷ ({own} + {signed(baseline_kw)}) × 0.25 h"
    if not part.added_kwh:
        working = msg("None, since the load, or the plan plus the baseline, is not above 0")
    yield Step(msg("Added energy"), working, f"{added} kWh", terms.BILL_ARTICLE)
    share = f"{added} ÷ {shared.added}" if shared.added else f"{own} ÷ {shared.planned}"
    yield Step(
        msg("Its part of the energy bought"), f"{shared.bought} × {share}", f"{bought} kWh", terms.PURCHASE_ARTICLE
    )
    yield shared.price_step
    working = f"{bought} × {shared.price} ÷ 1000"
    yield Step(msg("Paid to generators"), working, _exact_yuan(part.cost_yuan), terms.BILL_ARTICLE)


def _undated(grid: Grid) -> Grid:
    return Grid(grid.title, grid.fields[1:], [row[1:] for row in grid.rows])


def operator(event: EventDay) -> Explanation:
    pool_fen = event.pool_fen
    members_fen = sum(each.member_fen for each in event.stations.values())
    steps = [
        Step(
            terms.DIVIDEND_NAME,
            msg("Stations' bills − network charges − generators' payments, rounded for each station"),
            in_yuan(pool_fen),
            terms.BILL_ARTICLE,
        ),
        Step(
            msg("Passed on to stations"),
            msg("Each station's dividend × its share; a loss is not passed on"),
            in_yuan(members_fen),
            terms.SHARE_ARTICLE,
        ),
        Step(
            msg("Kept by the operator"),
            f"{show_fen(pool_fen)} − {show_fen(members_fen)}",
            in_yuan(pool_fen - members_fen),
        ),
    ]
    grids = [
        _undated(sheets.station_bills([event])),
        sheets.generator_payments([event]),
        _undated(sheets.pool_by_slot([event])),
    ]
    sections = [Section(terms.DIVIDEND_NAME, steps), Section(msg("Where it comes from"), grids)]
    return Explanation(msg("The operator's dividend on {day}", day=event.day), pool_fen - members_fen, sections)
