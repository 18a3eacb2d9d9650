"""An emergency fee, confirmed or estimated (§5, §8.3)."""

from collections.abc import Iterator
from datetime import date

from vpp_desk.core.explanations import Section, Step, figure
from vpp_desk.core.i18n import Words, msg
from vpp_desk.markets.common.formatting import added, in_yuan, kw, maybe, percent, signed
from vpp_desk.markets.sichuan.explain.explained import Explained
from vpp_desk.markets.sichuan.pay.emergency import Call
from vpp_desk.markets.sichuan.pay.month import Month
from vpp_desk.markets.sichuan.review.verdicts import call_verdict
from vpp_desk.markets.sichuan.words import ITEMS, article, hour_span


def emergency_fee(worked: Month, account: str, day: date) -> Explained:
    """Explains the ledger's line where there is one, and otherwise the provisional line."""
    calls = worked.calls_on(day, account)
    in_ledger = [call for call in calls if worked.is_final(call) and call.fee_fen]
    fees_fen = [call.fee_fen for call in in_ledger or calls]
    amount_fen = sum(fees_fen)
    summary: list[Step | Words] = [
        Step(ITEMS["emergency_fee"], added(fees_fen), in_yuan(amount_fen), article("8.3")),
        msg("All of an emergency fee goes to the member, and nothing is assessed."),
    ]
    if not all(call.is_confirmed for call in calls):
        summary.append(
            msg("An hour enters the ledger only once its confirmation is signed; until then it is an estimate.")
        )
    hours = [Section(hour_span(call.hour), [call_verdict(call), *_call_steps(call)]) for call in calls]
    return Explained(amount_fen, [Section(msg("The amount"), summary), *hours])


def _call_steps(call: Call) -> Iterator[Step]:
    yield Step(msg("Called capacity"), "", kw(call.called_kw))
    counted_kw = call.counted_kw
    if counted_kw is None:
        return
    if call.is_confirmed:
        yield Step(msg("Confirmed capacity"), "", kw(counted_kw), article("8.3"))
    elif call.actual_kw is not None:
        working = f"max({maybe(call.baseline_kw)} − {signed(call.actual_kw)}, 0)"
        yield Step(msg("Estimate: baseline average less actual average"), working, kw(counted_kw))
    working = f"{figure(counted_kw)} × {percent(call.price_share)} × {figure(call.clearing_price)}"
    yield Step(ITEMS["emergency_fee"], working, in_yuan(call.fee_fen), article("5"))
