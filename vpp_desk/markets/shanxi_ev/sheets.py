"""The market's grids for statements and explanations."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal, localcontext
from fractions import Fraction
from typing import Any

from vpp_desk.core.clock import slot_span
from vpp_desk.core.grids import Field, Grid
from vpp_desk.core.i18n import Words, msg
from vpp_desk.core.money import exact_sum, fen, yuan
from vpp_desk.markets.common.stored import KW_SCALE
from vpp_desk.markets.common.words import ACCOUNT_FIELD, DAY_FIELD, PERIOD_FIELD
from vpp_desk.markets.interface.settlement import CheckBlock, round_formula
from vpp_desk.markets.shanxi_ev.evaluation import EventDay, StationDay, shown_part
from vpp_desk.markets.shanxi_ev.review import verdict
from vpp_desk.markets.shanxi_ev.slots import LONG, Slot, Station, Trade, long, trusted
from vpp_desk.markets.shanxi_ev.terms import DIVIDEND_NAME

PLANNED = Field(msg("Planned increase (kW)"), 2)
BASELINE = Field(msg("Baseline (kW)"), 2)
LOAD = Field(msg("Actual load (kW)"), 2)
ADDED = Field(msg("Added energy (kWh)"), 3)
TRADED = Field(msg("Energy traded (kWh)"), 3)
BOUGHT = Field(msg("Energy bought (kWh)"), 3)
PRICE = Field(msg("Purchase price (yuan/MWh)"), 4, True)
CHARGE = Field(msg("Station's bill (yuan)"), 2)
NETWORK = Field(msg("Network charges and levies (yuan)"), 2)
COST = Field(msg("Paid to generators (yuan)"), 2)
DIVIDEND = Field(msg("Dividend (yuan)"), 2)
SHARE = Field(msg("Share passed on (%)"), 2)
PASSED = Field(msg("Dividend passed on (yuan)"), 2)
GENERATOR = Field(msg("Generator"))


def _station_days(events: Sequence[EventDay], accounts: Sequence[str] | None) -> Iterator[tuple[date, str, StationDay]]:
    for event in events:
        for account in event.accounts if accounts is None else accounts:
            if account in event.stations:
                yield event.day, account, event.stations[account]


def _remark(slot: Slot, station: Station) -> Words:
    if slot.valid is None:
        return msg("Not judged")
    if not slot.valid:
        return msg("Void slot")
    return msg("Valid slot; fitted load") if station.fitted else msg("Valid slot")


def slot_detail(events: Sequence[EventDay], accounts: Sequence[str]) -> Grid:
    rows = []
    for event in events:
        for account in accounts:
            for slot, station in event.held(account):
                part = shown_part(slot, station)
                rows.append(
                    [
                        event.day,
                        slot_span(slot.index, 1),
                        account,
                        station.planned_kw,
                        station.baseline_kw,
                        station.load_kw,
                        part.added_kwh,
                        part.bought_kwh,
                        slot.price,
                        _remark(slot, station),
                    ]
                )
    fields = [DAY_FIELD, PERIOD_FIELD, ACCOUNT_FIELD, PLANNED, BASELINE, LOAD, ADDED, BOUGHT, PRICE]
    return Grid(msg("Added energy by quarter hour"), [*fields, Field(msg("Remark"))], rows)


def station_bills(events: Sequence[EventDay], accounts: Sequence[str] | None = None) -> Grid:
    """Each part is rounded by itself, and the dividend is rounded once, so a fen may lie between them."""
    rows = []
    for day, account, (bill, pool_fen, member_fen) in _station_days(events, accounts):
        charge, network, cost = map(fen, (bill.charge_yuan, bill.network_yuan, bill.part.cost_yuan))
        amounts = map(yuan, (charge, network, cost, pool_fen - (charge - network - cost), pool_fen))
        rows.append([day, account, bill.part.added_kwh, *amounts, bill.terms.member_gain * 100, yuan(member_fen)])
    fields = [DAY_FIELD, ACCOUNT_FIELD, ADDED, CHARGE, NETWORK, COST, Field(msg("Rounding (yuan)"), 2), DIVIDEND]
    return Grid(msg("Bills and dividends"), [*fields, SHARE, PASSED], rows)


def _pool_purchases(events: Sequence[EventDay]) -> Iterator[tuple[Trade, Any, Any]]:
    for slot in (slot for event in events for slot in event.slots):
        for trade in slot.trades:
            yield trade, trade.traded_kw / 4, slot.bought_kwh * slot.share_of(trade)


def _own_purchases(events: Sequence[EventDay], accounts: Sequence[str]) -> Iterator[tuple[Trade, Any, Any]]:
    for slot, station in (pair for event in events for account in accounts for pair in event.held(account)):
        traded_kwh = Decimal(station.planned) / (4 * KW_SCALE)
        bought_kwh = slot.part(station, LONG.divide).bought_kwh if slot.pays else 0
        for trade, share in zip(slot.trades, slot.long_shares, strict=True):
            yield trade, traded_kwh * share, bought_kwh * share


def _purchases(events: Sequence[EventDay], accounts: Sequence[str] | None) -> Iterator[list]:
    """Generator, price, kWh traded and settled, and yuan: the pool's, or these accounts' part of it."""
    sums: dict[tuple[str, Fraction], list] = defaultdict(lambda: [0, 0])
    with localcontext(LONG):
        for trade, traded, settled in _pool_purchases(events) if accounts is None else _own_purchases(events, accounts):
            summed = sums[trade.generator, trade.price]
            summed[0] += traded
            summed[1] += settled
    for (generator, price), (traded, settled) in sorted(sums.items()):
        figures = [traded, settled, Fraction(settled) * price / 1000]
        yield [generator, price, *(figures if accounts is None else map(trusted, map(long, figures)))]


def generator_payments(events: Sequence[EventDay], accounts: Sequence[str] | None = None) -> Grid:
    """The settled energy × the listing price, rounded once for each generator and price (§2.3.2)."""
    rows = [[*figures, yuan(fen(cost_yuan))] for *figures, cost_yuan in _purchases(events, accounts)]
    fields = [GENERATOR, Field(msg("Listing price (yuan/MWh)"), 6, True), TRADED]
    return Grid(msg("Generators' payments"), [*fields, BOUGHT, COST], rows)


def parties(events: Sequence[EventDay]) -> Grid:
    """From what the stations are billed down to what the operator keeps."""
    days = [each for _, _, each in _station_days(events, None)]
    charge = sum(fen(each.bill.charge_yuan) for each in days)
    network = sum(fen(d.bill.network_yuan) for d in days)
    paid: dict[str, int] = defaultdict(int)
    for generator, *_, amount in generator_payments(events).rows:
        paid[generator] += fen(amount)
    pool_fen = sum(each.pool_fen for each in days)
    members_fen = sum(each.member_fen for each in days)
    rows: list[tuple[Words, int]] = [
        (msg("Stations' bills"), charge),
        (msg("Network charges and levies"), -network),
        *((msg("Paid to {generator}", generator=generator), -amount) for generator, amount in paid.items()),
        (msg("Rounding difference"), pool_fen - (charge - network - sum(paid.values()))),
        (DIVIDEND_NAME, pool_fen),
        (msg("Passed on to stations"), -members_fen),
        (msg("Kept by the operator"), pool_fen - members_fen),
    ]
    fields = [Field(msg("Item")), Field(msg("Amount (yuan)"), 2)]
    return Grid(msg("Each party's bill"), fields, [[label, yuan(amount)] for label, amount in rows])


def pool_by_slot(events: Sequence[EventDay]) -> Grid:
    rows = [
        [
            event.day,
            slot_span(slot.index, 1),
            slot.planned_kw,
            slot.measured_kw,
            slot.bought_kwh,
            shown_part(slot, None).added_kwh,
            slot.price,
            verdict(slot),
        ]
        for event in events
        for slot in event.slots
    ]
    fields = [DAY_FIELD, PERIOD_FIELD, PLANNED, Field(msg("Measured increase (kW)"), 2), BOUGHT, ADDED, PRICE]
    return Grid(msg("Validity by quarter hour"), [*fields, Field(msg("Remark"))], rows)


def check_block(events: Sequence[EventDay], accounts: Sequence[str]) -> CheckBlock:
    """A row for each day, since that is what is rounded; the detail sheet has the quarter hours behind it."""
    rows = [
        [
            day,
            account,
            bill.part.added_kwh,
            bill.terms.price,
            bill.terms.network_price,
            bill.part.cost_yuan,
            bill.terms.member_gain * 100,
        ]
        for day, account, (bill, _, _) in _station_days(events, accounts)
    ]
    fields = [
        DAY_FIELD,
        ACCOUNT_FIELD,
        Field(ADDED.label, 6),
        Field(msg("Base price (yuan/MWh)"), 6, True),
        Field(msg("Network charges and levies (yuan/MWh)"), 6, True),
        Field(COST.label, 6),
        SHARE,
    ]
    formulas = [
        (CHARGE, "{2}*{3}/1000"),
        (NETWORK, "{2}*{4}/1000"),
        (DIVIDEND, "{7}-{8}-{5}"),
        (PASSED, round_formula("MAX({9},0)*{6}/100")),
    ]
    return CheckBlock(Grid(DIVIDEND_NAME, fields, rows), formulas)


def earned_fen(events: Sequence[EventDay], accounts: Sequence[str] | None = None) -> dict[str, int]:
    earned: dict[str, int] = defaultdict(int)
    for _, account, each in _station_days(events, accounts):
        earned[account] += each.member_fen
    return earned


def absorbed_kwh(events: Sequence[EventDay]) -> Fraction:
    return exact_sum(slot.bought_kwh for event in events for slot in event.slots)
