"""Running a market's calculators, and keeping what was typed into them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from vpp_desk.core.columns import Row
from vpp_desk.core.findings import Refused
from vpp_desk.core.i18n import msg
from vpp_desk.markets.interface.bidding import BidSheet
from vpp_desk.markets.interface.calculators import Calculator
from vpp_desk.markets.interface.market import Market
from vpp_desk.services.bids import drafting, lookup
from vpp_desk.store.bids import pack_rows, unpack_rows
from vpp_desk.store.portfolio import Portfolio


@dataclass(frozen=True)
class Case:
    """All that a calculator is given."""

    inputs: Row
    listings: Mapping[str, Sequence[Row]]


def blank_inputs(calculator: Calculator) -> Row:
    return {column.id: column.typed(None) for column in calculator.inputs}


def example(calculator: Calculator) -> Case:
    return Case(blank_inputs(calculator) | calculator.example, {each.id: each.example for each in calculator.listings})


def _setting(calculator: Calculator) -> str:
    return f"calculator.{calculator.id}"


def saved_case(portfolio: Portfolio, calculator: Calculator) -> Case | None:
    saved = portfolio.setting(_setting(calculator))
    if saved is None:
        return None
    inputs = next(iter(unpack_rows(calculator.inputs, saved["inputs"])), {})
    listings = {each.id: unpack_rows(each.columns, saved["listings"].get(each.id)) for each in calculator.listings}
    return Case(blank_inputs(calculator) | inputs, listings)


def save_case(portfolio: Portfolio, calculator: Calculator, case: Case) -> None:
    listings = {each.id: pack_rows(each.columns, case.listings[each.id]) for each in calculator.listings}
    inputs = pack_rows(calculator.inputs, [case.inputs])
    portfolio.set_setting(_setting(calculator), {"inputs": inputs, "listings": listings})


def forget_case(portfolio: Portfolio, calculator: Calculator) -> None:
    portfolio.set_setting(_setting(calculator), None)


def simulation(
    portfolio: Portfolio, market: Market, sheet: BidSheet, bids: Sequence[Row]
) -> tuple[Calculator, Case] | None:
    """Puts these bids into the round's clearing simulator, beside the rivals' bids that were last entered there."""
    simulated = sheet.simulation(bids)
    if simulated is None:
        return None
    calculator_id, inputs, our_bids = simulated
    calculator = next(each for each in market.calculators if each.id == calculator_id)
    bids_listing = calculator.listings[0].id
    saved = saved_case(portfolio, calculator)
    saved_bids = saved.listings[bids_listing] if saved else ()
    rival_bids = [row for row in saved_bids if not row.get("ours")]
    listings: dict[str, Sequence[Row]] = {each.id: [] for each in calculator.listings}
    listings[bids_listing] = [*rival_bids, *our_bids]
    return calculator, Case(blank_inputs(calculator) | inputs, listings)


def saved_bid(portfolio: Portfolio, market: Market, calculator: Calculator, day: date) -> tuple[Row, Sequence[Row]]:
    """Our draft or submitted bid for a day, as inputs of a clearing simulator and rows of its list of bids."""
    for round in market.rounds:
        bid_id = lookup.bid_for(portfolio, round, day)
        if bid_id is None:
            continue
        bid = drafting.reopen(portfolio, round, bid_id)
        if simulated := bid.sheet.simulation(bid.rows):
            calculator_id, inputs, our_bids = simulated
            if calculator_id == calculator.id:
                return inputs, our_bids
    raise Refused(msg("No bid for {day} is saved that this simulator can clear", day=day))
