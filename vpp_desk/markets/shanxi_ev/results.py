"""The day-ahead result: generators' trades are entered, and the stations' plans follow from them in proportion."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from vpp_desk.core.clock import slot_time
from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Finding, Refused, error
from vpp_desk.core.i18n import msg
from vpp_desk.core.money import plain
from vpp_desk.core.source import Source
from vpp_desk.core.tables import Records
from vpp_desk.markets.interface.bidding import Entry
from vpp_desk.markets.shanxi_ev.matching import match, shared_kw
from vpp_desk.markets.shanxi_ev.tables import PLANS, SUPPLY

Offers = Mapping[int, Mapping[str, Decimal]]
"""kW by slot and account."""

# A quarter hour in which nothing was traded may be left blank.
_COLUMNS = tuple(replace(column, required=column.id == "time") for column in SUPPLY.columns[1:])


def expected_trades(
    listed: Sequence[Row], demand_kw: Mapping[int, Decimal], offered_kw: Mapping[int, Decimal]
) -> list[Row]:
    generators = [(row["listed_kw"], row["listing_price"]) for row in listed]
    return [
        {"time": slot, "generator": row["generator"], "traded_kw": kw, "price": row["listing_price"]}
        for slot in offered_kw
        for row, kw in zip(listed, match(demand_kw[slot], offered_kw[slot], generators).generators_kw, strict=True)
        if kw
    ]


def entry(listed: Sequence[Row], demand_kw: Mapping[int, Decimal], offered_kw: Mapping[int, Decimal]) -> Entry:
    """Starts at our own matching, for the user to correct against what dispatch publishes."""
    rows = expected_trades(listed, demand_kw, offered_kw) or [
        {"time": slot, "generator": None, "traded_kw": min(kw, demand_kw[slot]), "price": None}
        for slot, kw in offered_kw.items()
        if kw
    ]
    return Entry(_COLUMNS, rows, frozenset(each.id for each in _COLUMNS), ("time", "generator"), open_ended=True)


def traded_kw(results: Sequence[Row]) -> dict[int, Decimal]:
    traded: dict[int, Decimal] = defaultdict(Decimal)
    for row in results:
        traded[row["time"]] += row.get("traded_kw") or 0
    return traded


def _faults(offers: Offers, results: Sequence[Row]) -> Iterator[Finding]:
    traded = traded_kw(results)
    seen = set()
    offered = {slot: sum(own.values()) for slot, own in offers.items()}
    for position, row in enumerate(results, 1):
        slot = row["time"]
        key = (row["time"], row.get("generator"))
        if not row.get("traded_kw"):
            continue
        if blank := [name for name in ("generator", "price") if row.get(name) in (None, "")]:
            yield error("required", msg("A trade needs its generator and its price"), position, blank[0])
        elif key in seen:
            yield error("duplicate-key", msg("This generator has a row for this time already"), position, "generator")
        if traded[slot] > offered.get(slot, 0):
            cause = msg(
                "{time}: the trades add up to {traded} kW, above the {offered} kW that was filed",
                time=slot_time(slot),
                traded=plain(traded[slot]),
                offered=plain(offered.get(slot, 0)),
            )
            yield error("above-offer", cause, position, "traded_kw")
        seen.add(key)


def plans(offers: Offers, results: Sequence[Row]) -> dict[int, dict[str, Decimal]]:
    if faults := list(_faults(offers, results)):
        raise Refused(*faults)
    traded = traded_kw(results)
    return {
        slot: dict(zip(own, shared_kw(traded[slot], list(own.values())), strict=True)) for slot, own in offers.items()
    }


def records(source: Source, day: date, offers: Offers, results: Sequence[Row]) -> list[Records]:
    """What an earlier result left in these quarter hours is set to 0: a slot has one result."""
    planned = {(r["time"], r["account"]): Decimal(0) for r in source.rows(PLANS, day, day) if r["time"] in offers}
    planned |= {(slot, account): kw for slot, own in plans(offers, results).items() for account, kw in own.items()}
    earlier = [{**row, "traded_kw": 0} for row in source.rows(SUPPLY, day, day) if row["time"] in offers]
    trades = [{**row, "day": day} for row in results if row.get("traded_kw")]
    supply = {SUPPLY.key_of(row): {name: row[name] for name in SUPPLY.by_id} for row in (*earlier, *trades)}
    rows = [
        {"day": day, "time": slot, "account": account, "increase_kw": kw} for (slot, account), kw in planned.items()
    ]
    return [Records.of(PLANS, rows), Records.of(SUPPLY, list(supply.values()))]
